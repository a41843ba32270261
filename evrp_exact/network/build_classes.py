"""Makes the vehicle classes of an instance."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from evrp_exact.native._kernels import Surcharge
from evrp_exact.network.arrays import DEPOT, NONE, Floats
from evrp_exact.network.chargers import base_price, facilities
from evrp_exact.network.extremes import with_horizon
from evrp_exact.network.matrices import (
    LoadConsumption,
    RoadMatrices,
    Traffic,
    no_energy,
    node_cells,
    road_matrices,
    scaled,
    traffic_of,
)
from evrp_exact.network.speeds import drag, least_rate, paces_of
from evrp_exact.network.vehicle_class import Orders, Road, VehicleClass
from evrp_exact.network.visits import Visits
from evrp_exact.problem import Day, Depot, Instance, VehicleType, Window
from evrp_exact.problem.instance import tolerance_of
from evrp_exact.problem.route_rule import route_rule_of
from evrp_exact.problem.travel import Matrix
from evrp_exact.runtime.budget import Budget

_MAX_SURCHARGES = 3_000_000  # that the kernels remember, at about 100 bytes each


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
    partner, is_pickup = np.full(size, NONE, dtype=np.int32), np.zeros(size, dtype=bool)
    amount = np.zeros(size)
    for shipment in instance.shipments:
        ends = [node[end] for end in shipment.ends]
        if ends[0] in present:
            partner[ends], is_pickup[ends[0]] = ends[::-1], True
            amount[ends] = shipment.amount, -shipment.amount
    shipments = partner, is_pickup, amount
    return Orders(day.scenario, day.weight, present, demand, service, opens, closes, *shipments)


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
            surcharge = _surcharge(instance, template, orders, len(days) * len(templates))
            if hours not in own:
                own[hours] = replace(orders, opens=orders.opens.copy(), closes=orders.closes.copy())
                own[hours].opens[DEPOT], own[hours].closes[DEPOT] = hours
            daily = {"orders": own[hours], "weight": orders.weight, "surcharge": surcharge}
            yield with_horizon(replace(template, day=day, **daily))  # type: ignore[arg-type]


def _surcharge(
    instance: Instance, vehicle: VehicleClass, orders: Orders, classes: int
) -> Surcharge | None:
    if (rule := route_rule_of(instance)) is None:
        return None
    name = ["", *(customer.id for customer in instance.customers)].__getitem__
    kind, scenario = instance.vehicle_types[vehicle.vehicle_type].id, orders.scenario
    return Surcharge(
        lambda customers: rule(tuple(map(name, customers)), kind, scenario),
        _MAX_SURCHARGES // classes,
    )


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
        self._roads: dict[tuple[int, str, float], tuple[list[RoadMatrices], Traffic | None]] = {}
        self._cells: dict[tuple[int, int], Floats] = {}
        self._sums: dict[tuple[object, ...], Floats] = {}

    def template(self, depot_number: int, type_number: int) -> tuple[VehicleClass, Window]:
        """The class but for its day, and the window in which it leaves and returns."""
        instance, tolerance = self._instance, self._tolerance
        depot, kind = instance.all_depots[depot_number], instance.vehicle_types[type_number]
        has_costs, is_timed = instance.has_costs, instance.objective == "vehicles-time"
        battery, travel = kind.battery, instance.travel_of(kind)
        matrices, traffic = self._roads_of(depot, kind)
        capacity = self._widened(kind.capacity)
        if not instance.shipments:  # which a depot's capacity does not count
            capacity = min(capacity, self._widened(depot.capacity))
        energy, load_consumption = self._energy(depot, kind, matrices[0].distance, capacity)
        has_slopes = bool(travel.energy or travel.energy_per_load) and bool(energy.min() < 0)
        empty = battery.reserve - tolerance.on_amount(battery.capacity) if battery else 0.0
        price = base_price(instance, depot) if battery and not has_slopes else 0.0
        time_cost = kind.time_cost * has_costs + is_timed
        counts_driving = instance.objective == "vehicles-driving-time"
        driving_cost = kind.driving_cost * has_costs + counts_driving

        opens, closes = self._hours(depot, kind)
        # Where no vehicle ever waits, leaving later gains nothing.
        is_free = kind.departure == "any" and instance.arrival_spread is None
        is_free &= bool(self._last_opening > opens or traffic)
        max_duration = math.inf
        if kind.max_duration is not None:
            max_duration = kind.max_duration + tolerance.on_duration(kind.max_duration)
        if not is_free:
            closes, max_duration = min(closes, opens + max_duration), math.inf

        per_distance = kind.distance_cost if has_costs else float("distance" in instance.objective)
        idle = is_timed * (opens - (_window(depot)[0] - self._origin))
        roads, per_time = [], time_cost + driving_cost
        drag_cost, paces = kind.drag_cost * has_costs, paces_of(kind)
        speed_varies = drag_cost > 0 and (paces[0] < paces[1] or traffic is not None)
        if drag_cost and kind.speed_range:
            per_distance, per_time = per_distance + least_rate(drag_cost, per_time, paces), 0.0
        for road in matrices:
            terms = [(per_time, road.time), (has_costs, road.toll), (price, energy)]
            if drag_cost and not kind.speed_range:
                terms.append((drag_cost, self._drag(road)))
            cost = self._cost(idle, (per_distance, road.distance), *terms)
            roads.append(Road(road.distance, cost, road.time))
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
            energy=energy,
            is_metric=travel.ids is None and travel.rounding == "none",
            capacity=capacity,
            has_battery=battery is not None,
            battery_capacity=battery.capacity - empty if battery else 0.0,
            initial_charge=battery.start_charge - empty if battery else 0.0,
            full_recharge=instance.recharge == "full",
            stations=facilities(instance, depot, battery, empty, price),
            has_candidates=self._has_candidates,
            depot_premium=depot.energy_price * has_costs - price if battery else 0.0,
            time_cost=time_cost,
            counts_total_time=is_timed,
            paid_from_departure=is_free and has_costs and time_cost > 0,
            unpaid_service=kind.unpaid_service and has_costs,
            max_duration=max_duration,
            max_distance=self._widened(kind.max_distance),
            load_cost=kind.load_cost * has_costs,
            roads=tuple(roads) if len(roads) > 1 else (),
            traffic=traffic,
            driving_cost=driving_cost if traffic or speed_varies else 0.0,
            drag_cost=drag_cost * speed_varies,
            min_pace=paces[0],
            max_pace=paces[1],
            load_consumption=load_consumption,
            energy_price=price if load_consumption else 0.0,
        ), (opens, closes)

    def _hours(self, depot: Depot, kind: VehicleType) -> Window:
        (opens, closes), (starts, ends) = _window(depot), _window(kind)
        closes = min(closes, ends)
        widened = closes - self._origin + self._tolerance.on_time(closes)
        return max(opens, starts) - self._origin, widened

    def _widened(self, limit: float | None) -> float:
        return math.inf if limit is None else limit + self._tolerance.on_amount(limit)

    def _roads_of(
        self, depot: Depot, kind: VehicleType
    ) -> tuple[list[RoadMatrices], Traffic | None]:
        """With traffic or a choice of speeds, the road has its fastest times."""
        travel, pace = self._instance.travel_of(kind), paces_of(kind)[0]
        if (key := (id(travel), depot.id, pace)) not in self._roads:
            roads, traffic = road_matrices(self._instance, travel, depot, self._budget), None
            if pace:
                roads = [road._replace(time=pace * road.distance) for road in roads]
            if travel.periods:
                traffic = traffic_of(self._instance, travel, depot, roads[0].time, self._origin)
                roads = [roads[0]._replace(time=traffic.fastest)]
            self._roads[key] = roads, traffic
        return self._roads[key]

    def _drag(self, road: RoadMatrices) -> Floats:
        if (key := (id(road.distance), id(road.time))) not in self._cells:
            self._cells[key] = drag(road)
        return self._cells[key]

    def _energy(
        self, depot: Depot, kind: VehicleType, distance: Floats, capacity: float
    ) -> tuple[Floats, LoadConsumption | None]:
        """The least over all loads, and how it depends on them."""
        battery, travel = kind.battery, self._instance.travel_of(kind)
        if battery is None:
            return no_energy(distance), None

        def in_place_of_distance(matrix: Matrix | None) -> Floats:
            if matrix is None:
                return distance
            if (key := (id(matrix), id(distance))) not in self._cells:
                cells = node_cells(self._instance, travel, depot)(matrix)
                self._cells[key] = np.where(np.isinf(distance), math.inf, cells)
            return self._cells[key]

        empty = self._sum((battery.consumption, in_place_of_distance(travel.energy)))
        if not battery.load_consumption:
            return empty, None
        per_load = battery.load_consumption * in_place_of_distance(travel.energy_per_load)
        per_load[np.isinf(per_load)] = 0.0
        heaviest = min(capacity, max(day.demand.sum() for day in self._days))
        return empty + heaviest * np.minimum(per_load, 0.0), LoadConsumption(empty, per_load)

    def _cost(
        self, once: float, first: tuple[float, Floats], *others: tuple[float, Floats | None]
    ) -> Floats:
        """`once` is for each route. Its two arcs at the depot share that, to stay symmetric."""
        cost = self._sum(first, *((f, m) for f, m in others if f and m is not None))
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
