"""VRPTW and CVRP instances with published optima, as a check from outside."""

import re

from harness import Bench, Case, Reference, main, proofs, times


def solomon(bench: Bench) -> None:
    """Solomon's 56 instances with 25 customers."""
    folder = bench.shared.folder / "benchmarks/solomon"
    values = (folder / "values/solomon-25.sol").read_text()
    runs = bench.run(
        bench.command(name, folder / f"25/{name}.25.txt", Reference("optimum", float(value)), 120)
        for name, value in re.findall(r"(?m)^([CR]+[0-9]+)\s*=\s*([0-9.]+)", values)
    )
    bench.show(runs, f"{proofs(runs)} at the published optimum; {times(runs)} (target: all 56)")


def cvrp(bench: Bench) -> None:
    """Augerat's A and P sets up to 40 customers."""
    files = sorted((bench.shared.folder / "benchmarks/cvrp").glob("[AP]/*.vrp"))
    names = [file.stem for file in files if _sizes(file.stem)[0] <= 40]
    runs = bench.run(_case(bench, name) for name in names)
    # The published values hold for k vehicles. More vehicles can make a shorter plan.
    beaten = [run.instance for run in runs if run.beats_reference]
    again = bench.run(_case(bench, name, _sizes(name)[1]) for name in beaten) if beaten else []
    decisive = [run for run in runs if run.instance not in beaten] + again
    bench.show(
        sorted(runs + again, key=lambda run: run.instance),
        f"{proofs(decisive)} at the published optimum; {times(runs)} (target: all {len(names)})",
        f"an unlimited fleet beats the published value of {', '.join(beaten) or 'none'}"
        + (", so the fleet was limited to k in a second run" if beaten else ""),
    )


def _sizes(name: str) -> tuple[int, int]:
    """The customers and the vehicles of a name such as A-n32-k5."""
    nodes, vehicles = re.findall(r"[0-9]+", name)
    return int(nodes) - 1, int(vehicles)


def _case(bench: Bench, name: str, fleet: int | None = None) -> Case:
    published = Reference("optimum" if fleet else "plan", bench.shared.classic_value(name))
    label = f"{name} at most {fleet} vehicles" if fleet else name
    return bench.command(label, bench.shared.classic(name), published, 120, max_vehicles=fleet)


if __name__ == "__main__":
    main(solomon, cvrp)
