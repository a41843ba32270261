"""Reloading, battery swaps, charger types, total time and a reserve."""

import re
from collections.abc import Callable, Mapping, Sequence

from harness import RECHARGES, Bench, Reference, Run, gaps, main, proofs, times

from evrp_exact.formats import read
from evrp_exact.instances import with_chargers, with_facilities, with_swaps
from evrp_exact.problem import Instance, Recharge

SECONDS = 60
FAST_FACTORS = (0.48, 0.18)
SWAP_STATION_COST = 30
RESERVE_SHARE = 0.05
PLUG_IN_SHARE = 0.005  # of the day


def reloading(bench: Bench) -> None:
    """LRPIF-MR on the small Schneider instances, with room for a third of the demand."""

    def make(instance: Instance) -> Instance:
        demands = [customer.demand for customer in instance.customers]
        return with_facilities(instance, capacity=max(*demands, sum(demands) / 3))

    runs = _variants(bench, "partial", {"": make})
    bench.show(runs, *_by_size(runs), extra={"Reloading sites": _reloading_sites})


def swaps(bench: Bench) -> None:
    """Battery swaps on the small Schneider instances: at every station, and at chosen ones."""
    variants: dict[str, Callable[[Instance], Instance]] = {
        "all stations": with_swaps,
        "chosen stations": lambda instance: with_swaps(instance, opening_cost=SWAP_STATION_COST),
    }
    runs = _variants(bench, "full", variants)
    bench.show(runs, *_by_size(runs))


def wcci(bench: Bench) -> None:
    """The E files of the WCCI-2020 competition."""
    cases = []
    for file in sorted((bench.shared.folder / "benchmarks/evrp-wcci2020").glob("E-*.evrp")):
        (header,) = re.findall(r"OPTIMAL_VALUE:\s*([0-9.]+)", file.read_text())
        value = Reference.printed("published", f"{float(header):.2f}")
        cases.append(bench.command(file.stem, file, value, seconds=300))
    runs = bench.run(cases)
    bench.show(
        runs,
        f"{proofs(runs)}; {gaps(runs)} (target: E-n22-k4 proved at 384.68, both on all 7)",
        "the reference is the file's OPTIMAL_VALUE, which is no proof",
    )


def chargers(bench: Bench) -> None:
    """Three charger types, against the EVRPTWDCS-PR rows of Erdelić (2021), Table 4.14."""
    rows = bench.shared.rows("literature/tables/erdelic-2021/table_4_14_small_halns.csv")
    published = {
        row["instance"].lower().replace("-", "C"): Reference.printed(
            "published", f"{float(row['objective']):.2f}", row["vehicles"]
        )
        for row in rows
        if row["variant"] == "EVRPTWDCS-PR"
    }
    runs = bench.run(
        bench.solve(
            f"{name} factor {factor}",
            with_chargers(read(bench.shared.schneider(name), recharge="partial"), factor),
            value,
            SECONDS,
        )
        for name, value in published.items()
        for factor in FAST_FACTORS
    )
    summary = []
    for factor in FAST_FACTORS:
        group = [run for run in runs if run.variant == f"factor {factor}"]
        summary.append(f"factor {factor}: {'; '.join(_by_size(group))}; {_against_table(group)}")
    bench.show(runs, *summary, "target: all with 5 and 10 customers proved, none worse")


def total_time(bench: Bench) -> None:
    """Fewest vehicles, then least total time, on the small Schneider instances."""
    cases = []
    for (name, recharge), optimum in bench.shared.small_optima().items():
        file = bench.shared.schneider(name)
        # The fleet is that of the shortest plan, and none of its routes outlasts the day.
        longest = (optimum.vehicles or 0) * _day(read(file))
        ceiling = Reference("plan", longest, optimum.vehicles)
        options = {"recharge": recharge, "objective": "vehicles-time"}
        cases.append(bench.command(f"{name} {recharge}", file, ceiling, SECONDS, **options))
    runs = bench.run(cases)
    bench.show(runs, *_by_size(runs), "the reference is the least fleet, out for the whole day")


def reserve(bench: Bench) -> None:
    """A reserve of 5% and a plug-in time of 0.5% of the day, on the small Schneider instances."""
    cases = []
    for recharge in RECHARGES:
        for name in _small(bench):
            file = bench.shared.schneider(name)
            plain = read(file)
            battery = max(kind.battery.capacity for kind in plain.vehicle_types if kind.battery)
            rules = {"reserve": RESERVE_SHARE * battery, "stop_time": PLUG_IN_SHARE * _day(plain)}
            label = f"{name} {recharge}"
            cases.append(bench.command(label, file, None, SECONDS, recharge=recharge, **rules))
    runs = bench.run(cases)
    infeasible = sum(run.is_proved and not run.has_plan for run in runs)
    bench.show(runs, *_by_size(runs), f"{infeasible} of the proofs are of infeasibility")


def _small(bench: Bench) -> list[str]:
    return list(dict.fromkeys(name for name, _ in bench.shared.small_optima()))


def _day(instance: Instance) -> float:
    opens, closes = instance.all_depots[0].window or (0, 0)
    return closes - opens


def _variants(
    bench: Bench, recharge: Recharge, makers: Mapping[str, Callable[[Instance], Instance]]
) -> list[Run]:
    plain = {name: read(bench.shared.schneider(name), recharge=recharge) for name in _small(bench)}
    return bench.run(
        bench.solve(f"{name} {variant}".strip(), make(instance), None, SECONDS)
        for variant, make in makers.items()
        for name, instance in plain.items()
    )


def _by_size(runs: Sequence[Run]) -> list[str]:
    groups = {n: [run for run in runs if run.instance.endswith(f"C{n}")] for n in (5, 10, 15)}
    return [
        f"{n} customers: {proofs(group)}, {times(group)}" for n, group in groups.items() if group
    ]


def _against_table(runs: Sequence[Run]) -> str:
    better = sum(run.beats_reference for run in runs)
    equal = sum(run.reaches_reference for run in runs) - better
    refuted = sum(run.contradiction is not None for run in runs)
    return (
        f"{equal} equal to the table, {better} better, {len(runs) - equal - better} worse "
        f"({refuted} provably so)"
    )


def _reloading_sites(run: Run) -> str:
    opened = run.result.solution.open_stations if run.result and run.result.solution else ()
    return str(sum(name.endswith(("-reload", "-both")) for name in opened or ()))


if __name__ == "__main__":
    main(reloading, swaps, wcci, chargers, total_time, reserve)
