"""The pricer, fixing and enumeration against exhaustive search, under random duals and cuts."""

import copy
import functools
import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import evrp_exact as ee
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.plans import valid_routes
from evrp_exact.bpc.master.row_set import RowSet
from evrp_exact.bpc.master.rows import Flow, Load, Rank1, Row, StationUse
from evrp_exact.bpc.pricing.enumerated_routes import EnumeratedRoutes
from evrp_exact.bpc.pricing.ng_routes import NgRoutes, NgSets
from evrp_exact.bpc.pricing.pricer import Pricer, pricing_graph
from evrp_exact.bpc.pricing.ruled_routes import RuledRoutes
from evrp_exact.bpc.pricing.subproblem import EXACT, Effort, Enumeration, PricingHeuristic
from evrp_exact.bpc.settings import Settings
from evrp_exact.network.arrays import DEPOT
from evrp_exact.network.build_graph import build_graph
from evrp_exact.network.network import build_network
from evrp_exact.network.route import to_solution
from evrp_exact.network.rules import Property
from evrp_exact.problem import TOLERANCE
from evrp_exact.problem.route_rule import with_route_rule
from evrp_exact.runtime.budget import Budget
from evrp_exact.validation import check_plan
from support.awkward import AWKWARD
from support.awkward_extensions import AWKWARD_EXTENSIONS
from support.location import all_built
from support.oracle import feasible_routes
from support.oracle_curves import CurvedCharging, charging_for
from support.oracle_speeds import ChosenSpeeds
from support.random_curves import CURVE_KINDS
from support.random_instances import EXTENSION_KINDS, KINDS
from support.random_kinds import SHIPMENT_KINDS, SPEED_KINDS, random_instance
from support.random_route_rules import FAMILIES, random_rule
from support.random_rules import RULE_KINDS, without_depot_capacities

NEVER = 1e7
PATTERNS = [([1], 2), ([1, 1, 1], 2), ([2, 1, 1, 1], 3), ([1] * 5, 3), ([2, 2, 1, 1, 1], 3)]
BUILT = {f"built-{k}-{seed}": all_built(k, seed) for k in ("elrp", "reload") for seed in range(6)}
NAMED = AWKWARD | AWKWARD_EXTENSIONS | BUILT
CASES = [
    *((name, 0) for name in NAMED),
    *(
        pytest.param(kind, seed, marks=pytest.mark.slow if seed >= 3 else ())
        for kind, seed in itertools.product(
            [*KINDS, *EXTENSION_KINDS, *RULE_KINDS, *CURVE_KINDS, *SHIPMENT_KINDS, *SPEED_KINDS],
            range(40),
        )
    ),
]


@functools.cache
def instance_of(kind, seed):
    return NAMED[kind] if kind in NAMED else without_depot_capacities(random_instance(seed, kind))


@functools.cache
def all_routes(kind, seed, day, vehicle, depot):
    instance = instance_of(kind, seed)
    charging = charging_for(instance, instance.vehicle_types[vehicle], depot)
    is_widened = isinstance(charging, CurvedCharging | ChosenSpeeds)
    if not is_widened and Property.ADDITIVE_COST not in build_network(instance).properties:
        instance = widened(instance)
    return list(feasible_routes(instance, day, vehicle))


def widened(instance):
    """The solvers spend the tolerance on saving time and money, which only some oracles do too."""

    def more(limit):
        return limit and limit + TOLERANCE

    def later(place):
        return replace(place, window=place.window and (place.window[0], more(place.window[1])))

    def larger(kind):
        b = kind.battery
        sizes = b and {"capacity": b.capacity + TOLERANCE, "initial": b.start_charge + TOLERANCE}
        return replace(
            later(kind), battery=b and replace(b, **sizes), max_duration=more(kind.max_duration)
        )

    return replace(
        instance,
        depot=instance.depot and later(instance.depot),
        depots=map(later, instance.depots),
        customers=map(later, instance.customers),
        scenarios=[replace(s, customers=map(later, s.customers)) for s in instance.scenarios],
        vehicle_types=map(larger, instance.vehicle_types),
    )


def switched(pricer, **switches):
    pricer = copy.copy(pricer)
    pricer.settings = Settings(**switches)
    return pricer


