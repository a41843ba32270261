"""Neither the units nor the order of the input changes an optimum."""

import random
from dataclasses import replace
from functools import cache

import pytest

from evrp_exact.instances.units import in_other_units
from evrp_exact.network.network import build_network
from evrp_exact.network.rules import Property
from evrp_exact.solve import solve
from evrp_exact.validation import check_plan
from support.random_instances import EXTENSION_KINDS, KINDS, random_instance

# Factors from km, minutes, kWh, kg and euros.
UNITS = {
    "metres-seconds-watt-hours": {"distance": 1000, "time": 60, "energy": 1000, "load": 1000},
    "miles-hours-megawatt-hours": {"distance": 0.621, "time": 1 / 60, "energy": 1e-3, "load": 1e-3},
    "cents": {"money": 100},
    "millions": {"money": 1e-6},
}
QUICK_UNITS = ("miles-hours-megawatt-hours", "millions")
# Seed and number of customers. Beyond the oracle's reach, the solver is its own witness.
DRAWS = [(0, 5), *(pytest.param(s, 4 + s, marks=pytest.mark.slow) for s in range(1, 9))]


def converted(instance, distance=1, time=1, energy=1, load=1, money=1):
    def times(owner, **factors):
        values = {name: getattr(owner, name) for name in factors}
        return replace(owner, **{name: v and v * factors[name] for name, v in values.items()})

    def repriced(station):
        chargers = [times(charger, price=money) for charger in station.chargers]
        return replace(times(station, opening_cost=money, price=money), chargers=chargers)

    instance = in_other_units(instance, distance=distance, time=time, energy=energy)
    return replace(
        instance,
        customers=[times(c, demand=load, carrier_cost=money) for c in instance.customers],
        depot=times(instance.depot, energy_price=money),
        stations=[repriced(station) for station in instance.stations],
        vehicle_types=[
            times(kind, capacity=load, fixed_cost=money, distance_cost=money)
            for kind in instance.vehicle_types
        ],
        scenarios=[
            replace(day, customers=[times(order, demand=load) for order in day.customers])
            for day in instance.scenarios
        ],
    )


def shuffled(instance, rng):
    def mixed(items):
        return rng.sample(items, len(items))

    return replace(
        instance,
        customers=mixed(instance.customers),
        stations=[replace(s, chargers=mixed(s.chargers)) for s in mixed(instance.stations)],
        vehicle_types=mixed(instance.vehicle_types),
        scenarios=[replace(s, customers=mixed(s.customers)) for s in mixed(instance.scenarios)],
    )


@cache
def proved(instance):
    result = solve(instance)
    assert result.status in ("optimal", "infeasible")
    return result


def assert_same_optimum(instance, other, factor=1):
    before, after = proved(instance), proved(other)
    assert after.status == before.status
    if before.status == "optimal":
        worth = check_plan(instance, after.solution)
        assert worth.valid
        assert worth.objective == pytest.approx(before.objective, rel=1e-6)
        # Time and energy cost are the least within the tolerance, which is 1e-6 of any unit.
        if build_network(instance).allows(Property.ADDITIVE_COST):
            assert after.objective / factor == pytest.approx(before.objective, rel=1e-6)
        if instance.fleet_first:
            assert after.vehicles == before.vehicles


@pytest.mark.parametrize(
    "units", [pytest.param(u, marks=[] if u in QUICK_UNITS else [pytest.mark.slow]) for u in UNITS]
)
@pytest.mark.parametrize("kind", KINDS + EXTENSION_KINDS)
@pytest.mark.parametrize(("seed", "size"), DRAWS)
def test_change_of_units(seed, size, kind, units):
    instance, factors = random_instance(seed, kind, size), UNITS[units]
    unit = "money" if instance.has_costs else instance.objective.removeprefix("vehicles-")
    factor = factors.get(unit, 1)
    assert_same_optimum(instance, converted(instance, **factors), factor)


@pytest.mark.parametrize("kind", KINDS + EXTENSION_KINDS)
@pytest.mark.parametrize(("seed", "size"), DRAWS)
def test_shuffle(seed, size, kind):
    instance = random_instance(seed, kind, size)
    assert_same_optimum(instance, shuffled(instance, random.Random(seed)))
