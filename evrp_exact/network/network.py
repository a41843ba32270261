"""The compiled instance: its vehicle classes, and what ties their routes into a plan."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial, reduce
from operator import and_

import numpy as np

from evrp_exact.network.arrays import NONE, Flags, Floats
from evrp_exact.network.matrices import no_energy, scaled, travel_matrices
from evrp_exact.network.rules import Property, Rule
from evrp_exact.network.vehicle_class import Charger, Facility, Orders, VehicleClass, best_chargers
from evrp_exact.network.visits import Visits
from evrp_exact.problem import Day, Instance
from evrp_exact.problem.instance import tolerance_of
from evrp_exact.runtime.budget import Budget


@dataclass(frozen=True)
class Fleet:
    """The vehicles of one type. `count` is finite: no plan can use more."""

    count: int
    fixed_cost: float


@dataclass(frozen=True, eq=False)
class Network:
    """Costs are those that the objective counts."""

    instance: Instance
    visits: Visits
    days: tuple[Orders, ...]
    classes: tuple[VehicleClass, ...]  # day by day
    vehicle_types: tuple[Fleet, ...]
    max_vehicles: int
    carrier_cost: Floats  # by customer node, unweighted; infinite where there is no carrier
    is_decision: Flags  # by station: whether opening it costs or counts against a binding cap
    opening_cost: Floats  # by station
    max_open: int  # of the stations that are decisions
    sites: tuple[tuple[int, ...], ...]  # groups of stations, of each of which at most one opens

    def classes_of(self, day: int) -> tuple[int, ...]:
        size = len(self.classes) // len(self.days)
        return tuple(range(day * size, (day + 1) * size))

    def with_classes(self, change: Callable[[VehicleClass], VehicleClass]) -> "Network":
        return replace(self, classes=tuple(map(change, self.classes)))

    @cached_property
    def rules(self) -> frozenset[Rule]:
        return frozenset().union(*(vehicle.rules for vehicle in self.classes))

    @property
    def properties(self) -> Property:
        """Those of all classes."""
        return reduce(and_, (vehicle.properties for vehicle in self.classes))

    def allows(self, required: Property) -> bool:
        return required in self.properties

    @property
    def largest_route_capacity(self) -> float:
        return max(vehicle.route_capacity for vehicle in self.classes)

    @property
    def num_orders(self) -> int:
        return sum(len(orders.customers) for orders in self.days)

    @property
    def num_stations(self) -> int:
        return len(self.instance.stations)

    @property
    def first_station(self) -> int:
        return self.visits.first_station

    @property
    def num_nodes(self) -> int:
        return self.visits.num_nodes

    @property
    def fleet_first(self) -> bool:
        return self.instance.fleet_first

    @cached_property
    def ids(self) -> tuple[str, ...]:
        """By node."""
        return tuple(self.instance.places)


def build_network(instance: Instance, budget: Budget | None = None) -> Network:
    has_costs, stations = instance.has_costs, instance.stations
    node = {name: index for index, name in enumerate(instance.places)}
    visits = Visits.of(len(instance.customers), [node[s.at] if s.at else NONE for s in stations])
    days = tuple(_orders(instance, day, node) for day in instance.days)
    sizes = [len(orders.customers) for orders in days]
    fleets = tuple(
        Fleet(_capped(max(sizes), kind.count), kind.fixed_cost * has_costs)
        for kind in instance.vehicle_types
    )
    candidates = np.array([station.is_candidate for station in stations], dtype=bool)
    opening_cost = np.array([(s.opening_cost or 0.0) * has_costs for s in stations], dtype=float)
    max_open = _capped(int(candidates.sum()), instance.max_open_stations)
    carrier = [math.inf if c.carrier_cost is None else c.carrier_cost for c in instance.customers]
    sites = _sites(instance)
    is_decision = candidates if max_open < candidates.sum() else opening_cost > 0
    is_decision[[station for site in sites for station in site]] = True
    return Network(
        instance=instance,
        visits=visits,
        days=days,
        classes=tuple(_classes(instance, visits, days, bool(is_decision.any()), budget)),
        vehicle_types=fleets,
        # Days may use different types, so the fleet can outnumber the busiest day's customers.
        max_vehicles=_capped(min(sum(f.count for f in fleets), sum(sizes)), instance.max_vehicles),
        carrier_cost=np.array([math.inf, *carrier]),
        is_decision=is_decision,
        opening_cost=opening_cost,
        max_open=max_open,
        sites=sites,
    )


def _capped(value: int, cap: int | None) -> int:
    return value if cap is None else min(value, cap)


def _classes(
    instance: Instance,
    visits: Visits,
    days: tuple[Orders, ...],
    has_candidates: bool,
    budget: Budget | None,
) -> Iterator[VehicleClass]:
    distance, time = travel_matrices(instance, budget)
    per_distance = cache(partial(scaled, distance))
    tolerance, is_timed = tolerance_of(instance), instance.objective == "vehicles-time"
    base_price, chargers, depot_premium = _energy_prices(instance)
    for day, orders in enumerate(days):
        for number, kind in enumerate(instance.vehicle_types):
            battery, capacity = kind.battery, math.inf if kind.capacity is None else kind.capacity
            empty = battery.reserve - tolerance.on_amount(battery.capacity) if battery else 0.0
            rate = kind.distance_cost + (base_price * battery.consumption if battery else 0.0)
            yield VehicleClass(
                day=day,
                vehicle_type=number,
                depot=instance.depot.id,
                orders=orders,
                visits=visits,
                weight=orders.weight,
                distance=distance,
                cost=per_distance(rate if instance.has_costs else float(not is_timed)),
                time=time,
                energy=per_distance(battery.consumption) if battery else no_energy(distance),
                is_metric=instance.travel.ids is None and instance.travel.rounding == "none",
                capacity=capacity + tolerance.on_amount(capacity),
                has_battery=battery is not None,
                battery_capacity=battery.capacity - empty if battery else 0.0,
                initial_charge=battery.start_charge - empty if battery else 0.0,
                full_recharge=instance.recharge == "full",
                stations=tuple(
                    Facility(own if battery else (), station.stop_time, station.reload_time)
                    for station, own in zip(instance.stations, chargers, strict=True)
                ),
                has_candidates=has_candidates,
                depot_premium=depot_premium if battery else 0.0,
                time_cost=float(is_timed),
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


def _energy_prices(instance: Instance) -> tuple[float, tuple[tuple[Charger, ...], ...], float]:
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
    chargers = (best_chargers(Charger(time, price - base) for time, price in o) for o in offers)
    return base, tuple(chargers), at_depot - base
