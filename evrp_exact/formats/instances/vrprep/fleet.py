"""The vehicle profiles."""

from dataclasses import replace
from typing import NamedTuple

from evrp_exact.formats.instances.vrprep.charging import Curve, battery_of
from evrp_exact.formats.instances.vrprep.figures import Figures
from evrp_exact.formats.text.lines import located
from evrp_exact.formats.text.numerals import whole_number
from evrp_exact.formats.text.xml_text import Element
from evrp_exact.problem import InputError, Objective, Travel, UnsupportedError, VehicleType

_COSTS = ("fix_cost", "cost_x_distance", "cost_x_time")


class Fleet(NamedTuple):
    vehicle_types: tuple[VehicleType, ...]
    depots: set[str]
    travel: Travel
    curves: dict[str, Curve]  # by the type of station
    objective: Objective


def fleet_of(fleet: Element, travel: Travel, figures: Figures) -> Fleet:
    profiles = fleet.all("vehicle_profile") or [fleet.one("vehicle_profile")]
    batteries = [battery_of(profile, figures) for profile in profiles]
    curves = [functions for battery, functions in batteries if battery]
    if any(other != curves[0] for other in curves):
        raise UnsupportedError(
            f"{fleet.place}: charging functions that differ by vehicle profile are not supported"
        )
    has_costs = bool(travel.cost) or any(p.optional(name) for p in profiles for name in _COSTS)
    kinds = [_vehicle_type(profile, travel, figures) for profile in profiles]
    depots = {depot for kind in kinds for depot in kind.depots or ()}
    shared = kinds[0].travel or travel
    for index, (kind, (battery, _)) in enumerate(zip(kinds, batteries, strict=True)):
        if curves and not has_costs:
            # Montoya's objective, which his files do not state.
            kind = replace(kind, distance_cost=0, time_cost=1, unpaid_service=True)
        kinds[index] = replace(
            kind,
            id=kind.id if kinds[1:] else "ev" if battery else "vehicle",
            battery=battery,
            depots=None if set(kind.depots or ()) == depots else kind.depots,
            travel=None if kind.travel == shared else kind.travel,
        )
    objective: Objective = "cost" if has_costs or curves else "distance"
    return Fleet(tuple(kinds), depots, shared, curves[0] if curves else {}, objective)


def _vehicle_type(profile: Element, travel: Travel, figures: Figures) -> VehicleType:
    fixed, by_distance, by_time = (figures.optional(profile, name) for name in _COSTS)
    if by_distance is None:
        by_distance = float(by_time is None and travel.cost is None)
    capacity, duration, distance, speed = (
        figures.optional(profile, name)
        for name in ("capacity", "max_travel_time", "max_travel_distance", "speed_factor")
    )
    kind, number = profile.attribute("type", "0"), profile.attribute("number", "")
    depots = _depots(profile)
    with located(profile.place):
        if speed not in (None, 1) and travel.time:
            raise UnsupportedError("a speed_factor on links with a travel_time is not supported")
        return VehicleType(
            f"type-{kind}",
            count=whole_number(number, "the number of vehicles") if number else None,
            capacity=capacity,
            fixed_cost=fixed or 0.0,
            distance_cost=by_distance,
            time_cost=by_time or 0.0,
            max_duration=duration,
            max_distance=distance,
            depots=depots,
            travel=travel if speed is None else replace(travel, speed=speed),
        )


def _depots(profile: Element) -> tuple[str, ...]:
    for name in ("departure_from_any_node", "arrival_at_any_node"):
        if element := profile.optional(name):
            raise UnsupportedError(f"{element.place}: <{name}> is not supported")
    starts, ends = ([e.text for e in profile.all(f"{e}_node")] for e in ("departure", "arrival"))
    if not (starts and ends):
        raise InputError(
            f"{profile.place}: <vehicle_profile> needs a <departure_node> and an <arrival_node>"
        )
    if set(starts) != set(ends):
        raise UnsupportedError(
            f"{profile.place}: an <arrival_node> other than the <departure_node> is not supported"
        )
    return tuple(dict.fromkeys(starts))
