"""Collects the rows of a file, in which every kind of place has every column."""

import math
from dataclasses import replace
from itertools import product
from typing import Any

from evrp_exact.problem import (
    Customer,
    Depot,
    InputError,
    Instance,
    Place,
    Station,
    UnsupportedError,
    VehicleType,
    Window,
)

ALWAYS: Window = (0.0, math.inf)


class Roster:
    """Refuses a value that a depot or a station cannot have, rather than dropping it."""

    def __init__(self) -> None:
        self._customers: list[Customer] = []
        self.stations: list[Station] = []
        self.depots: list[Depot] = []
        self._ids: set[str] = set()
        self._opening_hours: list[tuple[str, Window]] = []

    def add_customer(self, customer: Customer) -> None:
        self._register(customer)
        self._customers.append(customer)

    def add_depot(self, depot: Depot, demand: float = 0.0, service: float = 0.0) -> None:
        self._register(depot)
        _require_idle(f"depot {depot.id!r}", demand, service)
        self.depots.append(depot)

    def add_station(
        self, station: Station, demand: float, service: float, window: Window, place: str
    ) -> None:
        self._register(station)
        label = f"station {station.id!r}"
        _require_idle(label, demand, service)
        if not 0 <= window[0] <= window[1]:
            raise InputError(
                f"{label}: window {window[0]:g} to {window[1]:g} is not a span of time"
            )
        self._opening_hours.append((f"{place}: {label}", window))
        self.stations.append(station)

    def instance(self, **fields: Any) -> Instance:  # noqa: ANN401
        """The instance with these places. Stations must be open whenever a depot is."""
        if not self.depots:
            raise InputError("no row is a depot")
        for depot, (label, window) in product(self.depots, self._opening_hours):
            opens, closes = depot.window or ALWAYS
            if window[0] > opens or window[1] < closes:
                raise UnsupportedError(
                    f"{label}: a window narrower than the depot's is not supported "
                    f"({window[0]:g} to {window[1]:g}, against {opens:g} to {closes:g})"
                )
        customers, stations = tuple(self._customers), tuple(self.stations)
        fields |= {"depots": self.depots} if self.depots[1:] else {"depot": self.depots[0]}
        return Instance(customers=customers, stations=stations, **fields)

    def _register(self, place: Place) -> None:
        if place.id in self._ids:
            raise InputError(f"duplicate id {place.id!r}")
        self._ids.add(place.id)


def stationed_at(vehicles: VehicleType, depot: str) -> VehicleType:
    """A count is over all of a type's depots, so a fleet for each depot takes a type for each."""
    return replace(vehicles, id=f"vehicle-{depot}", depots=(depot,))


def _require_idle(label: str, demand: float, service: float) -> None:
    for what, value in (("demand", demand), ("service time", service)):
        if value != 0:
            raise UnsupportedError(f"{label}: a {what} ({value:g}) is not supported here")
