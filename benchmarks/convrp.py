"""The consistent VRP: Groër's small instances, and Goeke's datasets C and D."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from harness import Bench, Case, Reference, Run, gaps, main, memory, proofs, times
from harness.figures import spread as shares
from harness.reference import Kind
from harness.shared import BESIDE_CHECKOUT, Shared

from evrp_exact.formats import read
from evrp_exact.problem import Instance, Travel
from evrp_exact.problem.conventions import with_arrival_spread
from evrp_exact.reporting.consistency import largest_spread

FOLDER = "benchmarks/convrp"
TABLES = "literature/tables/goeke-2018"
UNBOUNDED = "_1.0"
_DATASET_D = {
    20: ("20_duration_tableB_2", "20_noduration_tableB_3"),
    30: ("30_duration_tableB_4", "30_noduration_tableB_5"),
}


def christofides(name: str, shared: Shared = BESIDE_CHECKOUT) -> Path:
    """The file behind a name such as 6_19_0.5: its number, its customers and their frequency."""
    number, _, frequency = name.split("_")
    folder, suffix = ("0-7", "vrp") if frequency == "0.7" else ("extended", "txt")
    return shared.folder / FOLDER / f"convrp-{folder}/Christofides_{number}_5_{frequency}.{suffix}"


def dataset_d(
    name: str,
    *,
    duration_limit: bool = True,
    arrival_spread: float = math.inf,
    shared: Shared = BESIDE_CHECKOUT,
) -> Instance:
    """A file's first customers who ever order, with distances rounded to two decimals."""
    whole = read(christofides(name, shared), arrival_spread=arrival_spread)
    ordering = {order.id for scenario in whole.scenarios for order in scenario.customers}
    customers = tuple(c for c in whole.customers if c.id in ordering)[: int(name.split("_")[1])]
    ids = (whole.all_depots[0].id, *(customer.id for customer in customers))
    distance = tuple(tuple(round(whole.roads(a, b)[0].distance, 2) for b in ids) for a in ids)
    scenarios = tuple(
        replace(day, customers=tuple(order for order in day.customers if order.id in ids))
        for day in whole.scenarios
    )
    (vehicle,) = whole.vehicle_types
    return replace(
        whole,
        name=name,
        customers=customers,
        scenarios=scenarios,
        travel=Travel(ids=ids, distance=distance),
        vehicle_types=(vehicle if duration_limit else replace(vehicle, max_duration=None),),
    )


def small(bench: Bench) -> None:
    """ConVRP, 10 and 12 customers on 3 days, with a spread of 5."""
    cases = []
    for row in bench.shared.rows(f"{TABLES}/convrp_compact_vs_ccg_table3_1.csv"):
        number, size = row["instance"].split("_")
        file = bench.shared.folder / FOLDER / f"convrp-small/convrp_{size}_test_{number}.vrp"
        reference = Reference.printed("optimum", row["objective"])
        cases.append(bench.command(row["instance"], file, reference, 30, arrival_spread=5))
    runs = bench.run(cases)
    bench.show(runs, f"{proofs(runs, 3)}; {times(runs)} (target: all 10)", _at_his_value(runs))


def twenty(bench: Bench) -> None:
    """ConVRP, dataset D with 20 customers and an unbounded spread."""
    runs = bench.run(_unbounded(bench, 20, 30))
    bench.show(runs, f"{proofs(runs, 30)}; {times(runs)} (target: all 18)", _at_his_value(runs))


def thirty(bench: Bench) -> None:
    """ConVRP, dataset D with 30 customers and an unbounded spread."""
    runs = bench.run(_unbounded(bench, 30, 300))
    bench.show(
        runs,
        f"{proofs(runs, 300)}; {times(runs)} (target: at least 15)",
        _at_his_value(runs),
        memory(runs),
    )


def spread(bench: Bench) -> None:
    """ConVRP, dataset D with 20 customers and 0.6 of the unbounded optimum's spread."""
    _with_spread(bench, 0.6, "at least 15 of 18")


def tight(bench: Bench) -> None:
    """The same with a quarter of that spread, which reversing routes seldom keeps."""
    _with_spread(bench, 0.25, "none")


def fifty(bench: Bench) -> None:
    """ConVRP, the six files with 50 customers and an unbounded spread."""
    runs = bench.run(
        bench.command(
            row["instance"],
            christofides(row["instance"], bench.shared),
            Reference.printed("published", row["objective"]),
            120,
        )
        for row in bench.shared.rows(f"{TABLES}/convrp_lns_datasetC_table3_5.csv")
        if row["L_factor"] == "inf" and row["instance"].startswith(("1_", "6_"))
    )
    bench.show(
        runs,
        f"{proofs(runs)}; {gaps(runs)} (target: a plan and a bound on all 6)",
        f"above his heuristic's value: {shares(run.excess for run in runs)} (target: at most 2%)",
        memory(runs),
    )


def _with_spread(bench: Bench, share: float, target: str) -> None:
    free = {run.outcome.name: run for run in bench.run(_unbounded(bench, 20, 30))}
    limits, least, cases = {}, {}, []
    for label, instance, _ in _rows(bench, 20):
        result = free[label].result
        if result and result.solution and free[label].is_proved:
            # The directions of its routes are arbitrary, and are taken as the solver gives them.
            name = f"{label}-{share}"
            limits[name] = share * largest_spread(result.solution)
            least[name] = free[label].reference
            cases.append(bench.solve(name, with_arrival_spread(instance, limits[name]), None, 120))
    runs = bench.run(cases)
    bench.faults += [
        f"WRONG {run.outcome.name}: the plan is better than the optimum without a spread"
        for run in runs
        if (known := least[run.outcome.name]) and run.result and known.is_beaten_by(run.result)
    ]
    bench.show(
        runs,
        f"{proofs(runs, 120)}; {times(runs)} (target: {target})",
        f"left out, as the unbounded optimum was not proved: {len(free) - len(runs)}",
        extra={"Spread": lambda run: f"{limits[run.outcome.name]:.2f}"},
    )


def _rows(bench: Bench, size: int) -> Iterator[tuple[str, Instance, str]]:
    """The name of each run with an unbounded spread, its instance, and Goeke's value."""
    for table in _DATASET_D[size]:
        for row in bench.shared.rows(f"{TABLES}/convrp_ccg_datasetD_{table}.csv"):
            name = row["instance"].removesuffix(UNBOUNDED)
            is_limited = row["duration_limit"] == "true"
            if name != row["instance"] and bench.wants(name):
                instance = dataset_d(name, duration_limit=is_limited, shared=bench.shared)
                yield f"{name} {'limit' if is_limited else 'no-limit'}", instance, row["objective"]


def _unbounded(bench: Bench, size: int, seconds: float) -> Iterator[Case]:
    # Only the optima with 20 customers have been reproduced, and two with 30 he left open.
    kind: Kind = "optimum" if size == 20 else "published"
    for label, instance, value in _rows(bench, size):
        yield bench.solve(label, instance, Reference.printed(kind, value), seconds)


def _at_his_value(runs: list[Run]) -> str:
    equal = sum(run.is_proved and run.excess == 0 for run in runs)
    below = [run.outcome.name for run in runs if run.beats_reference]
    return f"proved at Goeke's value: {equal}; below it: {', '.join(below) or 'none'}"


if __name__ == "__main__":
    main(small, twenty, thirty, spread, tight, fifty)
