"""Robust location-routing instances from EVRPTW ones, after Schiffer and Walther (2017)."""

import math
from dataclasses import replace
from functools import partial
from random import Random

from evrp_exact.formats.conventions import location_form
from evrp_exact.instances._arguments import whole
from evrp_exact.instances.scenarios import draw_scenarios
from evrp_exact.instances.units import in_other_units
from evrp_exact.problem import Battery, Customer, InputError, Instance, Leg, Window

# The figures of that paper and its companion, in km, minutes, kWh and euros a day.
FARTHEST = 120.0
WORKING_DAY = 540.0
CONSUMPTION = 0.76
TIME_PER_ENERGY = 1 / 0.73
VEHICLE_COST = 36.66
STATION_COST = 14.79
DISTANCE_COST = 0.0522


def with_scenarios(
    instance: Instance,
    degree: int = 1,
    *,
    seed: int = 0,
    scenarios: int = 5,
    battery: float | None = None,
) -> Instance:
    """An EVRPTW instance at the paper's scale and costs, with candidates and scenarios.

    Degree 1 varies who orders, degree 2 also how much, and degree 3 also when. `battery` is in
    kWh; by default the range keeps its proportion to the map. Stations charge at the paper's
    rate, unless the source's is faster and a customer may depend on that.
    """
    rng = Random(whole(seed, "seed", 0))
    located = location_form(_at_paper_scale(instance, battery), STATION_COST, rate=None)
    at_paper_rate = _with_rate(located, TIME_PER_ENERGY)
    if located.stations[0].time_per_energy >= TIME_PER_ENERGY or _is_surely_feasible(at_paper_rate):
        located = at_paper_rate
    days = draw_scenarios(located.customers, scenarios, degree, rng, partial(_safe_starts, located))
    return replace(located, scenarios=days, name=f"{instance.name}-degree{degree}-seed{seed}")


def _source_battery(instance: Instance) -> Battery:
    battery = instance.vehicle_types[0].battery
    if instance.scenarios:
        cause = "has scenarios already"
    elif len(instance.vehicle_types) > 1:
        cause = "has several vehicle types"
    elif battery is None or battery.consumption == 0:
        cause = "has no vehicle that uses energy"
    elif len({station.time_per_energy for station in instance.stations}) != 1:
        cause = "has unequal charging rates" if instance.stations else "has no station"
    else:
        return battery
    raise InputError(f"scenarios are made from an EVRPTW instance, but {instance.name!r} {cause}")


def _at_paper_scale(instance: Instance, capacity: float | None) -> Instance:
    """A change of units, which keeps every route feasible, and a fleet of any size."""
    consumption = _source_battery(instance).consumption
    legs = (instance.leg(instance.depot.id, customer.id) for customer in instance.customers)
    farthest = max((leg.distance for leg in legs if leg), default=0.0)
    opens, closes = instance.depot.window or (0.0, math.inf)
    distance = FARTHEST / farthest if farthest else 1.0
    time = WORKING_DAY / (closes - opens) if opens < closes < math.inf else 1.0
    energy = distance * CONSUMPTION / consumption
    scaled = in_other_units(instance, distance=distance, time=time, energy=energy)
    battery = _source_battery(scaled)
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
        starts = _safe_starts(instance, customer)
        if starts is None or starts[0] > closes or starts[1] < opens:
            return False
    return True


def _safe_starts(instance: Instance, customer: Customer) -> Window | None:
    """When service can start on a trip of its own that charges at the customer's site."""
    battery, depot = _source_battery(instance), instance.depot
    out = _way(instance, depot.id, customer.id, battery.start_charge)
    back = _way(instance, customer.id, depot.id, battery.capacity)
    if out is None or back is None:
        return None

    def charging_time(distance: float, charge: float) -> float:
        missing = max(0.0, battery.consumption * distance - charge)
        return instance.stations[0].time_per_energy * missing

    opens, closes = depot.window or (0.0, math.inf)
    earliest = opens + out.time + charging_time(out.distance, battery.start_charge)
    latest = closes - back.time - charging_time(back.distance, battery.capacity) - customer.service
    all_charging = charging_time(out.distance + back.distance, battery.start_charge)
    fits = earliest <= latest and opens + out.time + all_charging + back.time <= closes
    return (earliest, latest) if fits else None


def _way(instance: Instance, origin: str, target: str, charge: float) -> Leg | None:
    """The direct leg if `charge` lasts for it, or else the shortest way through one station."""
    battery = _source_battery(instance)

    def leg_within(energy: float, start: str, end: str) -> Leg | None:
        leg = instance.leg(start, end)
        return leg if leg and battery.consumption * leg.distance <= energy else None

    halves = (
        (leg_within(charge, origin, station.id), leg_within(battery.capacity, station.id, target))
        for station in instance.stations
    )
    ways = (Leg(a.distance + b.distance, a.time + b.time) for a, b in halves if a and b)
    return leg_within(charge, origin, target) or min(ways, default=None)
