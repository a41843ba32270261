"""Whole proofs against exhaustive search, under several mixes of the speed-ups."""

import itertools
import math

import pytest

import evrp_exact as ee
from evrp_exact.bpc.bounds.arc_costs import RouteLimit, cheapest_arc_bound
from evrp_exact.bpc.bounds.flow_bound import FlowBound
from evrp_exact.bpc.context import NoHeuristic
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.heuristics import Search
from evrp_exact.network.fleet_bound import min_vehicles
from evrp_exact.network.network import build_network
from evrp_exact.network.relaxations import counting_vehicles, without_batteries
from evrp_exact.network.route import to_solution
from evrp_exact.runtime.budget import Budget, OutOfBudget
from support.awkward import AWKWARD
from support.awkward_extensions import AWKWARD_EXTENSIONS
from support.oracle import all_plans, best_plan
from support.proving import assert_proves, prove
from support.random_instances import EXTENSION_KINDS, KINDS
from support.random_kinds import SHIPMENT_KINDS, SPEED_KINDS, random_instance
from support.speed_ups import OFF, WEAK_ROOT

ALL_KINDS = [*KINDS, *EXTENSION_KINDS]
ALL_AWKWARD = AWKWARD | AWKWARD_EXTENSIONS
VARIANTS = [
    {},
    OFF,
    WEAK_ROOT | {"fixing": False},
    WEAK_ROOT
    | {
        "max_enumerated": 0,
        "completion_bounds": 0,
        "thinned_arcs": 0,
        "patience": 1,
        "min_work": 0,
    },
    WEAK_ROOT | {"max_enumerated": 12, "box_stabilisation": 0},
    {"ng_size": 1, "capacity_cuts": False, "max_enumerated": 0, "box_stabilisation": 0},
    WEAK_ROOT | {"rank1_rows": 5, "max_enumerated": 0, "completion_bounds": 0},
    WEAK_ROOT | {"capacity_cuts": True, "fixing": False},
]


@pytest.mark.parametrize("name", ALL_AWKWARD)
def test_awkward_instances(name):
    instance = ALL_AWKWARD[name]
    optimum = best_plan(instance)
    for switches in VARIANTS[:2]:
        assert_proves(prove(instance, **switches), instance, optimum)
    assert_proves(ee.solve(instance), instance, optimum)


@pytest.mark.parametrize("kind", ALL_KINDS)
@pytest.mark.parametrize(
    "seed", [pytest.param(s, marks=() if s in (0, 2) else pytest.mark.slow) for s in range(100)]
)
def test_random_instances_under_each_variant(kind, seed):
    instance = random_instance(seed, kind)
    optimum = best_plan(instance)
    for switches in VARIANTS:
        assert_proves(prove(instance, **switches), instance, optimum)


@pytest.mark.parametrize("kind", SHIPMENT_KINDS + SPEED_KINDS)
@pytest.mark.parametrize(
    "seed", [pytest.param(s, marks=pytest.mark.slow if s != 5 else ()) for s in range(30)]
)
def test_shipments_and_speeds_under_each_variant(kind, seed):
    test_random_instances_under_each_variant(kind, seed)


def test_no_sliver_of_a_route_uses_the_tolerance_on_a_depot_s_capacity():
    instance = random_instance(127, "speeds-shift")
    assert instance.depots[1].capacity == 70
    assert_proves(prove(instance), instance, best_plan(instance))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in range(1, 20))]
)
def test_variants_agree_beyond_the_oracles_reach(kind, seed):
    instance = random_instance(seed, kind, customers=10)
    reference = ee.solve(instance)
    optimum = None if reference.status == "infeasible" else reference
    for switches in (
        {"max_enumerated": 0},
        {"ng_size": 3, "max_enumerated": 60, "rank1_rows": 0},
    ):
        assert_proves(prove(instance, threads=2, **switches), instance, optimum)


@pytest.fixture
def short_turns(monkeypatch):
    """The n-th share of a budget ends at its n-th check, so turns end at every kind of step."""
    within, check, lengths, ended = Budget.within, Budget.check, itertools.count(1), []

    def counted_share(budget, seconds):
        share = within(budget, seconds)
        share.checks_left = next(lengths)
        return share

    def counted_check(budget):
        check(budget)
        budget.checks_left = getattr(budget, "checks_left", math.inf) - 1
        if budget.checks_left < 0:
            ended.append(budget)
            raise OutOfBudget

    monkeypatch.setattr(Budget, "within", counted_share)
    monkeypatch.setattr(Budget, "check", counted_check)
    return ended


@pytest.mark.parametrize("kind", ALL_KINDS)
@pytest.mark.parametrize(
    "seed", [3, *(pytest.param(s, marks=pytest.mark.slow) for s in range(4, 30))]
)
@pytest.mark.parametrize("labels", [100, 300_000])
def test_a_proof_survives_being_paused_anywhere(kind, seed, labels, short_turns):
    instance = random_instance(seed, kind)
    switches = {"ng_size": 1, "max_enumerated": 0, "box_stabilisation": 0}
    result = prove(instance, **switches, max_labels_with_cuts=labels)
    assert_proves(result, instance, best_plan(instance))
    assert short_turns or result.status == "infeasible"


class Completer(NoHeuristic):
    """Completes every rounded solution with a new search, which has no plan to fall back on."""

    def __init__(self, instance):
        self.network, self.plans = build_network(instance), []

    def complete(self, partial_plan):
        Search(self.network).complete(partial_plan(), Budget(), self.plans.append, 50)


@pytest.mark.parametrize("kind", ALL_KINDS)
def test_completed_roundings_are_valid_plans(kind):
    reports = []
    for seed in range(30, 42):
        if reports:
            break
        instance = random_instance(seed, kind, customers=8 if kind in KINDS else None)
        completer = Completer(instance)
        prove(instance, heuristic=completer, **WEAK_ROOT, fixing=False)
        solutions = (to_solution(completer.network, plan) for plan in completer.plans)
        reports += [ee.validate(instance, solution) for solution in solutions]

    assert reports
    assert [report.violations for report in reports if not report.valid] == []


@pytest.mark.parametrize(("kind", "seed"), list(itertools.product(ALL_KINDS, range(20, 28))))
def test_no_relaxation_exceeds_the_optimum(kind, seed):
    instance = random_instance(seed, kind)
    optimum = best_plan(instance)
    if optimum is None:
        pytest.skip("any bound holds where there is no plan")
    network = build_network(instance)
    fleet = min_vehicles(network)
    formulation = Formulation(without_batteries(network), min_vehicles=fleet)
    bounds = [cheapest_arc_bound(formulation, fleet)]
    FlowBound(formulation, Budget()).run(bounds.append)

    assert fleet <= optimum.vehicles
    assert max(bounds) / formulation.scale <= optimum.objective * (1 + 1e-9) + 1e-9


@pytest.mark.parametrize("kind", ALL_KINDS)
def test_no_plan_has_more_routes_than_its_cost_allows(kind):
    spare_routes = []
    for seed in range(20, 28):
        instance = random_instance(seed, kind)
        network = build_network(instance)
        if len(network.days) > 1 and len(network.vehicle_types) > 1:
            continue  # the fleet then need not be the routes of any one day
        for plan in all_plans(instance):
            costs = (network, plan.objective), (counting_vehicles(network), plan.vehicles)
            for priced, cost in costs:
                formulation = Formulation(priced)
                limit = RouteLimit(formulation)
                most = (limit.within(d, cost * formulation.scale) for d in range(len(network.days)))
                spare_routes.append(max(most) - plan.vehicles)
    assert min(spare_routes) == 0
