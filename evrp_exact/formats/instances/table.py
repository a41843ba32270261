"""A table of locations from a spreadsheet. The vehicle is described beside it."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from evrp_exact.formats.instances.roster import ALWAYS, Roster
from evrp_exact.formats.instances.table_columns import KINDS, columns_of, is_header
from evrp_exact.formats.text.cells import Row, column_key, find_table, require_width
from evrp_exact.formats.text.lines import located, quoted
from evrp_exact.formats.text.numerals import Numerals
from evrp_exact.problem import (
    Battery,
    Customer,
    Depot,
    InputError,
    Instance,
    Station,
    Travel,
    VehicleType,
    Window,
)
from evrp_exact.problem.instance import MAX_LOCATIONS

_CLOCK = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?(?:\s*([ap])m)?", re.IGNORECASE)
_TEXTS = ("id", "type", "at", "site")
_OWNERS = {
    "carrier_cost": ("customer",),
    "price": ("station", "depot"),
    **dict.fromkeys(("time_per_energy", "at"), ("station",)),
    **dict.fromkeys(("opening_cost", "stop_time", "reload_time", "site"), ("station", "reload")),
}


@dataclass(frozen=True)
class VehicleData:
    capacity: float | None = None
    battery: float | None = None
    consumption: float | None = None
    time_per_energy: float | None = None
    speed: float | None = None


def find_rows(text: str) -> Iterator[Row] | None:
    return find_table(text, is_header)


def parse(table: Iterator[Row], name: str, data: VehicleData) -> Instance:
    header, *rows = islice(table, MAX_LOCATIONS + 2)
    if len(rows) > MAX_LOCATIONS:
        raise InputError(f"the table has more locations than the limit of {MAX_LOCATIONS}")
    with located(header.place):
        columns = columns_of(header.cells)
    figures = [index for column, index in columns.items() if column not in _TEXTS]
    numerals = Numerals(row.cells[index] for row in rows for index in figures if row.cells[index:])
    roster, axes = Roster(), ("lat", "lon") if "lat" in columns else ("x", "y")
    for row in rows:
        with located(row.place):
            require_width(row, header)
            cells = {column: row.cells[i] for column, i in columns.items() if row.cells[i]}
            _Location(cells, numerals, data).add_to(roster, row.place, axes)
    return roster.instance(
        name=name,
        vehicle_types=(_vehicle(data, has_chargers=any(s.all_chargers for s in roster.stations)),),
        travel=Travel() if data.speed is None else Travel(speed=data.speed),
    )


def _vehicle(data: VehicleData, *, has_chargers: bool) -> VehicleType:
    if data.battery is not None:
        consumption = 1.0 if data.consumption is None else data.consumption
        return VehicleType("ev", capacity=data.capacity, battery=Battery(data.battery, consumption))
    if has_chargers:
        raise InputError("the table has stations, so give the vehicle's --battery")
    if data.consumption is not None or data.time_per_energy is not None:
        raise InputError("--consumption and --time-per-energy need --battery")
    return VehicleType(capacity=data.capacity)


@dataclass(frozen=True)
class _Location:
    """The filled cells of one row, by column."""

    cells: dict[str, str]
    numerals: Numerals
    data: VehicleData

    def add_to(self, roster: Roster, place: str, axes: tuple[str, str]) -> None:
        kind, name = self._kind(), self.cells.get("id", "")
        point: dict[str, Any] = {axis: self._number(axis) for axis in axes}
        if not self.cells.keys() & {*axes, "at"}:
            raise InputError(f"{kind} {quoted(name)} needs {' and '.join(axes)}")
        demand, service = self._number("demand") or 0.0, self._time("service") or 0.0
        window = self._window()
        if kind == "depot":
            price = self._number("price") or 0.0
            roster.add_depot(
                Depot(name, window=window, energy_price=price, **point), demand, service
            )
        elif kind in ("station", "reload"):
            station = self._station(name, point, charges=kind == "station")
            roster.add_station(station, demand, service, window or ALWAYS, place)
        else:
            cost = self._number("carrier_cost")
            roster.add_customer(
                Customer(
                    name, demand=demand, service=service, window=window, carrier_cost=cost, **point
                )
            )

    def _kind(self) -> str:
        word = self.cells.get("type", "")
        kind = KINDS.get(column_key(word))
        if kind is None:
            raise InputError(
                f"the type must be depot, customer, station or reload, not {quoted(word)}"
            )
        for column, owners in _OWNERS.items():
            foreign = kind not in owners and column in self.cells
            if foreign and (column in _TEXTS or self._time(column)):
                raise InputError(f"{column} is for a {owners[0]}, but this row is a {kind}")
        return kind

    def _station(self, name: str, point: dict[str, Any], *, charges: bool) -> Station:
        if not charges and "reload_time" not in self.cells:
            raise InputError(f"reload {quoted(name)} needs a reload_time")
        return Station(
            name,
            **point,
            time_per_energy=self._rate(name) if charges else None,
            price=self._number("price") if charges else None,
            at=self.cells.get("at"),
            opening_cost=self._number("opening_cost"),
            stop_time=self._time("stop_time") or 0.0,
            reload_time=self._time("reload_time"),
            site=self.cells.get("site"),
        )

    def _rate(self, name: str) -> float:
        own_rate = self._number("time_per_energy")
        rate = self.data.time_per_energy if own_rate is None else own_rate
        if rate is None:
            raise InputError(
                f"station {quoted(name)} needs a charging rate: "
                "give --time-per-energy, or a column time_per_energy"
            )
        return rate

    def _window(self) -> Window | None:
        opens, closes = self._time("opens"), self._time("closes")
        if opens is None and closes is None:
            return None
        return (opens or 0.0, math.inf if closes is None else closes)

    def _number(self, column: str) -> float | None:
        return self.numerals.value(self.cells[column], column) if column in self.cells else None

    def _time(self, column: str) -> float | None:
        """A plain number, or a time on the clock as minutes."""
        clock = _CLOCK.fullmatch(self.cells.get(column, ""))
        if clock is None:
            return self._number(column)
        if self.data.speed is None:
            raise InputError(
                f"{column} {clock[0]!r} is counted in minutes, so give --speed as distance a minute"
            )
        hours = int(clock[1])
        if clock[4]:
            hours = hours % 12 + (12 if clock[4].lower() == "p" else 0)
        return hours * 60 + int(clock[2]) + int(clock[3] or 0) / 60
