"""Which rule of the shifts or the depots stands in the way, found by solving without it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from evrp_exact.infeasibility.shortages import IsFeasible
from evrp_exact.problem import InputError, Instance

# A field of the vehicle types, the value that lifts it, and what it means if that gives a plan.
_TYPE_RULES: tuple[tuple[str, Any, str], ...] = (
    ("max_duration", None, "max_duration is too short: without it"),
    ("max_distance", None, "max_distance is too short: without it"),
    ("window", None, "the shifts do not fit: without the vehicle types' windows"),
    ("departure", "any", "leaving at the opening makes routes too long: with departure 'any'"),
    ("depots", None, "the vehicle types have too few depots: if each may use all,"),
)


def binding_rules(instance: Instance, is_feasible: IsFeasible) -> Iterator[str]:
    """For an instance that has no plan, each rule without which it has one."""
    for field, lifted, cause in _TYPE_RULES:
        if all(getattr(kind, field) == lifted for kind in instance.vehicle_types):
            continue
        kinds = tuple(replace(kind, **{field: lifted}) for kind in instance.vehicle_types)
        try:
            variant = replace(instance, vehicle_types=kinds)
        except InputError:  # a type's own travel need not reach the other depots
            continue
        if is_feasible(variant):
            yield f"{cause} there is a plan"
    if has_depot_capacity(instance) and is_feasible(with_depots(instance, capacity=None)):
        yield "the depots' capacities are too small: without them there is a plan"


def has_depot_capacity(instance: Instance) -> bool:
    return any(depot.capacity is not None for depot in instance.all_depots)


def with_depots(instance: Instance, **fields: float | None) -> Instance:
    """The instance in which every depot has these fields."""
    changes: dict[str, Any] = fields
    depots = tuple(replace(depot, **changes) for depot in instance.all_depots)
    return (
        replace(instance, depots=depots) if instance.depots else replace(instance, depot=depots[0])
    )
