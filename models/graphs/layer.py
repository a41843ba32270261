"""The graph of one vehicle class, with named vertices and arcs."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from evrp_exact.models.graphs.loads import heaviest_load
from evrp_exact.models.graphs.periods import TimedLeg
from evrp_exact.network.arrays import DEPOT, NONE
from evrp_exact.network.chargers import Charger
from evrp_exact.network.network import Network
from evrp_exact.network.rules import Rule
from evrp_exact.network.vehicle_class import VehicleClass
from evrp_exact.network.visits import Stops

Key = TypeVar("Key", bound=Hashable)
Member = TypeVar("Member")
VertexPair = tuple[str, str]  # the names of a tail and a head


class Slot(NamedTuple):
    """A way to use a station, which the vehicles of one scenario together take once at most."""

    role: str
    node: int = DEPOT  # the customer that it is at or next to, if any
    repeat: int = 1


NO_SLOT = Slot("")


@dataclass(eq=False, slots=True, kw_only=True)
class Vertex:
    """A stop that one route at most makes, or an end of the depot.

    Times count from the class's opening, and `opens` and `closes` bound the start of service.
    """

    name: str
    visit: int  # its number in an IndexedRoute
    customer: int  # the node that it serves, or NONE
    station: int  # the one that it uses, counted from 0, or NONE
    last_served: int = DEPOT  # on leaving it; unknown with station copies
    slot: Slot = NO_SLOT
    chargers: tuple[Charger, ...]  # fastest first
    plug_time: float  # from arrival until charging can start
    reloads: bool
    after_reload: bool = False  # whether it is at or after a reload in its segment
    opens: float
    closes: float
    service: float
    demand: float
    amount: float  # of the shipment that is picked up here, and negative at a delivery
    min_charge: float = 0.0  # on arrival
    max_charge: float = 0.0  # on leaving

    @classmethod
    def at(
        cls, vehicle: VehicleClass, stops: Stops, row: int, name: str, **more: object
    ) -> "Vertex":
        """The vertex for a row of stops, with all chargers of its station."""
        station = int(stops.station[row])
        return cls(
            name=name,
            visit=int(stops.visit[row]),
            customer=int(stops.customer[row]),
            station=station,
            chargers=vehicle.stations[station].chargers if stops.charges[row] else (),
            plug_time=float(stops.plug_time[row]),
            reloads=bool(stops.reloads[row]),
            opens=max(0.0, float(stops.opens[row])),
            closes=float(stops.closes[row]),
            service=float(stops.service[row]),
            demand=float(stops.demand[row]),
            amount=float(stops.amount[row]),
            **more,  # type: ignore[arg-type]
        )

    @property
    def serves(self) -> bool:
        return self.customer != NONE

    @property
    def charges(self) -> bool:
        return bool(self.chargers)

    @property
    def unloads(self) -> float:
        """By how much the load falls here."""
        return self.demand - self.amount

    @property
    def ready(self) -> float:
        return self.opens + self.service

    @property
    def latest_departure(self) -> float:
        """Unless waiting pays, only charging is a reason to stay after service."""
        return math.inf if self.charges else self.closes + self.service


@dataclass(eq=False, slots=True, kw_only=True)
class Arc:
    """A direct arc, or one through a chain of stations.

    `time` is for all but charging, and `cost` for all but wages and the load. Each figure is the
    least over the times of day and the loads.
    """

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
    def pair(self) -> VertexPair:
        return self.tail.name, self.head.name


@dataclass(frozen=True, eq=False)
class Layer:
    """The graph of one vehicle class. `stops` are all vertices but the depot's two ends."""

    network: Network
    vehicle_class: int
    source: Vertex
    sink: Vertex
    stops: list[Vertex]
    arcs: list[Arc]
    origin: float = 0.0  # the time of the class that its vertices count from

    @property
    def key(self) -> tuple[str, ...]:
        """The scenario, the type and, if there are several, the depot."""
        kind = self.network.instance.vehicle_types[self.vehicle.vehicle_type]
        key = scenario_name(self.network, self.scenario), kind.id
        return (*key, self.source.name) if len(self.network.depots) > 1 else key

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return class_ids(self.network, self.vehicle_class)

    @property
    def vehicle(self) -> VehicleClass:
        return self.network.classes[self.vehicle_class]

    @property
    def scenario(self) -> int:
        return self.vehicle.day

    @property
    def has_battery(self) -> bool:
        return self.vehicle.has_battery

    @property
    def has_load_consumption(self) -> bool:
        return self.vehicle.load_consumption is not None

    @property
    def has_traffic(self) -> bool:
        """Whether there are periods, and they can make a difference."""
        return self.vehicle.traffic is not None and self.time_matters

    @property
    def waiting_pays(self) -> bool:
        """A later departure never arrives sooner, so it can only save on the time spent driving."""
        return self.vehicle.driving_cost > 0

    @property
    def changes(self) -> list[float]:
        """The times from 0 on at which a period begins."""
        starts = self.vehicle.traffic.starts if self.vehicle.traffic else ()
        return [start - self.origin for start in starts if start > self.origin]

    def timed(self, arc: Arc) -> TimedLeg:
        assert self.vehicle.traffic is not None
        return TimedLeg.of(self.vehicle.traffic, self._nodes(arc), self.origin)

    def energy_by_load(self, arc: Arc) -> tuple[float, float]:
        """That of an empty vehicle, and what each unit on board adds."""
        if (load_consumption := self.vehicle.load_consumption) is None:
            return arc.energy, 0.0
        return float(load_consumption.empty[self._nodes(arc)]), float(
            load_consumption.per_load[self._nodes(arc)]
        )

    def _nodes(self, arc: Arc) -> tuple[int, int]:
        assert not arc.chain  # chains need constant times and energy
        return self.network.visits.node[arc.tail.visit], self.network.visits.node[arc.head.visit]

    def max_time(self, arc: Arc) -> float:
        return self.timed(arc).longest if self.vehicle.traffic else arc.time

    def max_energy(self, arc: Arc) -> float:
        """By how much the charge can fall. What a slope gives back may be lost."""
        empty, per_load = self.energy_by_load(arc)
        return max(0.0, empty, empty + per_load * self.max_load)

    @cached_property
    def into(self) -> dict[Vertex, list[Arc]]:
        return grouped(self.arcs, lambda arc: arc.head)

    @cached_property
    def out_of(self) -> dict[Vertex, list[Arc]]:
        return grouped(self.arcs, lambda arc: arc.tail)

    @cached_property
    def parallel(self) -> dict[VertexPair, list[Arc]]:
        """The arcs between each pair of vertices."""
        return grouped(self.arcs, lambda arc: arc.pair)

    def pairs_into(self, vertex: Vertex) -> list[VertexPair]:
        return list(dict.fromkeys(arc.pair for arc in self.into[vertex]))

    def pairs_out_of(self, vertex: Vertex) -> list[VertexPair]:
        return list(dict.fromkeys(arc.pair for arc in self.out_of[vertex]))

    @cached_property
    def time_matters(self) -> bool:
        orders = self.vehicle.orders
        has_deadlines = any(
            math.isfinite(orders.closes[node]) for node in (DEPOT, *orders.customers)
        )
        return has_deadlines or self.duration_matters or self.waiting_pays or self.has_spread

    @property
    def has_spread(self) -> bool:
        return math.isfinite(self.network.arrival_spread)

    @property
    def duration_matters(self) -> bool:
        return self.vehicle.time_cost > 0 or self.limits_duration

    @property
    def limits_duration(self) -> bool:
        return math.isfinite(self.vehicle.max_duration)

    @property
    def limits_distance(self) -> bool:
        return math.isfinite(self.vehicle.max_distance)

    @property
    def may_leave_later(self) -> bool:
        """Whether a duration counts from a free departure, and has a cost or a limit."""
        return self.vehicle.paid_from_departure or self.limits_duration

    @cached_property
    def demands(self) -> dict[int, float]:
        """Of the customers that have a vertex."""
        return {stop.customer: stop.demand for stop in self.stops if stop.serves}

    @property
    def capacity_binds(self) -> bool:
        return sum(self.demands.values()) > self.vehicle.capacity

    @property
    def has_shipments(self) -> bool:
        return Rule.SHIPMENTS in self.vehicle.rules

    @cached_property
    def goods(self) -> list[float]:
        """The demands, and the amounts of the shipments."""
        amounts = {stop.customer: stop.amount for stop in self.stops if stop.amount > 0}
        return [*self.demands.values(), *amounts.values()]

    @cached_property
    def max_load(self) -> float:
        return heaviest_load(self.goods, self.vehicle.capacity)

    @property
    def tracks_load(self) -> bool:
        """Whether the load on each single arc matters."""
        may_overload = self.has_shipments and sum(self.goods) > self.vehicle.capacity
        return may_overload or self.vehicle.load_cost > 0 or self.has_load_consumption

    @cached_property
    def longest_busy(self) -> float:
        """The most that a route spends on driving, serving and charging."""
        rate = float(self.vehicle.stops.time_per_energy.max())
        longest = rate * self.vehicle.battery_capacity
        for vertex in (self.source, *self.stops):
            legs = (self.max_time(arc) + rate * self.max_energy(arc) for arc in self.out_of[vertex])
            longest += vertex.service + vertex.plug_time + max(legs, default=0.0)
        return longest

    @cached_property
    def last_wait(self) -> float:
        """From this time on, no route gains by waiting, or by leaving the depot later."""
        changes = self.changes if self.waiting_pays or self.may_leave_later else []
        return max([*(vertex.opens for vertex in (self.source, *self.stops)), *changes])

    @cached_property
    def horizon(self) -> float:
        """A time by which every route is back, if it waits no longer than is of use."""
        # The margin keeps rounding from cutting off a route that takes exactly this long.
        return max(0.0, min(self.sink.closes, 1.01 * (self.last_wait + self.longest_busy)))


def fastest_rows(vehicle: VehicleClass, stops: Stops) -> list[int]:
    """There is a row for each charger. A model has one vertex for them all, and chooses."""
    rates = zip(stops.station.tolist(), stops.time_per_energy.tolist(), strict=True)
    return [
        row
        for row, (station, rate) in enumerate(rates)
        if not stops.charges[row] or rate == vehicle.stations[station].chargers[0].time_per_energy
    ]


def grouped(members: Iterable[Member], key: Callable[[Member], Key]) -> dict[Key, list[Member]]:
    """A key that no member has gives an empty list."""
    groups: dict[Key, list[Member]] = defaultdict(list)
    for member in members:
        groups[key(member)].append(member)
    return groups


def class_ids(network: Network, vehicle_class: int) -> tuple[str, ...]:
    """By node, with the class's own depot."""
    return network.depot_id(vehicle_class), *network.ids[DEPOT + 1 :]


def scenario_name(network: Network, scenario: int) -> str:
    return network.days[scenario].scenario or "day"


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
