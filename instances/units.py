"""The same problem in other units."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from evrp_exact.problem import Instance, Travel, VehicleType
from evrp_exact.problem.travel import Matrix

Conversion = Callable[[Any], Any]


def in_other_units(instance: Instance, *, distance: float, time: float, energy: float) -> Instance:
    """Multiply all distances, times and energies by these factors. Costs and loads stay."""
    length, duration, charge = _times(distance), _times(time), _times(energy)
    place = {"x": length, "y": length}
    timed = {"service": duration, "window": duration}
    charger = {"time_per_energy": _times(time, per=energy), "price": _times(1 / energy)}
    rates = dict.fromkeys(("consumption", "load_consumption"), _times(energy, per=distance))
    battery = _fields(capacity=charge, initial=charge, reserve=charge, **rates)
    depot = _fields(**place, window=duration, energy_price=_times(1, per=energy))
    vehicle = _fields(
        distance_cost=_times(1, per=distance),
        load_cost=_times(1, per=distance),
        driving_cost=_times(1, per=time),
        time_cost=_times(1, per=time),
        speed_range=_times(distance, per=time),
        drag_cost=_times(time**2, per=distance**3),
        window=duration,
        max_duration=duration,
        max_distance=length,
        battery=battery,
    )
    convert = _fields(
        depot=depot,
        depots=depot,
        customers=_fields(**place, **timed),
        stations=_fields(
            **place,
            **charger,
            chargers=_fields(**charger),
            stop_time=duration,
            reload_time=duration,
        ),
        scenarios=_fields(customers=_fields(**timed)),
        consistency=_fields(arrival_spread=duration),
        vehicle_types=lambda kind: replace(
            vehicle(kind), travel=kind.travel and _travel(instance, kind, distance, time)
        ),
        travel=lambda _: _travel(instance, None, distance, time),
    )
    converted: Instance = convert(instance)
    return converted


def _times(factor: float, per: float = 1) -> Conversion:
    return lambda value: value * factor / per


def _fields(**conversions: Conversion) -> Conversion:
    """The conversion of a dataclass, from those of its fields."""
    return lambda thing: replace(
        thing, **{name: _each(how, getattr(thing, name)) for name, how in conversions.items()}
    )


def _each(convert: Conversion, value: object) -> Any:  # noqa: ANN401
    """Converts a value, or every item of a tuple. None stays None."""
    if isinstance(value, tuple):
        return tuple(_each(convert, item) for item in value)
    return None if value is None else convert(value)


def _travel(instance: Instance, kind: VehicleType | None, distance: float, time: float) -> Travel:
    travel = instance.travel_of(kind)
    if travel.rounding != "none":
        # Rounding in the new units would give other lengths, so the old ones are written out.
        travel = _written_out(instance, kind)
    matrices = {"distance": _times(distance), "time": _times(time)}
    # Degrees cannot be scaled, so on the globe the detour carries the unit.
    by_degrees = travel.ids is None and any(p.lat is not None for p in instance.places.values())
    convert = _fields(
        **matrices,
        alternatives=_fields(**matrices),
        # They stand in for the distance, and the battery's rates turn that into energy.
        energy=_times(distance),
        energy_per_load=_times(distance),
        periods=_fields(from_=_times(time)),
        speed=_times(distance, per=time),
        detour=_times(distance if by_degrees else 1),
    )
    converted: Travel = convert(travel)
    return converted


def _written_out(instance: Instance, kind: VehicleType | None) -> Travel:
    travel = instance.travel_of(kind)

    def rounded(matrix: Matrix | None) -> Matrix:
        lengths: Matrix = _each(travel.rounded, matrix)
        return lengths

    if travel.ids is not None:
        others = tuple(replace(a, distance=rounded(a.distance)) for a in travel.alternatives)
        return replace(
            travel, rounding="none", distance=rounded(travel.distance), alternatives=others
        )
    ids = tuple(name for name in instance.places if instance.site(name).id == name)
    rows = tuple(tuple(instance.roads(a, b, kind)[0].distance for b in ids) for a in ids)
    return replace(travel, rounding="none", detour=1.0, ids=ids, distance=rows)
