"""Which rule stands in the way, found by solving without it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from evrp_exact.infeasibility.shortages import IsFeasible
from evrp_exact.problem import Consistency, InputError, Instance
from evrp_exact.problem.conventions import changed_travels
from evrp_exact.problem.route_rule import without_route_rule


def _in_types(instance: Instance, **fields: Any) -> Instance:  # noqa: ANN401
    kinds = tuple(replace(kind, **fields) for kind in instance.vehicle_types)
    return replace(instance, vehicle_types=kinds) if kinds != instance.vehicle_types else instance


def _in_travels(instance: Instance, **fields: Any) -> Instance:  # noqa: ANN401
    travels = [instance.travel, *map(instance.travel_of, instance.vehicle_types)]
    if not any(getattr(travel, name) for travel in travels for name in fields):
        return instance
    return replace(instance, **changed_travels(instance, partial(replace, **fields)))


def _without_taper(instance: Instance) -> Instance:
    stations = tuple(
        replace(station, taper=(), chargers=tuple(replace(c, taper=()) for c in station.chargers))
        for station in instance.stations
    )
    return replace(instance, stations=stations)


def _without_load_energy(instance: Instance) -> Instance:
    instance = _in_travels(instance, energy_per_load=None)
    kinds = tuple(
        replace(kind, battery=kind.battery and replace(kind.battery, load_consumption=0.0))
        for kind in instance.vehicle_types
    )
    return replace(instance, vehicle_types=kinds)


# What it means if lifting a rule gives a plan, and how to lift it.
_RULES: dict[str, Callable[[Instance], Instance]] = {
    "max_duration is too short: without it": partial(_in_types, max_duration=None),
    "max_distance is too short: without it": partial(_in_types, max_distance=None),
    "the shifts do not fit: without the vehicle types' windows": partial(_in_types, window=None),
    "leaving at the opening makes routes too long: with departure 'any'": partial(
        _in_types, departure="any"
    ),
    "the vehicle types have too few depots: if each may use all,": partial(_in_types, depots=None),
    "charging slows down too much: without taper": _without_taper,
    "the load takes too much energy: without load_consumption": _without_load_energy,
    "the slopes take too much energy: with distances in place of the energy matrices": partial(
        _in_travels, energy=None, energy_per_load=None
    ),
    "the traffic is too slow: without periods": partial(_in_travels, periods=()),
    "the highest speed is too low: at the travel's own times": partial(_in_types, speed_range=None),
    "the shipments do not fit: with their ends as ordinary customers": partial(
        replace, shipments=()
    ),
    "the route_rule forbids too much: without it": without_route_rule,
}


def binding_rules(instance: Instance, is_feasible: IsFeasible) -> Iterator[str]:
    """For an instance that has no plan, each rule without which it has one."""
    for cause, lifted in _RULES.items():
        try:
            variant = lifted(instance)
        except InputError:  # a type's own travel need not reach the other depots
            continue
        if variant != instance and is_feasible(variant):
            yield f"{cause} there is a plan"
    if has_depot_capacity(instance) and is_feasible(with_depots(instance, capacity=None)):
        yield "the depots' capacities are too small: without them there is a plan"
    has_spread = instance.arrival_spread is not None
    if has_spread and is_feasible(replace(instance, consistency=Consistency())):
        yield "the arrival_spread cannot be kept: without it there is a plan"
    elif instance.consistency and is_feasible(replace(instance, consistency=None)):
        yield "consistency cannot be kept: without it there is a plan"


def has_depot_capacity(instance: Instance) -> bool:
    return any(depot.capacity is not None for depot in instance.all_depots)


def with_depots(instance: Instance, **fields: float | None) -> Instance:
    """The instance in which every depot has these fields."""
    changes: dict[str, Any] = fields
    depots = tuple(replace(depot, **changes) for depot in instance.all_depots)
    return (
        replace(instance, depots=depots) if instance.depots else replace(instance, depot=depots[0])
    )
