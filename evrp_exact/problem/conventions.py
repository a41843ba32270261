"""An instance under other conventions than those of its file."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product, starmap
from typing import Any

from evrp_exact.problem._checks import checked_number, require_choice
from evrp_exact.problem.consistency import Consistency
from evrp_exact.problem.errors import InputError
from evrp_exact.problem.fleet import VehicleType
from evrp_exact.problem.instance import Instance
from evrp_exact.problem.places import Depot, Station, Window
from evrp_exact.problem.travel import Alternative, Matrix, Period, Rounding, Travel

# Figliozzi's speeds in five equal parts of the day, as in Table 2.3 of Erdelić (2021).
SPEED_PROFILES = {
    f"{shape}{level}": tuple((1.0, middle, fast)[speed] for speed in pattern)
    for shape, pattern in {
        "A": (0, 2, 1, 2, 0),
        "B": (2, 0, 1, 0, 2),
        "C": (2, 2, 1, 0, 0),
        "D": (0, 0, 1, 2, 2),
    }.items()
    for level, (middle, fast) in {1: (1.05, 1.6), 2: (1.5, 2.0), 3: (1.75, 2.5)}.items()
}


def with_convention(instance: Instance, rounding: Rounding | None, **rules: object) -> Instance:
    """The instance with this rounding and these fields. None keeps what the file says."""
    stated: dict[str, Any] = {name: rule for name, rule in rules.items() if rule is not None}
    if rounding is not None:
        stated |= changed_travels(instance, lambda travel: replace(travel, rounding=rounding))
    return replace(instance, **stated)


def changed_travels(instance: Instance, change: Callable[[Travel], Travel]) -> dict[str, Any]:
    """The fields of the instance after a change to its travel, and to each vehicle type's own."""
    fleet = tuple(
        replace(kind, travel=change(kind.travel)) if kind.travel else kind
        for kind in instance.vehicle_types
    )
    return {"travel": change(instance.travel), "vehicle_types": fleet}


def over_rows(travel: Travel, rows: Sequence[int], ids: tuple[str, ...]) -> Travel:
    """The travel whose `ids` have these rows and columns of every matrix. A row may recur."""

    def picked(matrix: Matrix, on_site: float = 0.0) -> Matrix:
        return tuple(tuple(on_site if a == b else matrix[a][b] for b in rows) for a in rows)

    def matrices(road: Travel | Alternative) -> dict[str, Any]:
        names = ("distance", "time", "cost", "energy", "energy_per_load")
        return {name: picked(cells) for name in names if (cells := getattr(road, name, None))}

    periods = tuple(
        period
        if isinstance(period.factor, float)
        else replace(period, factor=picked(period.factor, 1.0))
        for period in travel.periods
    )
    others = tuple(Alternative(**matrices(road)) for road in travel.alternatives)
    return replace(travel, ids=ids, alternatives=others, periods=periods, **matrices(travel))


def with_speed_profile(instance: Instance, profile: str) -> Instance:
    """Five equal periods, from the first opening of a depot to the last closing."""
    name = profile.upper() if isinstance(profile, str) else profile
    require_choice(name, "the speed profile", tuple(SPEED_PROFILES))
    if any(instance.travel_of(kind).periods for kind in instance.vehicle_types):
        raise InputError("--speed-profile does not apply: the instance has periods already")
    if any(kind.speed_range for kind in instance.vehicle_types):
        raise InputError("--speed-profile does not apply: the vehicles have a speed_range")
    opens, closes = _horizon(instance)
    if not opens < closes < math.inf:
        cause = "never closes" if closes == math.inf else "closes as it opens"
        raise InputError(f"--speed-profile divides the depot's window, but the depot {cause}")
    periods = _periods(name, opens, closes)
    return replace(instance, **changed_travels(instance, lambda t: replace(t, periods=periods)))


def speed_profile_of(instance: Instance) -> str | None:
    """The name of the profile that all its vehicles follow, if there is one."""
    opens, closes = _horizon(instance)
    travels = [instance.travel_of(kind) for kind in instance.vehicle_types]
    for name in SPEED_PROFILES if closes < math.inf else ():
        if all(travel.periods == _periods(name, opens, closes) for travel in travels):
            return name
    return None


