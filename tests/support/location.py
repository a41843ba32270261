"""Small instances with sites to choose, and what exhaustive search says of a design."""

import math
import random
from dataclasses import replace
from functools import cache

from evrp_exact import (
    Battery,
    Customer,
    Depot,
    Instance,
    Order,
    Scenario,
    Station,
    Travel,
    VehicleType,
)
from support.oracle import all_plans
from support.random_instances import random_instance


@cache
def tight_fleet(seed):
    """Slow charging in a short day, so that a smaller fleet needs more of the five candidates."""
    rng = random.Random(seed)

    def point(nearest, farthest):
        radius, angle = rng.uniform(nearest, farthest), rng.uniform(0, 3)
        return round(radius * math.cos(angle), 1), round(radius * math.sin(angle), 1)

    names = [f"C{number}" for number in range(5)]
    places = [{"at": name} for name in names[:2]]
    places += [dict(zip("xy", point(10, 25), strict=True)) for _ in range(3)]
    return Instance(
        depot=Depot("D", 0, 0, window=(0, rng.choice([170, 200, 230]))),
        customers=[Customer(name, *point(15, 32), demand=1, service=15) for name in names],
        stations=[
            Station(f"S{number}", **place, time_per_energy=1, opening_cost=rng.randint(2, 15))
            for number, place in enumerate(places)
        ],
        vehicle_types=[VehicleType("van", fixed_cost=rng.choice([10, 40]), battery=Battery(55))],
        scenarios=[
            Scenario(f"day{day}", [Order(name) for name in rng.sample(names, 4)], weight=0.5)
            for day in range(2)
        ],
        recharge=rng.choice(["full", "partial", "partial"]),
    )


@cache
def tight_depots(seed):
    """Three sizes of vehicle, and four candidate depots, of which mostly several are needed."""
    rng = random.Random(seed)

    def point():
        return rng.randint(-20, 20), rng.randint(-20, 20)

    customers = [Customer(f"C{k}", *point(), demand=rng.randint(3, 12)) for k in range(6)]
    demand = sum(customer.demand for customer in customers)
    return Instance(
        depots=[
            Depot(
                f"D{k}",
                *point(),
                capacity=round(demand * rng.uniform(0.4, 0.7)) if seed % 3 < 2 else None,
                opening_cost=rng.choice([5, 20, 60, 300, 400]),
            )
            for k in range(4)
        ],
        customers=customers,
        vehicle_types=[
            VehicleType(f"holds{size}", capacity=size, fixed_cost=size * rng.choice([1, 2, 3, 20]))
            for size in (9, 14, 22)
        ],
    )


@cache
def with_charger_choice(seed):
    """Candidates whose chargers differ. Now and then two of them compete for one site."""
    rng, instance = random.Random(seed), random_instance(seed, "chargers", 3)
    stations = [
        replace(station, opening_cost=rng.randint(1, 25), site=rng.choice([None, None, "yard"]))
        for station in instance.stations
    ]
    return replace(instance, stations=stations)


def all_built(kind, seed):
    """A random instance on a plane, with all of its stations standing."""
    instance = random_instance(seed, kind, 4)
    stations = [replace(s, opening_cost=None, site=None) for s in instance.stations]
    recharge = "partial" if seed % 3 else "full"
    return replace(
        instance, stations=stations, travel=Travel(), recharge=recharge, objective="cost"
    )


def day_optimum(network, day, design):
    """The least that the day costs under the design, with the day's weight."""
    instance = network.instance
    usable = network.usable(design.stations)
    stations = [
        replace(station, opening_cost=None, site=None)
        for station, is_usable in zip(instance.stations, usable, strict=True)
        if is_usable
    ]
    if instance.travel.ids is not None:
        instance = replace(instance, travel=_without(instance, stations), stations=stations)
    (kind,) = instance.vehicle_types
    objective = {"vehicles-distance": "distance", "vehicles-cost": "cost"}
    alone = replace(
        instance,
        stations=stations,
        scenarios=instance.scenarios[day : day + 1],
        vehicle_types=[replace(kind, fixed_cost=0, count=design.vehicles)],
        objective=objective.get(instance.objective, instance.objective),
        max_open_stations=None,
    )
    return min((plan.objective for plan in all_plans(alone)), default=math.inf)


def _without(instance, stations):
    travel = instance.travel
    gone = {station.id for station in instance.stations} - {station.id for station in stations}
    kept = [index for index, name in enumerate(travel.ids) if name not in gone]

    def cut(matrix):
        return matrix and [[matrix[row][column] for column in kept] for row in kept]

    ids = [travel.ids[index] for index in kept]
    return replace(travel, ids=ids, distance=cut(travel.distance), time=cut(travel.time))
