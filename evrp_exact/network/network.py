"""An instance as arrays, with the objective's costs and the tolerance folded in."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evrp_exact.network.arrays import Flags, Floats, Indices
from evrp_exact.network.blocks import row_blocks
from evrp_exact.problem import Day, Instance, VehicleType
from evrp_exact.problem.instance import tolerance_of
from evrp_exact.problem.travel import TRUNCATION_GUARD, Matrix
from evrp_exact.runtime.budget import Budget


@dataclass(frozen=True, eq=False)
class Orders:
    """One day's customers. Arrays run over the depot and all customers, present or not.

    Time counts from the depot's opening, so that a clock such as Unix time loses no precision.
    """

    scenario: str | None
    weight: float
    customers: Indices
    demand: Floats
    service: Floats
    opens: Floats
    closes: Floats


class Rate(NamedTuple):
    """A charger. `premium` is what its energy costs beyond the base price."""

    time_per_energy: float
    premium: float


@dataclass(frozen=True)
class Vehicle:
    """A vehicle type. `count` is finite: no plan can use more."""

    count: int
    capacity: float  # between reloads
    fixed_cost: float
    distance_cost: float  # with the energy for it, at the base price
    has_battery: bool
    battery_capacity: float
    initial_charge: float
    consumption: float


@dataclass(frozen=True, eq=False)
class Network:
    """Node 0 is the depot, nodes 1 to n are the customers, and the stations follow.

    Every limit is already widened by the tolerance, so solvers compare exactly. For batteries,
    charge is counted from the tolerated level just below the reserve.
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
    sites: tuple[tuple[int, ...], ...]  # groups of stations, of each of which at most one opens
    chargers: tuple[tuple[Rate, ...], ...]  # by station, fastest first; none where it only reloads
    depot_premium: float  # on the energy by which a route returns emptier than it left
    time_cost: float  # on each route's time from the depot's opening to its return
    stop_time: Floats  # by station; not part of `time`
    reloads: Flags  # by station
    reload_time: Floats  # by station

    @cached_property
    def time_per_energy(self) -> float:
        """The fastest rate, which is the only one unless `has_charger_choice`."""
        return min((rate.time_per_energy for rates in self.chargers for rate in rates), default=0.0)

    @cached_property
    def has_charger_choice(self) -> bool:
        """Whether it matters, for time or for cost, where and how a route takes its energy."""
        rates = {rate for rates in self.chargers for rate in rates}
        return bool(self.depot_premium or rates - {Rate(self.time_per_energy, 0.0)})

    @property
    def has_surcharges(self) -> bool:
        """Whether a route can cost more than its distance does."""
        premiums = (rate.premium for rates in self.chargers for rate in rates)
        return bool(self.time_cost or self.depot_premium or any(premiums))

    @cached_property
    def has_reloads(self) -> bool:
        return bool(self.reloads.any())

    def capacity_of_route(self, vehicle: int) -> float:
        """The most that one route can deliver, for arguments that add up its demand."""
        return math.inf if self.has_reloads else self.vehicles[vehicle].capacity

    @property
    def largest_route_capacity(self) -> float:
        return max(map(self.capacity_of_route, range(len(self.vehicles))))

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
        return self.instance.fleet_first

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(self.instance.places)


def build_network(instance: Instance, budget: Budget | None = None) -> Network:
    has_costs = instance.has_costs
    base_price, chargers, depot_premium = _energy_prices(instance)
    busiest = max(len(day.customers) for day in instance.days)
    vehicles = tuple(
        _vehicle(instance, kind, busiest, base_price) for kind in instance.vehicle_types
    )
    node = {name: index for index, name in enumerate(instance.places)}
    stations = instance.stations
    candidates = np.array([station.is_candidate for station in stations], dtype=bool)
    opening_cost = np.array([(s.opening_cost or 0.0) * has_costs for s in stations], dtype=float)
    max_open = _capped(int(candidates.sum()), instance.max_open_stations)
    carrier = [math.inf if c.carrier_cost is None else c.carrier_cost for c in instance.customers]
    sites = _sites(instance)
    is_decision = candidates if max_open < candidates.sum() else opening_cost > 0
    is_decision[[station for site in sites for station in site]] = True
    distance, time = _travel_matrices(instance, budget)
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
        is_decision=is_decision,
        opening_cost=opening_cost,
        max_open=max_open,
        sites=sites,
        chargers=chargers,
        depot_premium=depot_premium,
        time_cost=float(instance.objective == "vehicles-time"),
        stop_time=np.array([station.stop_time for station in stations], dtype=float),
        reloads=np.array([station.reloads for station in stations], dtype=bool),
        reload_time=np.array([station.reload_time or 0.0 for station in stations], dtype=float),
    )


