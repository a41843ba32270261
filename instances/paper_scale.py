"""An EVRPTW instance at the scale and costs of Schiffer and Walther (2017)."""

import math
from dataclasses import replace

from evrp_exact.instances.units import in_other_units
from evrp_exact.problem import Battery, Customer, InputError, Instance, Leg, Window
from evrp_exact.problem.conventions import location_form

# The figures of their papers, in km, minutes, kWh and euros a day.
FARTHEST = 120.0
WORKING_DAY = 540.0
CONSUMPTION = 0.76
TIME_PER_ENERGY = 1 / 0.73
VEHICLE_COST = 36.66
STATION_COST = 14.79
DISTANCE_COST = 0.0522


def located_at_paper_scale(instance: Instance, battery: float | None, wanted: str) -> Instance:
    """The ELRP form. `wanted` says in a refusal what was to be made of it."""
    if cause := _unsuitability(instance):
        raise InputError(
            f"{wanted} are made from an EVRPTW instance, but {instance.name!r} {cause}"
        )
    located = location_form(_at_paper_scale(instance, battery), STATION_COST, rate=None)
    at_paper_rate = _with_rate(located, TIME_PER_ENERGY)
    is_safe = _rate(located) >= TIME_PER_ENERGY or _is_surely_feasible(at_paper_rate)
    return at_paper_rate if is_safe else located


def _unsuitability(instance: Instance) -> str | None:
    battery, stations = _battery(instance), instance.stations
    depot, kind = instance.all_depots[0], instance.vehicle_types[0]
    causes = {
        "has scenarios already": bool(instance.scenarios),
        "has several vehicle types": len(instance.vehicle_types) > 1,
        "has no vehicle that uses energy": battery.consumption == 0,
        "has no station": not stations,
        "has reloading stations": any(station.reloads for station in stations),
        "has charger types": any(station.chargers for station in stations),
        "has unequal charging rates": len({station.time_per_energy for station in stations}) > 1,
        "has stations with a price": any(station.price is not None for station in stations),
        "has stop times": any(station.stop_time for station in stations),
        "has a battery reserve": battery.reserve > 0,
        "has several depots": len(instance.all_depots) > 1,
        "has a candidate depot": depot.is_candidate,
        "has a depot with a capacity": depot.capacity is not None,
        "has a vehicle type with a window": kind.window is not None,
        "has a max_duration": kind.max_duration is not None,
        "has a max_distance": kind.max_distance is not None,
        "has a cost of time or load": any((kind.time_cost, kind.driving_cost, kind.load_cost)),
        "has a vehicle type with its own travel": kind.travel is not None,
        "has tolls": instance.travel.cost is not None,
        "has alternative roads": bool(instance.travel.alternatives),
        "has a taper": any(station.taper for station in stations),
        "has a load_consumption": battery.load_consumption > 0,
        "has an energy matrix": instance.travel.energy is not None,
        "has periods": bool(instance.travel.periods),
        "has shipments": bool(instance.shipments),
        "has a speed_range": kind.speed_range is not None,
        "has a drag_cost or a fuel": bool(kind.drag_cost or kind.fuel),
    }
    return next((cause for cause, holds in causes.items() if holds), None)


def _battery(instance: Instance) -> Battery:
    return instance.vehicle_types[0].battery or Battery(capacity=0, consumption=0)


def _rate(instance: Instance) -> float:
    return instance.stations[0].all_chargers[0].time_per_energy


def _at_paper_scale(instance: Instance, capacity: float | None) -> Instance:
    """A change of units, which keeps every route feasible, and a fleet of any size."""
    consumption, (depot,) = _battery(instance).consumption, instance.all_depots
    legs = (instance.leg(depot.id, customer.id) for customer in instance.customers)
    farthest = max((leg.distance for leg in legs if leg), default=0.0)
    opens, closes = depot.window or (0.0, math.inf)
    distance = FARTHEST / farthest if farthest else 1.0
    time = WORKING_DAY / (closes - opens) if opens < closes < math.inf else 1.0
    energy = distance * CONSUMPTION / consumption
    scaled = in_other_units(instance, distance=distance, time=time, energy=energy)
    battery = _battery(scaled)
    vehicle = replace(
        scaled.vehicle_types[0],
        count=None,
        fixed_cost=VEHICLE_COST,
        distance_cost=DISTANCE_COST,
        battery=Battery(battery.capacity, CONSUMPTION, initial=battery.initial)
        if capacity is None
        else Battery(capacity, CONSUMPTION),
    )
    return replace(scaled, vehicle_types=(vehicle,), max_vehicles=None, max_open_stations=None)


def _with_rate(instance: Instance, time_per_energy: float) -> Instance:
    stations = tuple(replace(s, time_per_energy=time_per_energy) for s in instance.stations)
    return replace(instance, stations=stations)


def _is_surely_feasible(instance: Instance) -> bool:
    for customer in instance.customers:
        opens, closes = customer.window or (0.0, math.inf)
        starts = safe_starts(instance, customer)
        if starts is None or starts[0] > closes or starts[1] < opens:
            return False
    return True


def safe_starts(instance: Instance, customer: Customer) -> Window | None:
    """When service can start on a trip of its own that charges at the customer's site."""
    battery, (depot,) = _battery(instance), instance.all_depots
    out = _way(instance, depot.id, customer.id, battery.start_charge)
    back = _way(instance, customer.id, depot.id, battery.capacity)
    if out is None or back is None:
        return None

    def charging_time(distance: float, charge: float) -> float:
        missing = max(0.0, battery.consumption * distance - charge)
        return _rate(instance) * missing

    opens, closes = depot.window or (0.0, math.inf)
    earliest = opens + out.time + charging_time(out.distance, battery.start_charge)
    latest = closes - back.time - charging_time(back.distance, battery.capacity) - customer.service
    all_charging = charging_time(out.distance + back.distance, battery.start_charge)
    fits = earliest <= latest and opens + out.time + all_charging + back.time <= closes
    return (earliest, latest) if fits else None


def _way(instance: Instance, origin: str, target: str, charge: float) -> Leg | None:
    """The direct leg if `charge` lasts for it, or else the shortest way through one station."""
    battery = _battery(instance)

    def leg_within(energy: float, start: str, end: str) -> Leg | None:
        leg = instance.leg(start, end)
        return leg if leg and battery.consumption * leg.distance <= energy else None

    halves = (
        (leg_within(charge, origin, station.id), leg_within(battery.capacity, station.id, target))
        for station in instance.stations
    )
    ways = (Leg(a.distance + b.distance, a.time + b.time) for a, b in halves if a and b)
    return leg_within(charge, origin, target) or min(ways, default=None)
