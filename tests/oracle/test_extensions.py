"""The oracle's treatment of the extensions agrees with reasoning and with linear programs."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import pytest

from support import oracle_routes
from support.awkward_extensions import AWKWARD_EXTENSIONS, AWKWARD_EXTENSIONS_OPTIMA
from support.oracle import best_plan, feasible_routes
from support.oracle_charging import AnyCharging, EvenCharging
from support.oracle_curves import charging_for
from support.oracle_lp import min_cost
from support.oracle_routes import Rules
from support.random_instances import EXTENSION_KINDS, random_instance

SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 8))]


@pytest.mark.parametrize("name", AWKWARD_EXTENSIONS)
def test_values_known_by_reasoning(name):
    plan = best_plan(AWKWARD_EXTENSIONS[name])
    expected = AWKWARD_EXTENSIONS_OPTIMA[name]
    assert (plan and (plan.objective, plan.vehicles)) == pytest.approx(expected, abs=1e-7)


def partial_instances(kind, seed, form, size):
    """Instances on whose first vehicle type the oracle uses this class, without scenarios."""
    for draw in range(1000 * seed, 1000 * seed + 1000):
        instance = replace(random_instance(draw, kind, size), recharge="partial", scenarios=())
        if isinstance(charging_for(instance, instance.vehicle_types[0], instance.depot), form):
            yield instance


def min_costs(instance):
    costs = {}
    for route in feasible_routes(instance, 0, 0):
        costs[route.customers] = min(route.cost, costs.get(route.customers, math.inf))
    return costs


@pytest.mark.parametrize("kind", EXTENSION_KINDS[:2] + EXTENSION_KINDS[3:])
@pytest.mark.parametrize("seed", SEEDS)
def test_convex_sets_agree_with_the_rule_for_one_rate(kind, seed, monkeypatch):
    instance = next(filter(min_costs, partial_instances(kind, seed, EvenCharging, 2)))
    expected = min_costs(instance)
    monkeypatch.setattr(oracle_routes, "charging_for", AnyCharging)
    assert min_costs(instance) == pytest.approx(expected, abs=1e-7)


def random_walk(instance, rng):
    """A list of stops, and its cost by the oracle's rules without any comparing of routes."""
    rules = Rules(instance, instance.vehicle_types[0], instance.depot)
    places = rng.sample(instance.customers, rng.randint(1, 2))
    places += rng.choices(instance.stations, k=rng.randint(1, 4))
    rng.shuffle(places)
    stops, state, last = [], rules.start(), instance.depot.id
    for place in places:
        if place in instance.customers:
            hosted = [s for s in instance.stations if s.at == place.id]
            ways = [(None, None), *((s, charger) for s in hosted for charger in s.all_chargers)]
            states = list(rules.serve([(last, state)], place)) if state else []
        else:
            ways = [(place, charger) for charger in place.all_chargers or [None]]
            there = state and rules.drive(state, last, place.id, rules.closes)
            states = list(rules.visit(place, *there)) if there else []
        choice = rng.randrange(len(ways))
        stops.append((place, *ways[choice]))
        state, last = states[choice] if states else None, place.id
    routes = rules.return_home([(last, state)] if state else [])
    return stops, min((route.cost for route in routes), default=math.inf)


@pytest.mark.parametrize("kind", ["chargers", "time"])
@pytest.mark.parametrize("seed", SEEDS)
def test_convex_sets_agree_with_a_linear_program(kind, seed):
    rng, feasible = random.Random(seed), 0
    for instance in partial_instances(kind, seed, AnyCharging, 2):
        routes = min_costs(instance)
        for _ in range(40):
            stops, cost = random_walk(instance, rng)
            if cost < math.inf or rng.random() < 0.05:
                expected = min_cost(instance, instance.vehicle_types[0], instance.depot, stops)
                assert cost == pytest.approx(expected, abs=1e-6), stops
            if cost < math.inf and not changes_charger_within_a_visit(stops):
                feasible += 1
                served = tuple(place.id for place, _, _ in stops if place in instance.customers)
                assert routes[served] <= cost + 1e-7
        if feasible >= 30:
            break
    assert feasible >= 30


def changes_charger_within_a_visit(stops):
    return any(a[0] == b[0] and a[2] != b[2] for a, b in pairwise(stops))