def _horizon(instance: Instance) -> Window:
    windows = [depot.window or (0.0, math.inf) for depot in instance.all_depots]
    return min(opens for opens, _ in windows), max(closes for _, closes in windows)


def _periods(profile: str, opens: float, closes: float) -> tuple[Period, ...]:
    factors = SPEED_PROFILES[profile]
    return tuple(
        Period(opens + (closes - opens) * part / len(factors), factor)
        for part, factor in enumerate(factors)
    )


def with_vehicle_cost(instance: Instance, cost: float) -> Instance:
    if not instance.has_costs:
        raise InputError(
            f"a vehicle cost has no effect under the objective {instance.objective!r}; "
            "add --locate or --objective cost"
        )
    cost = checked_number(cost, "the vehicle cost")
    fleet = tuple(replace(kind, fixed_cost=cost) for kind in instance.vehicle_types)
    return replace(instance, vehicle_types=fleet)


def with_reserve(instance: Instance, reserve: float) -> Instance:
    if not any(kind.battery for kind in instance.vehicle_types):
        raise InputError("--reserve needs a vehicle with a battery")
    fleet = tuple(
        replace(kind, battery=replace(kind.battery, reserve=reserve)) if kind.battery else kind
        for kind in instance.vehicle_types
    )
    return replace(instance, vehicle_types=fleet)


def with_stop_time(instance: Instance, stop_time: float) -> Instance:
    if not instance.stations:
        raise InputError("--stop-time needs a station")
    time = checked_number(stop_time, "the stop time")
    stations = tuple(replace(station, stop_time=time) for station in instance.stations)
    return replace(instance, stations=stations)


def with_arrival_spread(instance: Instance, spread: float) -> Instance:
    """Under consistency. An infinite spread is none."""
    if not instance.scenarios:
        raise InputError("--arrival-spread needs an instance with scenarios, which are its days")
    return replace(instance, consistency=Consistency(None if spread == math.inf else spread))


def location_form(instance: Instance, station_cost: float, rate: float | None) -> Instance:
    """The ELRP in which all sites are candidates, but for a station at a depot.

    New stations charge at `rate` or, without it, like those of the instance.
    """
    cost = checked_number(station_cost, "the station cost")
    model = _common_equipment(instance) if rate is None else Station("new", time_per_energy=rate)
    stations = [
        replace(station, opening_cost=None if _stands_at_depot(instance, station) else cost)
        for station in instance.stations
    ]
    equipped = {station.at for station in stations}
    stations += [
        replace(model, id=f"at-{customer.id}", at=customer.id, opening_cost=cost)
        for customer in instance.customers
        if customer.id not in equipped
    ]
    return replace(instance, stations=tuple(stations), recharge="partial", objective="cost")


def _common_equipment(instance: Instance) -> Station:
    """A station without a place, which charges as all those of the instance do."""
    kinds = {
        Station(
            "new",
            time_per_energy=s.time_per_energy,
            price=s.price,
            chargers=s.chargers,
            taper=s.taper,
            stop_time=s.stop_time,
        )
        for s in instance.stations
        if s.all_chargers
    }
    if len(kinds) != 1:
        found = "they do not all charge alike" if kinds else "it has no station that charges"
        raise InputError(f"--locate equips new sites like the file's stations, but {found}")
    return kinds.pop()


def _stands_at_depot(instance: Instance, station: Station) -> bool:
    if station.site is not None:
        # It competes with others for its site, so it cannot stand already.
        return False

    def is_at(depot: Depot, kind: VehicleType) -> bool:
        if instance.travel_of(kind).distance is None:
            return all(getattr(station, a) == getattr(depot, a) for a in ("x", "y", "lat", "lon"))
        there, back = (depot.id, station.id, kind), (station.id, depot.id, kind)
        return instance.leg(*there) == instance.leg(*back) == (0, 0)

    return any(starmap(is_at, product(instance.all_depots, instance.vehicle_types)))
