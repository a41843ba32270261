"""Departure, amounts, chargers and roads against a linear program for each discrete choice."""

import math
import random
from itertools import pairwise, product

import highspy
import pytest

from evrp_exact.problem import (
    Alternative,
    Battery,
    Charger,
    Customer,
    Depot,
    Instance,
    Station,
    Travel,
    VehicleType,
)
from evrp_exact.validation import check_plan


def random_route(seed, family):
    """An instance, and a route whose windows and limits are drawn near what it needs."""
    rng = random.Random(seed)
    customers, stations, stops, clock = [], [], ["D"], 20

    def equipment():
        options = [
            Charger(name, time_per_energy=rng.choice([0, 0.5, 2]), price=rng.choice([None, 0, 2]))
            for name in "ab"
        ]
        choice = {"chargers": options} if seed % 3 == 0 else {"time_per_energy": 1}
        return {"stop_time": rng.choice([0, 0, 4]), **choice}

    for index in range(4):
        if family != "roads" and index % 2 == 0:
            reload_time = rng.choice([None, None, 3])
            stations.append(Station(f"S{index}", reload_time=reload_time, **equipment()))
            stops.append(f"S{index}")
            clock += 18
        clock += rng.randint(5, 30)
        window = rng.choice([None, (clock, clock + rng.randint(0, 25)), (0, clock + 10)])
        name = f"C{index}"
        customers.append(Customer(name, demand=index, service=rng.randint(0, 5), window=window))
        stops.append(name)
        if family != "roads" and rng.random() < 0.25:
            stations.append(Station(f"at{index}", at=name, **equipment()))

    def matrix(low, high):
        return [[rng.randint(low, high) for _ in stops] for _ in stops]

    def road():
        return {"distance": matrix(4, 12), "time": matrix(2, 22), "cost": matrix(0, 6)}

    others = [Alternative(**road())] if family == "roads" else []
    battery = Battery(32, initial=rng.choice([None, 18]), reserve=rng.choice([0, 2]))
    vehicle = VehicleType(
        battery=None if others else battery,
        travel=Travel(ids=stops, alternatives=others, **road()),
        window=(rng.choice([0, 8]), clock + rng.randint(20, 90)),
        departure=rng.choice(["any", "any", "opening"]),
        max_duration=rng.choice([None, clock + rng.randint(-30, 30)]),
        max_distance=rng.choice([None, rng.randint(35, 45)]) if others else None,
        time_cost=rng.choice([0, 0.5, 3]),
        unpaid_service=rng.random() < 0.5,
        load_cost=rng.choice([0, 0.1]),
        driving_cost=rng.choice([0, 0.3]),
    )
    instance = Instance(
        depot=Depot("D", window=(3, None), energy_price=rng.choice([0, 1])),
        customers=customers,
        stations=stations,
        vehicle_types=[vehicle],
        recharge="full" if family == "full" else "partial",
        objective=rng.choice(["cost", "cost", "cost", "distance", "vehicles-time"]),
    )
    return instance, [*stops, "D"]


def best_value(instance, stops):
    (vehicle,) = instance.vehicle_types
    roads = [instance.roads(*leg, vehicle) for leg in pairwise(stops)]
    plugs = []
    for name in stops[1:]:
        there = [s for s in instance.stations if name in (s.id, s.at)]
        options = [(station, charger) for station in there for charger in station.all_chargers]
        plugs.append(options + [None] * (not name.startswith("S")))
    choices = product(product(*roads), product(*plugs))
    return min(value_of(instance, stops[1:], *choice) for choice in choices)


def value_of(instance, stops, roads, plugs):
    (vehicle,), depot = instance.vehicle_types, instance.depot
    distance = sum(road.distance for road in roads)
    if distance > (vehicle.max_distance or math.inf):
        return math.inf
    lp = highspy.Highs()
    lp.silent()
    battery = vehicle.battery or Battery(0, 0)
    opens = max(depot.window[0], vehicle.window[0])
    time = leaves = lp.addVariable(opens, math.inf if vehicle.departure == "any" else opens)
    charge = lp.addVariable(battery.start_charge, battery.start_charge)
    refill = lp.addVariable(0)
    cost, carried = depot.energy_price * refill + vehicle.distance_cost * distance, 0
    for name, road, plug in zip(stops, roads, plugs, strict=True):
        place, arrival = instance.places[name], time + road.time
        carried += road.distance
        cost += road.toll + vehicle.driving_cost * road.time
        charge = charge - battery.consumption * road.distance
        lp.addConstr(charge >= battery.reserve)
        start = lp.addVariable(*(getattr(place, "window", None) or (0, math.inf)))
        time = lp.addVariable(0, vehicle.window[1])
        lp.addConstr(start >= arrival)
        lp.addConstr(time >= start + getattr(place, "service", 0))
        if isinstance(place, Customer):
            cost += vehicle.load_cost * place.demand * carried
            cost -= vehicle.time_cost * place.service * vehicle.unpaid_service
        if plug:
            (station, charger), amount = plug, lp.addVariable(0)
            charge = charge + amount
            lp.addConstr(charge <= battery.capacity)
            if instance.recharge == "full":
                lp.addConstr(charge >= battery.capacity)
            lp.addConstr(time >= arrival + station.stop_time + charger.time_per_energy * amount)
            lp.addConstr(time >= arrival + station.stop_time + (station.reload_time or 0))
            cost += (depot.energy_price if charger.price is None else charger.price) * amount
            carried *= not station.reloads
    lp.addConstr(refill >= battery.start_charge - charge)
    lp.addConstr(time - leaves <= (vehicle.max_duration or 1e6))
    values = {
        "cost": cost + vehicle.time_cost * (time - leaves),
        "distance": 0 * refill + distance,
        "vehicles-time": time - depot.window[0],
    }
    lp.minimize(values[instance.objective])
    is_solved = lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return lp.getObjectiveValue() if is_solved else math.inf


@pytest.mark.parametrize("family", ["partial", "full", "roads"])
@pytest.mark.parametrize("first", [0, pytest.param(60, marks=pytest.mark.slow)])
def test_the_verdict_and_the_value_are_those_of_the_best_choice(family, first):
    verdicts = set()
    for seed in range(first, 60 + 4 * first):
        instance, stops = random_route(seed, family)
        report, best = check_plan(instance, [stops]), best_value(instance, stops)
        assert report.valid == (best < math.inf), seed
        verdicts.add(report.valid)
        if report.valid:
            assert report.objective == pytest.approx(best, abs=1e-4), seed
            assert_strictly_kept(instance, report.routes[0].schedule)
    assert verdicts == {True, False}


def assert_strictly_kept(instance, schedule):
    """The data are whole numbers and halves, so no schedule needs the tolerance."""
    (vehicle,) = instance.vehicle_types
    assert schedule[-1].arrival - schedule[0].departure <= (vehicle.max_duration or 1e6) + 1e-9
    assert schedule[-1].arrival <= vehicle.window[1] + 1e-9
    for visit in schedule:
        window = getattr(instance.places[visit.stop], "window", None)
        assert not window or window[0] <= visit.start <= window[1] + 1e-9
        assert visit.charge is None or visit.charge >= vehicle.battery.reserve - 1e-9
