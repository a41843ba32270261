"""Choosing the speed: the pollution-routing files of Demir, Bektaş and Laporte (2012)."""

from dataclasses import replace
from pathlib import Path

from harness import Bench, Reference, gaps, main, proofs, times
from harness.figures import spread

from evrp_exact.formats import read
from evrp_exact.problem.fuel import Truck, fuel_costs

# Our own figures: the truck, its payload in kg, and its cost for a day.
FLEET = {
    "light": (Truck(3500, engine_speed=38, displacement=3, frontal_area=3.2), 1500, 15),
    "medium": (Truck(), 3650, 30),
    "heavy": (Truck(8500, engine_speed=30, displacement=7, frontal_area=5.5), 7500, 45),
}


def ten(bench: Bench) -> None:
    """Pollution-routing, 10 customers."""
    _prove(bench, 10, 10, "all 20")


def twenty(bench: Bench) -> None:
    """Pollution-routing, 20 customers."""
    _prove(bench, 20, 120, "at least 15 of 20")


def hundred(bench: Bench) -> None:
    """Pollution-routing, the first five with 100 customers, against Koç's plans."""
    rows = bench.shared.rows("literature/tables/koc-2015/table_5_5_prp_n100.csv")
    his = {row["instance"]: Reference.printed("published", row["objective"]) for row in rows}
    runs = bench.run(bench.command(f.stem, f, his[f.stem], 120) for f in _files(bench, 100)[:5])
    excess = spread(run.excess for run in runs)
    bench.show(runs, f"above his plans: {excess} (target: each at most 1%)", gaps(runs))


def mixed(bench: Bench) -> None:
    """Pollution-routing with three vehicle types, the first five with 15 customers."""
    cases = []
    for file in _files(bench, 15)[:5]:
        instance = read(file)
        kinds = tuple(
            replace(
                instance.vehicle_types[0],
                id=name,
                capacity=payload,
                fixed_cost=daily,
                **fuel_costs(truck),
            )
            for name, (truck, payload, daily) in FLEET.items()
        )
        cases.append(bench.solve(file.stem, replace(instance, vehicle_types=kinds), None, 120))
    runs = bench.run(cases)
    bench.show(runs, f"{proofs(runs)}; {times(runs)} (target: all 5)")


def _files(bench: Bench, size: int) -> list[Path]:
    return sorted((bench.shared.folder / "benchmarks/prp-uk").glob(f"UK{size}_*.txt"))


def _prove(bench: Bench, size: int, seconds: float, target: str) -> None:
    runs = bench.run(bench.command(file.stem, file, None, seconds) for file in _files(bench, size))
    bench.show(runs, f"{proofs(runs, seconds)}; {times(runs)} (target: {target}); {gaps(runs)}")


if __name__ == "__main__":
    main(ten, twenty, hundred, mixed)
