"""Makes the vehicle classes of an instance."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from evrp_exact.network.arrays import DEPOT, Floats
from evrp_exact.network.matrices import RoadMatrices, no_energy, road_matrices, scaled
from evrp_exact.network.vehicle_class import (
    Charger,
    Facility,
    Orders,
    Road,
    VehicleClass,
    best_chargers,
)
from evrp_exact.network.visits import Visits
from evrp_exact.problem import Day, Depot, Instance, VehicleType, Window
from evrp_exact.problem.instance import tolerance_of
from evrp_exact.runtime.budget import Budget


def orders_of(instance: Instance, day: Day, node: dict[str, int]) -> Orders:
    """In place of a depot's window, they have one that holds those of all depots."""
    size = len(instance.customers) + 1
    start, end = _opening_hours(instance)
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


def vehicle_classes(
    instance: Instance,
    visits: Visits,
    days: tuple[Orders, ...],
    has_candidates: bool,
    budget: Budget | None,
) -> Iterator[VehicleClass]:
    """Day by day, one for each depot and each type that may use it."""
    builder = _Builder(instance, visits, days, has_candidates, budget)
    templates = [
        builder.template(depot, number)
        for depot in range(len(instance.all_depots))
        for number, kind in enumerate(instance.vehicle_types)
        if kind.may_use(instance.all_depots[depot].id)
    ]
    for day, orders in enumerate(days):
        own = {(orders.opens[DEPOT], orders.closes[DEPOT]): orders}
        for template, hours in templates:
            if hours not in own:
                own[hours] = replace(orders, opens=orders.opens.copy(), closes=orders.closes.copy())
                own[hours].opens[DEPOT], own[hours].closes[DEPOT] = hours
            yield replace(template, day=day, orders=own[hours], weight=orders.weight)


