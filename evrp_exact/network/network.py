"""An instance as arrays, with the objective's costs and the tolerance folded in."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from evrp_exact.network.arrays import Flags, Floats, Indices
from evrp_exact.problem import TOLERANCE, Day, Instance, UnsupportedError, VehicleType
from evrp_exact.problem.travel import TRUNCATION_GUARD


@dataclass(frozen=True, eq=False)
class Orders:
    """One day's customers. Arrays run over the depot and all customers, present or not."""

    scenario: str | None
    weight: float
    customers: Indices
    demand: Floats
    service: Floats
    opens: Floats
    closes: Floats


@dataclass(frozen=True)
class Vehicle:
    """A vehicle type. `count` is finite: no plan can use more."""

    count: int
    capacity: float
    fixed_cost: float
    distance_cost: float
    has_battery: bool
    battery_capacity: float
    initial_charge: float
    consumption: float


@dataclass(frozen=True, eq=False)
class Network:
    """Node 0 is the depot, nodes 1 to n are the customers, and the stations follow.

    Every limit is already widened by the tolerance, so solvers compare exactly. For batteries,
    charge is counted from the tolerated level just below empty.
    """

    instance: Instance
    distance: Floats  # between nodes; infinite where the arc is missing
    time: Floats
    days: tuple[Orders, ...]
    vehicles: tuple[Vehicle, ...]
    max_vehicles: int
    carrier_cost: Floats  # by node up to n, unweighted; infinite where there is no carrier
    host: Indices  # by station: the customer that it is at, or 0
    is_decision: Flags  # by station: whether opening it costs or counts against a binding cap
    opening_cost: Floats  # by station
    max_open: int  # of the stations that are decisions
    time_per_energy: float

    @cached_property
    def num_customers(self) -> int:
        return len(self.instance.customers)

    @cached_property
    def num_stations(self) -> int:
        return len(self.instance.stations)

    @cached_property
    def first_station(self) -> int:
        return self.num_customers + 1

    @cached_property
    def num_nodes(self) -> int:
        return self.first_station + self.num_stations

    @property
    def full_recharge(self) -> bool:
        return self.instance.recharge == "full"

    @property
    def fleet_first(self) -> bool:
        return self.instance.objective == "vehicles-distance"

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(self.instance.places)


def build_network(instance: Instance) -> Network:
    has_costs = instance.objective == "cost"
    busiest = max(len(day.customers) for day in instance.days)
    vehicles = tuple(_vehicle(kind, busiest, has_costs) for kind in instance.vehicle_types)
    node = {name: index for index, name in enumerate(instance.places)}
    stations = instance.stations
    candidates = np.array([station.is_candidate for station in stations], dtype=bool)
    opening_cost = np.array([(s.opening_cost or 0.0) * has_costs for s in stations], dtype=float)
    max_open = _capped(int(candidates.sum()), instance.max_open_stations)
    carrier = [math.inf if c.carrier_cost is None else c.carrier_cost for c in instance.customers]
    distance, time = _travel_matrices(instance)
    return Network(
        instance=instance,
        distance=distance,
        time=time,
        days=tuple(_orders(instance, day, node) for day in instance.days),
        vehicles=vehicles,
        # Days may use different types, so the fleet can outnumber the busiest day's customers.
        max_vehicles=_capped(
            min(sum(v.count for v in vehicles), sum(len(day.customers) for day in instance.days)),
            instance.max_vehicles,
        ),
        carrier_cost=np.array([math.inf, *carrier]),
        host=np.array([node[s.at] if s.at else 0 for s in stations], dtype=np.int32),
        is_decision=candidates if max_open < candidates.sum() else opening_cost > 0,
        opening_cost=opening_cost,
        max_open=max_open,
        time_per_energy=_charging_rate(instance),
    )


def _capped(value: int, cap: int | None) -> int:
    return value if cap is None else min(value, cap)


def _vehicle(kind: VehicleType, most_routes: int, has_costs: bool) -> Vehicle:
    battery = kind.battery
    return Vehicle(
        count=_capped(most_routes, kind.count),
        capacity=math.inf if kind.capacity is None else kind.capacity + TOLERANCE,
        fixed_cost=kind.fixed_cost if has_costs else 0.0,
        distance_cost=kind.distance_cost if has_costs else 1.0,
        has_battery=battery is not None,
        battery_capacity=battery.capacity + TOLERANCE if battery else 0.0,
        initial_charge=battery.start_charge + TOLERANCE if battery else 0.0,
        consumption=battery.consumption if battery else 0.0,
    )


def _orders(instance: Instance, day: Day, node: dict[str, int]) -> Orders:
    size = len(instance.customers) + 1
    start, end = instance.depot.window or (0.0, math.inf)
    demand, service = np.zeros(size), np.zeros(size)
    opens, closes = np.full(size, start), np.full(size, end)
    for customer in day.customers:
        index = node[customer.id]
        demand[index], service[index] = customer.demand, customer.service
        opens[index], closes[index] = customer.window or (start, end)
    present = np.array(sorted(node[customer.id] for customer in day.customers), dtype=np.int32)
    return Orders(day.scenario, day.weight, present, demand, service, opens, closes + TOLERANCE)


def _charging_rate(instance: Instance) -> float:
    if not instance.stations or not any(kind.battery for kind in instance.vehicle_types):
        return 0.0
    first = instance.stations[0]
    for station in instance.stations:
        if station.time_per_energy != first.time_per_energy:
            raise UnsupportedError(
                f"unequal charging rates cannot be solved: time_per_energy is "
                f"{first.time_per_energy:g} at {first.id!r} and "
                f"{station.time_per_energy:g} at {station.id!r}"
            )
    return first.time_per_energy


def _travel_matrices(instance: Instance) -> tuple[Floats, Floats]:
    travel = instance.travel
    sites = [instance.site(name) for name in instance.places]
    time = None
    if travel.ids is None:
        x, y = np.array([(site.x, site.y) for site in sites], dtype=float).T
        distance = np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)
    else:
        position = {name: index for index, name in enumerate(travel.ids)}
        rows = np.array([position[site.id] for site in sites])

        def by_node(matrix: object) -> Floats:
            cells = np.array(matrix, dtype=float)
            np.fill_diagonal(cells, 0.0)
            return np.where(np.isnan(cells), math.inf, cells)[np.ix_(rows, rows)]

        distance = by_node(travel.distance)
        time = None if travel.time is None else by_node(travel.time)
    if travel.rounding == "nearest":
        distance = np.floor(distance + 0.5)
    elif travel.rounding == "truncate1":
        distance = np.floor(distance * 10 + TRUNCATION_GUARD) / 10
    time = distance / travel.speed if time is None else time
    missing = np.isinf(distance) | np.isinf(time)
    return np.where(missing, math.inf, distance), np.where(missing, math.inf, time)
