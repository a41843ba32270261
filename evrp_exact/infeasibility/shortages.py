"""Which limit on vehicles or stations is too tight, found by solving with the limits raised."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from evrp_exact.infeasibility.obstacles import bases
from evrp_exact.problem import Day, Instance
from evrp_exact.problem.instance import tolerance_of
from evrp_exact.problem.wording import counted, named, number

IsFeasible = Callable[[Instance], bool | None]
Raised = Callable[[int | None], Instance]  # the instance with a limit raised by so much, or lifted


def without_limits(instance: Instance) -> Instance:
    return _shared_sites(_more_stations(_any_fleet(instance), None))


def overload(instance: Instance, day: Day) -> Iterator[str]:
    """The demand that is too much for the fleet, or for the depots."""
    demand = math.fsum(c.demand for c in day.customers if c.carrier_cost is None)
    usable = {depot.id: depot.capacity for _, depot in bases(instance)}
    depots = [math.inf if capacity is None else capacity for capacity in usable.values()]
    vehicles = _largest_vehicles(instance, day)
    for capacities, subject in (
        (vehicles, f"the fleet of {counted(len(vehicles), 'vehicle')} carries"),
        (depots, f"{named('depot', usable)} can supply"),
    ):
        capacity = sum(capacities)
        if demand > capacity * (1 + 1e-12) + sum(map(tolerance_of(instance).on_amount, capacities)):
            yield (
                f"the demand that must go by vehicle is {number(demand)}, "
                f"but {subject} at most {number(capacity)}"
            )


def _largest_vehicles(instance: Instance, day: Day) -> list[float]:
    """What each can deliver, which has no limit if it can reload."""
    if any(station.reloads for station in instance.stations):
        return [math.inf]
    return sorted(
        (
            math.inf if kind.capacity is None else kind.capacity
            for kind in instance.vehicle_types
            for _ in range(len(day.customers))[: kind.count]
        ),
        reverse=True,
    )[: instance.max_vehicles]


def shortages(instance: Instance, is_feasible: IsFeasible) -> list[str]:
    """The reasons for an instance that has no plan, but has one without its limits."""
    reasons = [*_too_few_vehicles(instance, is_feasible), *_too_few_stations(instance, is_feasible)]
    if (shared := _shared_sites(instance)) != instance and is_feasible(shared):
        reasons.append("one station a site is too few: with several on a site there is a plan")
    return reasons or [
        "the limits on vehicles and open stations are too tight: without them there is a plan"
    ]


def _too_few_vehicles(instance: Instance, is_feasible: IsFeasible) -> list[str]:
    limits = [kind.count for kind in instance.vehicle_types] + [instance.max_vehicles]
    if all(limit is None for limit in limits) or not is_feasible(_any_fleet(instance)):
        return []
    reasons = []
    if len(instance.vehicle_types) == 1:
        size = min(limit for limit in limits if limit is not None)
        one_limit = replace(_any_fleet(instance), max_vehicles=size)
        if short := _min_raise(partial(_larger_fleet, one_limit), is_feasible):
            need = counted(size + short, "vehicle")
            reasons.append(f"the fleet is {short} short: a plan needs {need}, not {size}")
    else:
        reasons += _mixed_fleet_remedies(instance, is_feasible)
    return reasons or ["the fleet is too small: with more vehicles there is a plan"]


def _mixed_fleet_remedies(instance: Instance, is_feasible: IsFeasible) -> Iterator[str]:
    most = instance.max_vehicles
    if most is not None and (short := _shortfall(partial(_larger_fleet, instance), is_feasible)):
        need = counted(most + short, "vehicle")
        yield f"the fleet is {short} short: a plan needs {need}, but max_vehicles is {most}"
    for index, kind in enumerate(instance.vehicle_types):
        raised = partial(_more_of_type, instance, index)
        if kind.count is not None and (short := _shortfall(raised, is_feasible)):
            yield (
                f"the fleet is too small: with {counted(kind.count + short, 'vehicle')} of type "
                f"{kind.id} instead of {kind.count} there is a plan"
            )


def _too_few_stations(instance: Instance, is_feasible: IsFeasible) -> Iterator[str]:
    most, raised = instance.max_open_stations, partial(_more_stations, instance)
    if most is None or not is_feasible(raised(None)):
        return
    if short := _min_raise(raised, is_feasible):
        need = counted(most + short, "station")
        yield f"too few stations are allowed: a plan must open {need}, but the limit is {most}"
    else:
        yield f"too few stations are allowed: with more than {most} there is a plan"


def _shortfall(raised: Raised, is_feasible: IsFeasible) -> int | None:
    return _min_raise(raised, is_feasible) if is_feasible(raised(None)) else None


def _min_raise(raised: Raised, is_feasible: IsFeasible) -> int | None:
    """The least raise that gives a plan, given that some does. None if the time runs out."""
    too_little, enough = 0, None
    while enough is None or enough - too_little > 1:
        trial = 2 * too_little + 1 if enough is None else (too_little + enough) // 2
        answer = is_feasible(raised(trial))
        if answer is None:
            return None
        too_little, enough = (too_little, trial) if answer else (trial, enough)
    return enough


def _plus(limit: int | None, extra: int | None) -> int | None:
    return None if limit is None or extra is None else limit + extra


def _any_fleet(instance: Instance) -> Instance:
    kinds = tuple(replace(kind, count=None) for kind in instance.vehicle_types)
    return replace(instance, vehicle_types=kinds, max_vehicles=None)


def _shared_sites(instance: Instance) -> Instance:
    if all(station.site is None for station in instance.stations):
        return instance
    return replace(instance, stations=tuple(replace(s, site=None) for s in instance.stations))


def _larger_fleet(instance: Instance, extra: int | None) -> Instance:
    return replace(instance, max_vehicles=_plus(instance.max_vehicles, extra))


def _more_of_type(instance: Instance, index: int, extra: int | None) -> Instance:
    kinds = list(instance.vehicle_types)
    kinds[index] = replace(kinds[index], count=_plus(kinds[index].count, extra))
    return replace(instance, vehicle_types=tuple(kinds))


def _more_stations(instance: Instance, extra: int | None) -> Instance:
    return replace(instance, max_open_stations=_plus(instance.max_open_stations, extra))