class _Builder:
    """Keeps the matrices, so that equal ones are one object."""

    def __init__(
        self,
        instance: Instance,
        visits: Visits,
        days: tuple[Orders, ...],
        has_candidates: bool,
        budget: Budget | None,
    ) -> None:
        self._instance, self._visits, self._days = instance, visits, days
        self._has_candidates, self._budget = has_candidates, budget
        self._tolerance, self._origin = tolerance_of(instance), _opening_hours(instance)[0]
        self._last_opening = max(day.opens[day.customers].max(initial=0) for day in days)
        self._roads: dict[tuple[int, str], list[RoadMatrices]] = {}
        self._sums: dict[tuple[object, ...], Floats] = {}

    def template(self, depot_number: int, type_number: int) -> tuple[VehicleClass, Window]:
        """The class but for its day, and the window in which it leaves and returns."""
        instance, tolerance = self._instance, self._tolerance
        depot, kind = instance.all_depots[depot_number], instance.vehicle_types[type_number]
        has_costs, is_timed = instance.has_costs, instance.objective == "vehicles-time"
        battery, travel = kind.battery, instance.travel_of(kind)
        base_price, chargers, depot_premium = _energy_prices(instance, depot)
        empty = battery.reserve - tolerance.on_amount(battery.capacity) if battery else 0.0
        time_cost = kind.time_cost * has_costs + is_timed

        opens, closes = self._hours(depot, kind)
        # Where no vehicle ever waits, leaving later gains nothing.
        is_free = kind.departure == "any" and bool(self._last_opening > opens)
        max_duration = math.inf
        if kind.max_duration is not None:
            max_duration = kind.max_duration + tolerance.on_duration(kind.max_duration)
        if not is_free:
            closes, max_duration = min(closes, opens + max_duration), math.inf

        rate = kind.distance_cost + (base_price * battery.consumption if battery else 0.0)
        rates = rate, kind.driving_cost + time_cost, 1.0
        if not has_costs:
            rates = float(not is_timed), time_cost, 0.0
        idle = is_timed * (opens - (_window(depot)[0] - self._origin))
        roads = [
            Road(road.distance, self._cost(road, *rates, idle), road.time)
            for road in self._roads_of(depot, kind)
        ]
        distance, cost, time = (reduce(np.minimum, each) for each in zip(*roads, strict=True))
        return VehicleClass(
            day=0,
            vehicle_type=type_number,
            depot=depot_number,
            orders=self._days[0],
            visits=self._visits,
            weight=1.0,
            distance=distance,
            cost=cost,
            time=time,
            energy=self._sum((battery.consumption, distance)) if battery else no_energy(distance),
            is_metric=travel.ids is None and travel.rounding == "none",
            capacity=min(self._widened(kind.capacity), self._widened(depot.capacity)),
            has_battery=battery is not None,
            battery_capacity=battery.capacity - empty if battery else 0.0,
            initial_charge=battery.start_charge - empty if battery else 0.0,
            full_recharge=instance.recharge == "full",
            stations=tuple(
                Facility(own if battery else (), station.stop_time, station.reload_time)
                for station, own in zip(instance.stations, chargers, strict=True)
            ),
            has_candidates=self._has_candidates,
            depot_premium=depot_premium if battery else 0.0,
            time_cost=time_cost,
            counts_total_time=is_timed,
            paid_from_departure=is_free and has_costs and time_cost > 0,
            unpaid_service=kind.unpaid_service and has_costs,
            max_duration=max_duration,
            max_distance=self._widened(kind.max_distance),
            load_cost=kind.load_cost * has_costs,
            roads=tuple(roads) if len(roads) > 1 else (),
        ), (opens, closes)

    def _hours(self, depot: Depot, kind: VehicleType) -> Window:
        (opens, closes), (starts, ends) = _window(depot), _window(kind)
        closes = min(closes, ends)
        widened = closes - self._origin + self._tolerance.on_time(closes)
        return max(opens, starts) - self._origin, widened

    def _widened(self, limit: float | None) -> float:
        return math.inf if limit is None else limit + self._tolerance.on_amount(limit)

    def _roads_of(self, depot: Depot, kind: VehicleType) -> list[RoadMatrices]:
        travel = self._instance.travel_of(kind)
        if (key := (id(travel), depot.id)) not in self._roads:
            self._roads[key] = road_matrices(self._instance, travel, depot, self._budget)
        return self._roads[key]

    def _cost(
        self, road: RoadMatrices, per_distance: float, per_time: float, tolls: float, once: float
    ) -> Floats:
        """`once` is for each route. Its two arcs at the depot share that, to stay symmetric."""
        terms = [(per_distance, road.distance)]
        terms += [
            (f, m) for f, m in ((per_time, road.time), (tolls, road.toll)) if f and m is not None
        ]
        cost = self._sum(*terms)
        if once:
            cost = cost.copy()
            cost[DEPOT, DEPOT + 1 :] += once / 2
            cost[DEPOT + 1 :, DEPOT] += once / 2
        return cost

    def _sum(self, *terms: tuple[float, Floats]) -> Floats:
        key = tuple((factor, id(matrix)) for factor, matrix in terms)
        if key not in self._sums:
            self._sums[key] = reduce(np.add, (scaled(matrix, factor) for factor, matrix in terms))
        return self._sums[key]


def _window(owner: Depot | VehicleType) -> Window:
    return owner.window or (0.0, math.inf)


def _opening_hours(instance: Instance) -> Window:
    opens, closes = zip(*map(_window, instance.all_depots), strict=True)
    return min(opens), max(closes)


def _energy_prices(
    instance: Instance, depot: Depot
) -> tuple[float, tuple[tuple[Charger, ...], ...], float]:
    """The base price, which all energy used costs at least; the chargers; the depot's premium."""
    batteries = [kind.battery for kind in instance.vehicle_types if kind.battery]
    if not batteries:
        return 0.0, ((),) * len(instance.stations), 0.0
    at_depot = depot.energy_price * instance.has_costs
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