class Scene:
    """One vehicle class, random rows with random duals, and all routes by the oracle."""

    def __init__(self, kind, seed, *, with_linking_rows=False, rule=None):
        self.instance = with_route_rule(instance_of(kind, seed), rule)
        self.rng = rng = np.random.default_rng(seed)
        self.network = network = build_network(self.instance)
        self.formulation = formulation = Formulation(network)
        self.number = int(rng.integers(len(network.classes)))
        own = network.classes[self.number]
        day, vehicle = own.day, own.vehicle_type
        graph = pricing_graph(own, Budget())
        self.pricer = Pricer(formulation, self.number, graph, Settings(lazy_load=False))
        rows = [*self._random_rows(), *(self._linking_rows() if with_linking_rows else ())]
        self.rows = RowSet(formulation, rows)
        signs = [1 if row.lower == 1 else -0.3 for row in rows]
        self.duals = np.array(signs) * rng.uniform(0, 120, len(rows))
        self.prices = self.rows.prices(self.duals, self.number)
        weight = network.days[day].weight * formulation.scale
        depot = self.instance.all_depots[own.depot]
        self.routes = [
            (tuple(network.ids.index(name) for name in route.customers), weight * route.cost)
            for route in all_routes(kind, seed, day, vehicle, depot)
            if route.depot == depot.id
        ]

    def _random_rows(self):
        size, rng, classes = self.formulation.num_customer_nodes, self.rng, (self.number,)
        for customer in range(1, size):
            yield Row(lower=1, term=Flow.leaving(size, customer), classes=classes)
        for _ in range(2):
            term = Flow(rng.random(size) < 0.5, rng.random(size) < 0.5)
            yield Row(role="cut", upper=1, term=term, classes=classes)
        if self.instance.depots:
            yield Row(upper=1, term=Load(rng.random(size) * (np.arange(size) > 0)), classes=classes)
        # Now and then there are more cuts than one word holds.
        for _ in range(rng.choice([0, 3, 6, 70], p=[0.2, 0.4, 0.3, 0.1])):
            fractions, denominator = PATTERNS[rng.integers(len(PATTERNS))]
            if len(fractions) < size:
                numerators = np.zeros(size, dtype=np.uint8)
                numerators[rng.choice(range(1, size), len(fractions), replace=False)] = fractions
                term = Rank1(numerators, denominator, rng.random(size) < 0.5)
                yield Row(role="cut", upper=1, term=term, classes=classes)

    def _linking_rows(self):
        for use in range(self.formulation.station_uses.none):
            yield Row(role="cut", upper=0, term=StationUse(use), classes=(self.number,))

    def reduced_cost(self, customers, cost):
        """From the rows' definitions, with no kernel."""
        for row, dual in zip(self.rows.rows, self.duals, strict=True):
            term, count, remainder = row.term, 0, 0
            if isinstance(term, Flow):
                arcs = itertools.pairwise([DEPOT, *customers, DEPOT])
                count = sum(bool(term.tails[i] and term.heads[j]) for i, j in arcs)
            if isinstance(term, Load):
                count = term.weights[list(customers)].sum()
            for customer in customers if isinstance(term, Rank1) else ():
                is_kept = term.memory[customer] or term.numerators[customer]
                total = remainder + int(term.numerators[customer]) if is_kept else 0
                count, remainder = count + total // term.denominator, total % term.denominator
            cost -= dual * count
        return cost

    @property
    def least(self):
        return min((self.reduced_cost(*route) for route in self.routes), default=NEVER)

    def arcs(self, **switches):
        return NgRoutes.whole(switched(self.pricer, **{"ng_size": 32, **switches}))

    def price(
        self, arcs, heuristic=EXACT, parallel=False, threshold=NEVER, labels=10**7, **switches
    ):
        effort = Effort(Budget(), labels, parallel, heuristic)
        return replace(arcs).price(
            switched(self.pricer, **switches), self.prices, threshold, effort
        )

    def fixed(self, arcs, gap, max_routes):
        pricer = switched(self.pricer, completion_bounds=20)
        effort = Effort(Budget(), 10**7, parallel=max_routes > 0)
        return arcs.fixed(pricer, self.prices, gap, effort, Enumeration(max_routes))

    def median_gap(self):
        costs = sorted(self.reduced_cost(*route) for route in self.routes)
        return costs[len(costs) // 3] + 1e-3 if costs else 1.0


def test_the_cases_have_the_smaller_graphs():
    """Those are with chains beside reloading points, and without a customer's plain vertex."""
    mixed = lacking = 0
    for vehicle in (build_network(instance).classes[0] for instance in BUILT.values()):
        graph = build_graph(vehicle)
        mixed += bool(graph.chains) and vehicle.has_reloads
        lacking += graph.serves.sum() < build_graph(vehicle, all_vertices=True).serves.sum()
    assert min(mixed, lacking) >= 2


def test_the_cases_have_roads_that_another_beats_and_roads_that_none_does():
    kept = offered = pairs = 0
    for vehicle in (v for s in range(3) for v in build_network(instance_of("roads", s)).classes):
        graph = build_graph(vehicle)
        ends = {
            (t, h): graph.stops.node[[t, h]] for t, h in zip(graph.tail, graph.head, strict=True)
        }
        if vehicle.roads:
            offered += sum(r.cost[i, j] < math.inf for r in vehicle.roads for i, j in ends.values())
            kept, pairs = kept + graph.num_arcs, pairs + len(ends)
    assert pairs < kept < offered


def close(value):
    return pytest.approx(value, rel=1e-9, abs=1e-7)


@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_elementary_pricing_finds_the_least_reduced_cost(kind, seed):
    scene = Scene(kind, seed)
    least, pricer = scene.least, scene.pricer
    for share in (-1, 0.2, 0.5, 0.8, math.inf):
        midpoint = pricer.main_begin + share * (pricer.main_end - pricer.main_begin)
        for switches in (
            {},
            {"vectorised": False, "num_buckets": 1},
            # Completion bounds prune only against a threshold that is near.
            {"parallel": True, "completion_bounds": 0, "threshold": min(least + 1e-3, NEVER)},
        ):
            priced = scene.price(replace(scene.arcs(), midpoint=midpoint), **switches)
            assert priced.min_reduced_cost == close(least)


@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_ng_pricing_is_a_relaxation_and_the_same_in_both_ways(kind, seed):
    scene = Scene(kind, seed)
    bidirectional = scene.price(scene.arcs(ng_size=2))
    one_way = scene.price(scene.arcs(ng_size=2, bidirectional=False))
    assert bidirectional.min_reduced_cost == close(one_way.min_reduced_cost)
    assert bidirectional.min_reduced_cost <= scene.least + 1e-7
    assert scene.arcs(ng_size=2).admits(scene.pricer, bidirectional.columns).all()


@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_speed_ups_that_live_on_forgetting_leave_ng_pricing_exact(kind, seed):
    scene = Scene(kind, seed)
    for size, tracks_load in ((1, True), (2, False), (3, True)):
        settings = Settings(lazy_load=not tracks_load)
        scene.pricer = Pricer(scene.formulation, scene.number, scene.pricer.graph, settings)
        arcs = scene.arcs(ng_size=size)
        least = scene.price(
            arcs, forgetful_paths=False, completion_bounds=math.inf
        ).min_reduced_cost
        for threshold in (min(least + 1e-3, NEVER), NEVER):
            priced = scene.price(arcs, threshold=threshold, completion_bounds=0)
            assert priced.min_reduced_cost == close(least)


@pytest.mark.parametrize("kind", ["shift", "roads"])
def test_completion_bounds_act_without_a_battery(kind, monkeypatch):
    acted = 0
    for seed in range(12):
        instance = instance_of(kind, seed)
        kinds = [replace(k, load_cost=0, unpaid_service=True) for k in instance.vehicle_types]
        monkeypatch.setitem(NAMED, f"light-{kind}", replace(instance, vehicle_types=kinds))
        scene = Scene(f"light-{kind}", seed)
        threshold = min(scene.least + 1e-3, NEVER)
        plain, bounded = (
            scene.price(scene.arcs(), threshold=threshold, completion_bounds=arcs)
            for arcs in (math.inf, 0)
        )
        assert bounded.min_reduced_cost == close(scene.least)
        acted += bounded.labels != plain.labels
    assert acted > 1


@pytest.mark.parametrize("seed", range(2))
def test_pricing_goes_on_without_completion_bounds_that_run_out_of_labels(seed, monkeypatch):
    # Only the battery keeps these routes short, so the completion bounds take the more labels.
    turns = [2 * math.pi * k / 8 for k in range(8)]
    instance = ee.Instance(
        depot=ee.Depot("D", 0, 0, window=(0, 100)),
        customers=[ee.Customer(f"C{a:.1f}", 9 * math.cos(a), 9 * math.sin(a)) for a in turns],
        stations=[ee.Station("S", 1, 1, time_per_energy=100)],
        vehicle_types=[ee.VehicleType(battery=ee.Battery(32))],
        recharge="partial",
    )
    monkeypatch.setitem(NAMED, "ring", instance)
    scene = Scene("ring", seed)
    labels = scene.price(scene.arcs(), completion_bounds=math.inf).labels
    assert scene.price(scene.arcs(), completion_bounds=0).labels > 3 * labels
    priced = scene.price(scene.arcs(), completion_bounds=0, labels=labels)
    assert priced.min_reduced_cost == close(scene.least)


@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_master_and_pricer_agree_on_each_column(kind, seed):
    scene = Scene(kind, seed, with_linking_rows=True)
    for heuristic in (EXACT, PricingHeuristic(2, 2, 1, True)):
        priced = scene.price(scene.arcs(ng_size=3), heuristic, thinned_arcs=0)
        columns = priced.columns
        by_rows = columns.cost - scene.rows.coefficients(columns) @ scene.duals
        assert scene.prices.reduced_costs(columns) == close(by_rows)
        assert by_rows.min(initial=NEVER) == close(priced.min_reduced_cost)
        for route in valid_routes(scene.formulation, columns)[:3]:
            report = check_plan(scene.instance, to_solution(scene.network, [route]))
            kinds = {violation.kind for violation in report.violations}
            assert not kinds & {"battery", "time_window", "capacity", "no_arc", "closed_station"}


@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_enumeration_lists_the_cheapest_route_of_each_set_within_the_gap(kind, seed):
    scene = Scene(kind, seed)
    gap = scene.median_gap()
    by_set = {}
    for customers, cost in scene.routes:
        by_set.setdefault(frozenset(customers), []).append((cost, customers))
    # A set is owed only if every one of its cheapest routes is within the gap.
    owed = {
        served: min(routes)[0]
        for served, routes in by_set.items()
        if all(
            scene.reduced_cost(r, cost) < gap for cost, r in routes if cost <= min(routes)[0] + 1e-7
        )
    }
    arcs = scene.fixed(scene.arcs(ng_size=3), gap, max_routes=0)
    enumerated = scene.fixed(arcs, gap, max_routes=10**5)

    assert isinstance(enumerated, EnumeratedRoutes)
    columns = enumerated.columns
    listed = {frozenset(columns.customers[k]): columns.cost[k] for k in range(len(columns))}
    assert listed.keys() <= by_set.keys()
    assert {served: listed.get(served) for served in owed} == close(owed)


@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_fixing_keeps_every_route_within_the_gap_whatever_the_later_duals(kind, seed):
    scene = Scene(kind, seed)
    gap = scene.median_gap()
    kept = [route for route in scene.routes if scene.reduced_cost(*route) < gap]
    arcs = scene.fixed(scene.arcs(ng_size=3), gap, max_routes=0)
    arcs = replace(arcs, ng_sets=NgSets(scene.pricer.nearest(32)))
    for _ in range(4):
        scene.duals = scene.duals * scene.rng.uniform(0.3, 2, len(scene.duals))
        scene.prices = scene.rows.prices(scene.duals, scene.number)
        least = min((scene.reduced_cost(*route) for route in kept), default=NEVER)
        assert scene.least - 1e-7 <= scene.price(arcs).min_reduced_cost <= least + 1e-7


RULED = [
    pytest.param(kind, seed, marks=pytest.mark.slow if seed >= 2 else ())
    for kind, seed in itertools.product([*KINDS, "reload", "load-energy"], range(20))
]


def ruled_scene(kind, seed):
    """Its routes are the allowed ones, with their surcharges. Also those that the rule is asked."""
    asked, rule = set(), random_rule(seed, instance_of(kind, seed), FAMILIES[4 + seed % 2])
    scene = Scene(kind, seed, rule=lambda *route: asked.add(route[0]) or rule(*route))
    own, ids = scene.pricer.vehicle, scene.network.ids
    place = scene.instance.vehicle_types[own.vehicle_type].id, own.orders.scenario
    answers = [rule(tuple(ids[c] for c in customers), *place) for customers, _ in scene.routes]
    scene.unruled = scene.routes
    scene.routes = [
        (customers, cost + scene.pricer.weight * answer)
        for (customers, cost), answer in zip(scene.routes, answers, strict=True)
        if answer < math.inf
    ]
    return scene, RuledRoutes.whole(switched(scene.pricer, ng_size=2)), asked


@pytest.mark.parametrize(("kind", "seed"), RULED)
def test_pricing_under_a_rule_finds_the_best_allowed_route(kind, seed):
    scene, routes, _ = ruled_scene(kind, seed)
    threshold = min(-1e-7, scene.median_gap())
    priced = scene.price(routes, threshold=threshold)
    assert priced.min_reduced_cost == close(min(scene.least, threshold))
    assert scene.prices.reduced_costs(priced.columns).min(initial=threshold) == close(
        priced.min_reduced_cost
    )


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(k, marks=pytest.mark.slow) for k in range(2, 20))]
)
def test_enumeration_under_a_rule_keeps_the_best_order_within_the_gap(seed):
    unasked = replaced = 0
    for kind in KINDS:
        scene, routes, asked = ruled_scene(kind, seed)
        gap, best = scene.median_gap(), {}
        within = [route for route in scene.routes if scene.reduced_cost(*route) < gap]
        for customers, cost in within:
            best[frozenset(customers)] = min(cost, best.get(frozenset(customers), math.inf))
        columns = scene.fixed(routes, gap, max_routes=10**5).columns
        listed = {frozenset(columns.customers[k]): columns.cost[k] for k in range(len(columns))}
        assert listed == close(best) and len(listed) == len(columns)
        unasked += len({customers for customers, _ in scene.unruled}) - len(asked)
        replaced += len({customers for customers, _ in within}) - len(listed)
    assert unasked > 0 and replaced > 0
