"""Collects the rows of a file, in which every kind of place has every column."""

import math
from typing import Any

from evrp_exact.problem import (
    Customer,
    Depot,
    InputError,
    Instance,
    Place,
    Station,
    UnsupportedError,
    Window,
)

ALWAYS: Window = (0.0, math.inf)


class Roster:
    """Refuses a value that a depot or a station cannot have, rather than dropping it."""

    def __init__(self) -> None:
        self._customers: list[Customer] = []
        self.stations: list[Station] = []
        self._depot: Depot | None = None
        self._ids: set[str] = set()
        self._opening_hours: list[tuple[str, Window]] = []

    def add_customer(self, customer: Customer) -> None:
        self._register(customer)
        self._customers.append(customer)

    def add_depot(self, depot: Depot, demand: float = 0.0, service: float = 0.0) -> None:
        self._register(depot)
        if self._depot is not None:
            raise UnsupportedError(
                f"several depots are not supported: {self._depot.id!r} and {depot.id!r}"
            )
        _require_idle(f"depot {depot.id!r}", demand, service)
        self._depot = depot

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
        """The instance with these places. Stations must be open whenever the depot is."""
        if self._depot is None:
            raise InputError("no row is a depot")
        opens, closes = self._depot.window or ALWAYS
        for label, window in self._opening_hours:
            if window[0] > opens or window[1] < closes:
                raise UnsupportedError(
                    f"{label}: a window narrower than the depot's is not supported "
                    f"({window[0]:g} to {window[1]:g}, against {opens:g} to {closes:g})"
                )
        customers, stations = tuple(self._customers), tuple(self.stations)
        return Instance(depot=self._depot, customers=customers, stations=stations, **fields)

    def _register(self, place: Place) -> None:
        if place.id in self._ids:
            raise InputError(f"duplicate id {place.id!r}")
        self._ids.add(place.id)


def _require_idle(label: str, demand: float, service: float) -> None:
    for what, value in (("demand", demand), ("service time", service)):
        if value != 0:
            raise UnsupportedError(f"{label}: a {what} ({value:g}) is not supported here")
