"""The same problem in other units."""

from dataclasses import replace
from typing import TypeVar

from evrp_exact.problem import (
    Customer,
    Depot,
    Instance,
    Order,
    Station,
    Travel,
    VehicleType,
    Window,
)
from evrp_exact.problem.travel import Matrix

_Place = TypeVar("_Place", Depot, Customer, Station)


def in_other_units(instance: Instance, *, distance: float, time: float, energy: float) -> Instance:
    """Multiply all distances, times and energies by these factors. Costs stay what they are."""

    def timed(order: Order) -> Order:
        return replace(order, service=_times(order.service, time), window=_span(order.window, time))

    def moved(place: _Place) -> _Place:
        return replace(place, x=_times(place.x, distance), y=_times(place.y, distance))

    return replace(
        instance,
        depot=replace(
            moved(instance.depot),
            window=_span(instance.depot.window, time),
            energy_price=instance.depot.energy_price / energy,
        ),
        customers=tuple(
            replace(moved(c), service=c.service * time, window=_span(c.window, time))
            for c in instance.customers
        ),
        stations=tuple(_station(moved(s), time, energy) for s in instance.stations),
        scenarios=tuple(
            replace(s, customers=tuple(map(timed, s.customers))) for s in instance.scenarios
        ),
        vehicle_types=tuple(_vehicle(kind, distance, energy) for kind in instance.vehicle_types),
        travel=_travel(instance, distance, time),
    )


def _times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def _span(window: Window | None, factor: float) -> Window | None:
    return window and (window[0] * factor, window[1] * factor)


def _matrix(matrix: Matrix | None, factor: float) -> Matrix | None:
    return matrix and tuple(tuple(_times(cell, factor) for cell in row) for row in matrix)


def _station(station: Station, time: float, energy: float) -> Station:
    rate = station.time_per_energy
    return replace(
        station,
        time_per_energy=None if rate is None else rate * time / energy,
        price=_times(station.price, 1 / energy),
        chargers=tuple(
            replace(
                c,
                time_per_energy=c.time_per_energy * time / energy,
                price=_times(c.price, 1 / energy),
            )
            for c in station.chargers
        ),
        stop_time=station.stop_time * time,
        reload_time=_times(station.reload_time, time),
    )


def _vehicle(kind: VehicleType, distance: float, energy: float) -> VehicleType:
    battery = kind.battery and replace(
        kind.battery,
        capacity=kind.battery.capacity * energy,
        consumption=kind.battery.consumption * energy / distance,
        initial=_times(kind.battery.initial, energy),
        reserve=kind.battery.reserve * energy,
    )
    return replace(kind, distance_cost=kind.distance_cost / distance, battery=battery)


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
        distance=_matrix(lengths, distance),
        time=_matrix(travel.time, time),
    )


def _length(instance: Instance, origin: str, target: str) -> float | None:
    leg = instance.leg(origin, target)
    return None if leg is None else leg.distance
