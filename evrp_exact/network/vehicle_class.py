"""All that decides whether a route is feasible, and what it costs."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from evrp_exact.native import _kernels
from evrp_exact.network.arrays import DEPOT, NONE, Floats, Indices
from evrp_exact.network.matrices import no_energy, scaled, travel_matrices
from evrp_exact.network.rules import Property, Rule, SpeedUp, properties_under
from evrp_exact.network.visits import Stops, Visits
from evrp_exact.problem import Day, Instance
from evrp_exact.problem.instance import tolerance_of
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


class Charger(NamedTuple):
    """`premium` is what its energy costs beyond the base price."""

    time_per_energy: float
    premium: float


class Facility(NamedTuple):
    """What a station offers to one vehicle class."""

    chargers: tuple[Charger, ...]  # fastest first
    stop_time: float
    reload_time: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class VehicleClass:
    """One vehicle type, from one depot, on one day.

    Every limit is already widened by the tolerance, so solvers compare exactly. Charge is counted
    from the tolerated level just below the reserve.
    """

    day: int
    vehicle_type: int
    depot: str
    orders: Orders
    visits: Visits
    weight: float  # of its routes' costs in the objective

    # Between nodes, and infinite where the arc is missing. Equal matrices are one object.
    distance: Floats
    cost: Floats  # with the energy for the arc, at the base price
    time: Floats
    energy: Floats
    is_metric: bool  # whether no detour saves any of these

    capacity: float  # between reloads
    has_battery: bool
    battery_capacity: float
    initial_charge: float
    full_recharge: bool
    stations: tuple[Facility, ...]
    has_candidates: bool  # whether the search decides which stations open

    # These take a model that is not bidirectional, unless they have their defaults.
    depot_premium: float = 0.0  # on the energy by which a route returns emptier than it left
    time_cost: float = 0.0  # on a route's time from the depot's opening to its return

    @cached_property
    def rules(self) -> frozenset[Rule]:
        chargers = [charger for station in self.stations for charger in station.chargers]
        applies = {
            Rule.BATTERY: self.has_battery,
            Rule.RELOADING: any(station.reload_time is not None for station in self.stations),
            Rule.CANDIDATES: self.has_candidates,
            Rule.CHARGER_RATES: len({charger.time_per_energy for charger in chargers}) > 1,
            Rule.ENERGY_PRICES: self.depot_premium or any(c.premium for c in chargers),
            Rule.TOTAL_TIME: self.time_cost,
        }
        return frozenset(rule for rule in Rule if applies[rule])

    @cached_property
    def properties(self) -> Property:
        return properties_under(self.rules)

    def allows(self, required: Property) -> bool:
        return required in self.properties

    @property
    def parameters(self) -> dict[str, float]:
        """What native/route/model.hpp makes a route model of: each number and flag, by name."""
        return {f.name: getattr(self, f.name) for f in fields(self) if f.type in (float, bool)} | {
            "opens": self.orders.opens[DEPOT],
            "closes": self.orders.closes[DEPOT],
            "time_per_energy": self.time_per_energy,
            "needs_frontier": self.needs_frontier,
        }

    @cached_property
    def kernel(self) -> _kernels.VehicleClass:
        matrices = self.distance, self.cost, self.time, *[self.energy] * self.has_battery
        return _kernels.VehicleClass(self, matrices)

    @cached_property
    def time_per_energy(self) -> float:
        """The fastest rate, which is the only one unless `has_charger_choice`."""
        return min(
            (s.chargers[0].time_per_energy for s in self.stations if s.chargers), default=0.0
        )

    @property
    def has_charger_choice(self) -> bool:
        """Whether it matters, for time or for cost, where and how a route takes its energy."""
        return not self.rules.isdisjoint({Rule.CHARGER_RATES, Rule.ENERGY_PRICES})

    @property
    def needs_frontier(self) -> bool:
        return self.has_charger_choice or Rule.TOTAL_TIME in self.rules

    @property
    def has_reloads(self) -> bool:
        return Rule.RELOADING in self.rules

    @property
    def is_plain(self) -> bool:
        """Whether time windows and the capacity are the only rules on a route."""
        return self.rules <= {Rule.CANDIDATES}

    @property
    def visits_stations(self) -> bool:
        return self.has_battery or self.has_reloads

    @property
    def route_capacity(self) -> float:
        """The most that one route can deliver, for arguments that add up its demand."""
        return self.capacity if self.allows(SpeedUp.LOAD_FILTERS) else math.inf

    @cached_property
    def stops(self) -> Stops:
        visits, orders = self.visits, self.orders
        rows: list[tuple[float, ...]]
        rows = [(visit, False, False, 0.0, 0.0, 0.0, 0.0) for visit in range(visits.first_station)]
        for visit in range(visits.first_station, len(visits.node)):
            chargers, stop_time, reload_time = self.stations[visits.station[visit]]
            stay = reload_time is not None, stop_time, stop_time + (reload_time or 0.0)
            rows += [(visit, True, *stay, *charger) for charger in chargers]
            if reload_time is not None and not chargers:
                rows.append((visit, False, *stay, 0.0, 0.0))
        visit, charges, reloads, plug_time, min_stay, rate, premium = np.array(rows).T.copy()
        visit = visit.astype(np.int32)
        node, customer = visits.node[visit], visits.customer[visit]
        is_station = node >= visits.first_station

        def by_node(values: Floats, at_stations: Floats | float) -> Floats:
            return np.where(is_station, at_stations, values[np.where(is_station, NONE, node)])

        return Stops(
            visit=visit,
            node=node,
            customer=customer,
            station=visits.station[visit],
            opens=by_node(orders.opens, -math.inf),
            closes=by_node(orders.closes, math.inf),
            service=by_node(orders.service, min_stay),
            demand=by_node(orders.demand, 0.0),
            reloads=reloads > 0,
            charges=charges > 0,
            plug_time=plug_time,
            time_per_energy=rate,
            premium=premium,
        )


def best_chargers(chargers: Iterable[Charger]) -> tuple[Charger, ...]:
    """Leaves out each charger that another beats in both speed and price."""
    best: list[Charger] = []
    for charger in sorted(chargers):
        if not best or charger.premium < best[-1].premium:
            best.append(charger)
    return tuple(best)


def orders_of(instance: Instance, day: Day, node: dict[str, int]) -> Orders:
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


def vehicle_classes(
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
