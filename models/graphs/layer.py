"""The graph of one day and vehicle type, with named vertices and arcs."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

from evrp_exact.network.arrays import DEPOT, NONE
from evrp_exact.network.network import Network
from evrp_exact.network.vehicle_class import Charger, VehicleClass
from evrp_exact.network.visits import Stops

Key = TypeVar("Key", bound=Hashable)
Link = tuple[str, str]


class Slot(NamedTuple):
    """A way to use a station, which the vehicles of one day together take once at most."""

    role: str
    customer: int = 0
    repeat: int = 1


NO_SLOT = Slot("")


@dataclass(eq=False, slots=True, kw_only=True)
class Vertex:
    """A stop that one route at most makes, or an end of the depot.

    Times count from the depot's opening, and `opens` and `closes` bound the start of service.
    """

    name: str
    visit: int = 0  # its number in a IndexedRoute
    customer: int = 0  # the node that it serves, or 0
    after: int = 0  # the customer served last on leaving it, where that is known
    station: int = -1  # the one that it uses, counted from 0
    slot: Slot = NO_SLOT
    rates: tuple[Charger, ...] = ()  # of its chargers, fastest first
    plug_time: float = 0.0  # from arrival until charging can start
    reloads: bool = False
    after_reload: bool = False  # whether it is at or after a reload in its gap
    opens: float = 0.0
    closes: float = math.inf
    service: float = 0.0
    demand: float = 0.0
    min_charge: float = 0.0  # on arrival
    max_charge: float = 0.0  # on leaving

    @classmethod
    def at(
        cls, vehicle: VehicleClass, stops: Stops, row: int, name: str, **more: object
    ) -> "Vertex":
        """The vertex for a row of stops, with all chargers of its station."""
        station, customer = int(stops.station[row]), int(stops.customer[row])
        vertex = cls(
            name=name,
            visit=int(stops.visit[row]),
            customer=0 if customer == NONE else customer,
            station=station,
            rates=vehicle.stations[station].chargers if stops.charges[row] else (),
            plug_time=float(stops.plug_time[row]),
            reloads=bool(stops.reloads[row]),
            opens=max(0.0, float(stops.opens[row])),
            closes=float(stops.closes[row]),
            service=float(stops.service[row]),
            demand=float(stops.demand[row]),
        )
        return replace(vertex, **more)  # type: ignore[arg-type]

    @property
    def charges(self) -> bool:
        return bool(self.rates)

    @property
    def ready(self) -> float:
        return self.opens + self.service

    @property
    def latest_departure(self) -> float:
        """Only charging is a reason to stay after service."""
        return math.inf if self.charges else self.closes + self.service


@dataclass(eq=False, slots=True, kw_only=True)
class Arc:
    """A direct route, or one through a chain of stations. `time` is for all but charging."""

    tail: Vertex
    head: Vertex
    distance: float
    cost: float
    time: float
    energy: float
    chain: tuple[int, ...] = ()
    via: str = ""
    energy_to_first: float = 0.0
    energy_from_last: float = 0.0

    @property
    def key(self) -> tuple[str, str, str]:
        return self.tail.name, self.head.name, self.via

    @property
    def link(self) -> Link:
        return self.tail.name, self.head.name


@dataclass(frozen=True, eq=False)
class Layer:
    """`stops` are all vertices but the depot's two ends. A link is a bundle of parallel arcs."""

    network: Network
    vehicle_class: int
    source: Vertex
    sink: Vertex
    stops: list[Vertex]
    arcs: list[Arc]

    @property
    def key(self) -> tuple[str, str]:
        kind = self.network.instance.vehicle_types[self.vehicle.vehicle_type]
        return day_name(self.network, self.day), kind.id

    @property
    def vehicle(self) -> VehicleClass:
        return self.network.classes[self.vehicle_class]

    @property
    def day(self) -> int:
        return self.vehicle.day

    @cached_property
    def into(self) -> dict[Vertex, list[Arc]]:
        return grouped(self.arcs, lambda arc: arc.head)

    @cached_property
    def out_of(self) -> dict[Vertex, list[Arc]]:
        return grouped(self.arcs, lambda arc: arc.tail)

    @cached_property
    def links(self) -> dict[Link, list[Arc]]:
        return grouped(self.arcs, lambda arc: arc.link)

    def links_into(self, vertex: Vertex) -> list[Link]:
        return list(dict.fromkeys(arc.link for arc in self.into[vertex]))

    def links_out_of(self, vertex: Vertex) -> list[Link]:
        return list(dict.fromkeys(arc.link for arc in self.out_of[vertex]))

    @cached_property
    def time_matters(self) -> bool:
        orders = self.vehicle.orders
        has_deadlines = any(
            math.isfinite(orders.closes[node]) for node in (DEPOT, *orders.customers)
        )
        return has_deadlines or self.vehicle.time_cost > 0

    @cached_property
    def capacity_binds(self) -> bool:
        demands = {stop.customer: stop.demand for stop in self.stops}
        return sum(demands.values()) > self.vehicle.capacity

    @cached_property
    def horizon(self) -> float:
        """A time by which every route is back, if it waits no longer than it must."""
        rate = float(self.vehicle.stops.time_per_energy.max())
        longest = rate * self.vehicle.battery_capacity
        for vertex in (self.source, *self.stops):
            routes = (arc.time + rate * arc.energy for arc in self.out_of[vertex])
            longest += vertex.service + vertex.plug_time + max(routes, default=0.0)
        last_opening = max(vertex.opens for vertex in (self.source, *self.stops))
        # The margin keeps rounding from cutting off a route that takes exactly this long.
        return min(self.sink.closes, 1.01 * (last_opening + longest))


def fastest_rows(vehicle: VehicleClass, stops: Stops) -> list[int]:
    """There is a row for each charger. A model has one vertex for them all, and chooses."""
    rates = zip(stops.station.tolist(), stops.time_per_energy.tolist(), strict=True)
    return [
        row
        for row, (station, rate) in enumerate(rates)
        if not stops.charges[row] or rate == vehicle.stations[station].chargers[0].time_per_energy
    ]


def grouped(arcs: Iterable[Arc], key: Callable[[Arc], Key]) -> dict[Key, list[Arc]]:
    """Arcs by key. A key that no arc has gives an empty list."""
    groups: dict[Key, list[Arc]] = defaultdict(list)
    for arc in arcs:
        groups[key(arc)].append(arc)
    return groups


def day_name(network: Network, day: int) -> str:
    return network.days[day].scenario or "day"


class Names:
    """Hands out names that differ from each other, whatever the users' ids are."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._repeats: dict[str, int] = defaultdict(lambda: 1)

    def new(self, wanted: str) -> str:
        name = wanted
        while name in self._taken:
            self._repeats[wanted] += 1
            name = f"{wanted}.{self._repeats[wanted]}"
        self._taken.add(name)
        return name
