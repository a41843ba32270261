"""The same problem in other units."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from evrp_exact.problem import Instance, Travel

Conversion = Callable[[Any], Any]


def in_other_units(instance: Instance, *, distance: float, time: float, energy: float) -> Instance:
    """Multiply all distances, times and energies by these factors. Costs stay what they are."""
    length, duration, charge = _times(distance), _times(time), _times(energy)
    place = {"x": length, "y": length}
    timed = {"service": duration, "window": duration}
    charger = {"time_per_energy": _times(time, per=energy), "price": _times(1 / energy)}
    battery = _fields(
        capacity=charge, initial=charge, reserve=charge, consumption=_times(energy, per=distance)
    )
    convert = _fields(
        depot=_fields(**place, window=duration, energy_price=_times(1, per=energy)),
        customers=_fields(**place, **timed),
        stations=_fields(
            **place,
            **charger,
            chargers=_fields(**charger),
            stop_time=duration,
            reload_time=duration,
        ),
        scenarios=_fields(customers=_fields(**timed)),
        vehicle_types=_fields(distance_cost=_times(1, per=distance), battery=battery),
        travel=lambda _: _travel(instance, distance, time),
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


def _travel(instance: Instance, distance: float, time: float) -> Travel:
    travel = instance.travel
    ids, lengths = travel.ids, travel.distance
    if travel.rounding != "none":
        # Rounding in the new units would give other lengths, so the old ones are written out.
        ids = ids or tuple(name for name in instance.places if instance.site(name).id == name)
        rows = lengths or [[_length(instance, a, b) for b in ids] for a in ids]
        lengths = tuple(tuple(cell and travel.rounded(cell) for cell in row) for row in rows)
    return Travel(
        speed=travel.speed * distance / time,
        ids=ids,
        distance=_each(_times(distance), lengths),
        time=_each(_times(time), travel.time),
    )


def _length(instance: Instance, origin: str, target: str) -> float | None:
    leg = instance.leg(origin, target)
    return None if leg is None else leg.distance
