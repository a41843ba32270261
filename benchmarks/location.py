"""Choosing stations: the ELRP on Schneider's files, and the RELRP on generated instances."""

from dataclasses import replace

from harness import Bench, Case, Reference, gaps, main, proofs, times

from evrp_exact.formats import read
from evrp_exact.instances import generate, with_scenarios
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
    bench.show(runs, f"{proofs(runs, 3)} at the reference value; {times(runs)} (target: all 24)")


def fifteen(bench: Bench) -> None:
    """ELRP with 15 customers."""
    runs = bench.run(
        _located(bench, name, plan, 60)
        for (name, recharge), plan in bench.shared.small_optima().items()
        if name.endswith("C15") and recharge == "partial"
    )
    bench.show(runs, f"{proofs(runs, 60)}; {times(runs)} (target: all 12)", _CEILING)


def large(bench: Bench) -> None:
    """ELRP with 100 customers."""
    best = bench.shared.best_known("partial")
    runs = bench.run(
        _located(bench, name, best[name], 300) for name in ("c101_21", "r101_21", "rc101_21")
    )
    bench.show(runs, f"{gaps(runs)} (target: at most 2.5% on average)", _CEILING)


def robust_small(bench: Bench) -> None:
    """RELRP with 5 scenarios of 10 customers each."""
    runs = bench.run(
        _robust(bench, 25, degree, seed, 120) for degree in (1, 2, 3) for seed in SEEDS
    )
    bench.show(runs, f"{proofs(runs, 120)}; {times(runs)} (target: all)", gaps(runs))


def robust_medium(bench: Bench) -> None:
    """RELRP with 5 scenarios and 50 customers in all."""
    runs = bench.run(
        _robust(bench, 50, degree, seed, 120) for degree in (1, 2, 3) for seed in SEEDS
    )
    bench.show(runs, f"{proofs(runs, 120)}; {times(runs)} (target: at least 8 of 9)", gaps(runs))


def robust_large(bench: Bench) -> None:
    """RELRP from the first Schneider file of each family."""
    _from_schneider(bench, ("c101", "c201", "r101", "r201", "rc101", "rc201"), seed=1)


def robust_other(bench: Bench) -> None:
    """RELRP from other Schneider files, with another seed."""
    _from_schneider(bench, ("c105", "c205", "r105", "r205", "rc105", "rc205"), seed=2)


def scenarios(bench: Bench) -> None:
    """RELRP with 50 customers, and with 5 or 50 scenarios."""
    runs = bench.run(
        _robust(bench, 50, 2, seed, 600, days) for seed in SEEDS[:2] for days in (5, 50)
    )
    bench.show(runs, f"{proofs(runs)} (target: at most ten times the seconds and the memory)")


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


def _located(bench: Bench, name: str, plan: Reference, seconds: float) -> Case:
    file = bench.shared.schneider(name)
    stations = len(read(file).stations) - 1  # the one at the depot is free
    cost = plan.value + VEHICLE_COST * (plan.vehicles or 0) + STATION_COST * stations
    ceiling = replace(plan, kind="published" if plan.kind == "published" else "plan", value=cost)
    costs = {"station_cost": STATION_COST, "vehicle_cost": VEHICLE_COST}
    return bench.command(name, file, ceiling, seconds, locate=True, **costs)


def _robust(
    bench: Bench, customers: int, degree: int, seed: int, seconds: float, days: int = 5
) -> Case:
    instance = generate("relrp", customers, seed=seed, scenarios=days, degree=degree)
    name = f"relrp-{customers}x{days}-degree{degree}-seed{seed}"
    return bench.solve(name, instance, None, seconds)


def _from_schneider(bench: Bench, names: tuple[str, ...], seed: int) -> None:
    sources = (read(bench.shared.schneider(f"{name}_21")) for name in names)
    instances = (with_scenarios(s, 1 + k % 3, seed=seed) for k, s in enumerate(sources))
    runs = bench.run(bench.solve(instance.name, instance, None, 300) for instance in instances)
    target = "2 proved, and gaps of at most 3% on average and 8% at most"
    bench.show(runs, f"{proofs(runs)}; {gaps(runs)} (target: {target})")


if __name__ == "__main__":
    main(
        small,
        fifteen,
        large,
        robust_small,
        robust_medium,
        robust_large,
        robust_other,
        scenarios,
        one_scenario,
    )