def _capped(value: int, cap: int | None) -> int:
    return value if cap is None else min(value, cap)


def _vehicle(instance: Instance, kind: VehicleType, most_routes: int, base_price: float) -> Vehicle:
    battery, has_costs, tolerance = kind.battery, instance.has_costs, tolerance_of(instance)
    capacity = math.inf if kind.capacity is None else kind.capacity
    empty = battery.reserve - tolerance.on_amount(battery.capacity) if battery else 0.0
    distance_cost = kind.distance_cost + (base_price * battery.consumption if battery else 0.0)
    return Vehicle(
        count=_capped(most_routes, kind.count),
        capacity=capacity + tolerance.on_amount(capacity),
        fixed_cost=kind.fixed_cost if has_costs else 0.0,
        distance_cost=distance_cost if has_costs else float(instance.objective != "vehicles-time"),
        has_battery=battery is not None,
        battery_capacity=battery.capacity - empty if battery else 0.0,
        initial_charge=battery.start_charge - empty if battery else 0.0,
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
    tolerance = [tolerance_of(instance).on_time(time) for time in closes.tolist()]
    opens, closes = np.maximum(opens - start, 0), closes - start + tolerance
    return Orders(day.scenario, day.weight, present, demand, service, opens, closes)


def _sites(instance: Instance) -> tuple[tuple[int, ...], ...]:
    sites: dict[str, list[int]] = {}
    for index, station in enumerate(instance.stations):
        if station.site is not None:
            sites.setdefault(station.site, []).append(index)
    return tuple(tuple(site) for site in sites.values() if len(site) > 1)


def _energy_prices(instance: Instance) -> tuple[float, tuple[tuple[Rate, ...], ...], float]:
    """The base price, which all energy used costs at least; the chargers; the depot's premium."""
    batteries = [kind.battery for kind in instance.vehicle_types if kind.battery]
    if not batteries:
        return 0.0, ((),) * len(instance.stations), 0.0
    at_depot = instance.depot.energy_price * instance.has_costs
    offers = [
        [
            (c.time_per_energy, at_depot if c.price is None else c.price * instance.has_costs)
            for c in station.all_chargers
        ]
        for station in instance.stations
    ]
    base = min([at_depot, *(price for chargers in offers for _, price in chargers)])
    # Filling a battery that started part-charged can buy more than the route uses.
    if instance.recharge == "full" and any(b.start_charge < b.capacity for b in batteries):
        base = 0.0
    chargers = (best_rates(Rate(time, price - base) for time, price in o) for o in offers)
    return base, tuple(chargers), at_depot - base


def best_rates(rates: Iterable[Rate]) -> tuple[Rate, ...]:
    """Leaves out each charger that another beats in both speed and price."""
    best: list[Rate] = []
    for rate in sorted(rates):
        if not best or rate.premium < best[-1].premium:
            best.append(rate)
    return tuple(best)


def _travel_matrices(instance: Instance, budget: Budget | None) -> tuple[Floats, Floats]:
    travel = instance.travel
    sites = [instance.site(name) for name in instance.places]
    x, y = np.array([(site.x or 0.0, site.y or 0.0) for site in sites], dtype=float).T.copy()
    position = {name: index for index, name in enumerate(travel.ids or instance.places)}
    line = np.array([position[site.id] for site in sites])

    def by_node(matrix: Matrix, rows: slice) -> Floats:
        cells = np.array([matrix[row] for row in line[rows]], dtype=float).take(line, axis=1)
        cells[np.isnan(cells)] = math.inf
        cells[line[rows, None] == line] = 0.0
        return cells

    distances, times = np.empty((2, len(sites), len(sites)))
    for rows in row_blocks(len(sites), budget):
        if travel.distance is None:
            distance = np.sqrt((x[rows, None] - x) ** 2 + (y[rows, None] - y) ** 2)
        else:
            distance = by_node(travel.distance, rows)
        if travel.rounding == "nearest":
            distance = np.floor(distance + 0.5)
        elif travel.rounding == "truncate1":
            distance = np.floor(distance * 10 + TRUNCATION_GUARD) / 10
        time = distance / travel.speed if travel.time is None else by_node(travel.time, rows)
        missing = np.isinf(distance) | np.isinf(time)
        distance[missing] = time[missing] = math.inf
        distances[rows], times[rows] = distance, time
    return distances, times
