"""The oracle gives the values that were found independently of it."""

import pytest

from evrp_exact.formats import read
from support.awkward import AWKWARD, AWKWARD_OPTIMA
from support.oracle import best_plan, feasible_routes
from support.oracle_routes import shortest_routes
from support.random_instances import EXTENSION_KINDS, KINDS, random_instance
from support.shared import CASES, EXPECTED_CASES, read_rows, shared_path


def as_case(row):
    is_quick = row["instance"] in (
        "evrptw-0",
        "matrix-0",
        "elrp-2",
        "relrp-0",
        "vrppc-0",
        "mixed-0",
    )
    return pytest.param(row, id=row["instance"], marks=[] if is_quick else [pytest.mark.slow])


@pytest.mark.parametrize("row", [as_case(row) for row in EXPECTED_CASES])
def test_cases(row):
    plan = best_plan(read(CASES / f"{row['instance']}.json"))
    if row["status"] == "infeasible":
        assert plan is None
        return
    assert plan.objective == pytest.approx(float(row["objective"]), abs=1e-6)
    if row["vehicles"]:
        assert plan.vehicles == int(row["vehicles"])


@pytest.mark.parametrize("name", AWKWARD)
def test_values_known_by_reasoning(name):
    plan = best_plan(AWKWARD[name])
    assert (plan and (plan.objective, plan.vehicles)) == pytest.approx(AWKWARD_OPTIMA[name])


def test_routes_trade_distance_against_candidates():
    routes = feasible_routes(AWKWARD["cheap-station-off-the-road"], 0, 0)
    assert {(route.distance, *route.candidates) for route in routes} == {(48, "on"), (52, "off")}


def test_every_order_of_customers_is_a_route():
    routes = feasible_routes(AWKWARD["customers-on-one-spot"], 0, 0)
    assert len({route.customers for route in routes}) == 3 + 6 + 6


@pytest.mark.parametrize("kind", KINDS + EXTENSION_KINDS)
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in range(1, 4))]
)
def test_comparing_orders_early_loses_no_route(kind, seed):
    for attempt in range(seed, 40, 4):
        instance = random_instance(attempt, kind, customers=4 if kind in KINDS else 3)
        every = list(feasible_routes(instance, 0, 0))
        if len({r.customers for r in every}) > len({frozenset(r.customers) for r in every}):
            break
    else:
        pytest.fail("no customers can be served in two orders")
    shortest = list(shortest_routes(instance, 0, 0))
    for some, others in ((every, shortest), (shortest, every)):
        for route in some:
            assert any(
                set(other.customers) == set(route.customers)
                and other.candidates <= route.candidates
                and other.cost <= route.cost + 1e-9
                for other in others
            )


def five_customer_rows(table):
    rows = [r for r in read_rows(shared_path(f"reference/{table}")) if r["instance"].endswith("C5")]
    assert rows
    return [(shared_path(f"benchmarks/evrptw-schneider/{r['instance']}.txt"), r) for r in rows]


@pytest.mark.slow
def test_small_evrptw_optima():
    for path, row in five_customer_rows("evrptw-small-optima.csv"):
        plan = best_plan(read(path, recharge=row["recharge"]))
        assert plan.vehicles == int(row["vehicles"]), row
        assert plan.objective == pytest.approx(float(row["distance"]), abs=1e-4), row
        plan = best_plan(read(path, recharge=row["recharge"], objective="distance"))
        assert plan.objective == pytest.approx(float(row["distance_any_fleet"]), abs=1e-4), row


@pytest.mark.slow
def test_small_elrp_optima():
    for path, row in five_customer_rows("elrp-small-optima.csv"):
        costs = {name: float(row[name]) for name in ("station_cost", "vehicle_cost")}
        plan = best_plan(read(path, locate=True, **costs))
        assert plan.objective == pytest.approx(float(row["cost"]), abs=1e-4), row
