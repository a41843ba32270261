"""Choosing stations: the ELRP on Schneider's files, and the RELRP on generated instances."""

from dataclasses import replace

from harness import Bench, Case, Reference, gaps, main, proofs, times

from evrp_exact.formats import read
from evrp_exact.instances import generate
from evrp_exact.problem import Order, Scenario

STATION_COST = 30
VEHICLE_COST = 100
SEEDS = range(3)


def small(bench: Bench) -> None:
    """ELRP with 5 and 10 customers."""
    runs = bench.run(
        bench.command(name, bench.shared.schneider(name), optimum, seconds=60, **options)
        for name, options, optimum in bench.shared.location_optima()
    )
    bench.show(runs, f"{proofs(runs, 60)} at the reference value; {times(runs)} (target: all 24)")


def fifteen(bench: Bench) -> None:
    """ELRP with 15 customers."""
    runs = bench.run(
        _located(bench, name, plan)
        for (name, recharge), plan in bench.shared.small_optima().items()
        if name.endswith("C15") and recharge == "partial"
    )
    bench.show(runs, f"{proofs(runs, 300)}; {times(runs)} (target: at least 10 of 12)", _CEILING)


def large(bench: Bench) -> None:
    """ELRP with 100 customers."""
    best = bench.shared.best_known("partial")
    runs = bench.run(
        _located(bench, name, best[name]) for name in ("c101_21", "r101_21", "rc101_21")
    )
    bench.show(runs, f"{gaps(runs)} (target: all 3 in 300 s, gaps of at most 10%)", _CEILING)


def robust_small(bench: Bench) -> None:
    """RELRP with 5 scenarios of 10 customers each."""
    runs = bench.run(
        _robust(bench, 25, degree, seed, 120) for degree in (1, 2, 3) for seed in SEEDS
    )
    bench.show(runs, f"{proofs(runs, 120)}; {times(runs)} (target: all)", gaps(runs))


def robust_large(bench: Bench) -> None:
    """RELRP with 5 scenarios and 100 customers in all."""
    runs = bench.run(_robust(bench, 100, degree, 0, 300) for degree in (1, 2, 3))
    bench.show(runs, f"{gaps(runs)} (target: a plan and a bound on each, in 300 s)")


def one_scenario(bench: Bench) -> None:
    """RELRP with a single scenario, against the ELRP's optimum."""
    cases = []
    for name, _, optimum in bench.shared.location_optima():
        file = bench.shared.schneider(name)
        elrp = read(file, locate=True, station_cost=STATION_COST, vehicle_cost=VEHICLE_COST)
        day = Scenario("every day", tuple(Order(customer.id) for customer in elrp.customers))
        cases.append(bench.solve(name, replace(elrp, scenarios=(day,)), optimum, seconds=60))
    runs = bench.run(cases)
    bench.show(runs, f"{proofs(runs)} at the ELRP's optimum; {times(runs)} (target: all 24)")


_CEILING = "the reference is the cost of the best EVRPTW plan with all of the file's stations open"


def _located(bench: Bench, name: str, plan: Reference) -> Case:
    file = bench.shared.schneider(name)
    stations = len(read(file).stations) - 1  # the one at the depot is free
    cost = plan.value + VEHICLE_COST * (plan.vehicles or 0) + STATION_COST * stations
    ceiling = replace(plan, kind="published" if plan.kind == "published" else "plan", value=cost)
    costs = {"station_cost": STATION_COST, "vehicle_cost": VEHICLE_COST}
    return bench.command(name, file, ceiling, seconds=300, locate=True, **costs)


def _robust(bench: Bench, customers: int, degree: int, seed: int, seconds: float) -> Case:
    instance = generate("relrp", customers, seed=seed, scenarios=5, degree=degree)
    return bench.solve(f"relrp-{customers}-degree{degree}-seed{seed}", instance, None, seconds)


if __name__ == "__main__":
    main(small, fifteen, large, robust_small, robust_large, one_scenario)
