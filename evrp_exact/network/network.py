"""The compiled instance: its vehicle classes, and what ties their routes into a plan."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from evrp_exact.network.arrays import NONE, Flags, Floats
from evrp_exact.network.build_classes import orders_of, vehicle_classes
from evrp_exact.network.matrices import node_ids
from evrp_exact.network.rules import Method, Property, Rule, properties_under, refusal
from evrp_exact.network.vehicle_class import Orders, VehicleClass
from evrp_exact.network.visits import Visits
from evrp_exact.problem import Instance, UnsupportedError
from evrp_exact.problem.instance import tolerance_of
from evrp_exact.runtime.budget import Budget


@dataclass(frozen=True)
class Fleet:
    """The vehicles of one type. `count` is finite: no plan can use more."""

    count: int
    fixed_cost: float


@dataclass(frozen=True)
class DepotLimits:
    """A depot is a decision if its `opening_cost` is above 0. `capacity` holds the tolerance."""

    opening_cost: float
    capacity: float


@dataclass(frozen=True, eq=False)
class Network:
    """Costs are those that the objective counts."""

    instance: Instance
    visits: Visits
    days: tuple[Orders, ...]
    classes: tuple[VehicleClass, ...]  # day by day
    vehicle_types: tuple[Fleet, ...]
    max_vehicles: int
    depots: tuple[DepotLimits, ...]
    carrier_cost: Floats  # by customer node, unweighted; infinite where there is no carrier
    is_decision: Flags  # by station: whether opening it costs or counts against a binding cap
    opening_cost: Floats  # by station
    max_open: int  # of the stations that are decisions
    sites: tuple[tuple[int, ...], ...]  # groups of stations, of each of which at most one opens
    is_consistent: bool = False  # whether a customer keeps its vehicle on all days
    arrival_spread: float = math.inf  # with the tolerance

    def classes_of(self, day: int) -> tuple[int, ...]:
        size = len(self.classes) // len(self.days)
        return tuple(range(day * size, (day + 1) * size))

    def classes_with(
        self, day: int, *, depot: int | None = None, vehicle_type: int | None = None
    ) -> tuple[int, ...]:
        return tuple(
            k
            for k in self.classes_of(day)
            if depot in (None, self.classes[k].depot)
            and vehicle_type in (None, self.classes[k].vehicle_type)
        )

    def usable(self, opened: Collection[int]) -> Flags:
        """By station: whether routes may use it if these of the decisions are open."""
        usable = ~self.is_decision
        usable[list(opened)] = True
        return usable

    def with_classes(self, change: Callable[[VehicleClass], VehicleClass]) -> "Network":
        return replace(self, classes=tuple(map(change, self.classes)))

    @cached_property
    def rules(self) -> frozenset[Rule]:
        return self._plan_rules.union(*(vehicle.rules for vehicle in self.classes))

    @property
    def _plan_rules(self) -> frozenset[Rule]:
        """Those that the route models and their graphs know nothing of."""
        applies = {
            Rule.DEPOTS: self.depots != (DepotLimits(0.0, math.inf),),
            Rule.CONSISTENCY: self.is_consistent,
            Rule.ARRIVAL_SPREAD: self.arrival_spread < math.inf,
            Rule.ROUTE_RULE: any(vehicle.surcharge for vehicle in self.classes),
        }
        return frozenset(rule for rule, holds in applies.items() if holds)

    def refusal(self, method: Method) -> str | None:
        """Why the method cannot treat this network exactly, if it cannot."""
        combinations = dict.fromkeys(vehicle.rules | self._plan_rules for vehicle in self.classes)
        return next(filter(None, (refusal(method, rules) for rules in combinations)), None)

    def require_support(self, method: Method) -> None:
        if reason := self.refusal(method):
            raise UnsupportedError(reason)

    @cached_property
    def properties(self) -> Property:
        return properties_under(self.rules)

    def allows(self, required: Property) -> bool:
        return required in self.properties

    @property
    def largest_route_capacity(self) -> float:
        return max(vehicle.route_capacity for vehicle in self.classes)

    @property
    def max_own_demand(self) -> float:
        """The most on one day that no carrier can take."""
        return max(float(day.demand[np.isinf(self.carrier_cost)].sum()) for day in self.days)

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
        """By node. The depot's is that of the first; see `depot_id`."""
        return node_ids(self.instance, self.instance.all_depots[0])

    def depot_id(self, vehicle_class: int) -> str:
        return self.instance.all_depots[self.classes[vehicle_class].depot].id


def build_network(instance: Instance, budget: Budget | None = None) -> Network:
    has_costs, stations = instance.has_costs, instance.stations
    node = {name: index for index, name in enumerate(node_ids(instance, instance.all_depots[0]))}
    visits = Visits.of(len(instance.customers), [node[s.at] if s.at else NONE for s in stations])
    days = tuple(orders_of(instance, day, node) for day in instance.days)
    sizes = [len(orders.customers) for orders in days]
    # Under consistency, customers of different days may each need a vehicle of their own.
    most = len({c.id for day in instance.days for c in day.customers})
    most, spread = most if instance.consistency else max(sizes), instance.arrival_spread
    fleets = tuple(
        Fleet(_capped(most, kind.count), kind.fixed_cost * has_costs)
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
        classes=tuple(vehicle_classes(instance, visits, days, bool(is_decision.any()), budget)),
        vehicle_types=fleets,
        # Days may use different types, so the fleet can outnumber the busiest day's customers.
        max_vehicles=_capped(min(sum(f.count for f in fleets), sum(sizes)), instance.max_vehicles),
        depots=tuple(
            DepotLimits((d.opening_cost or 0.0) * has_costs, _room(instance, d.capacity, days))
            for d in instance.all_depots
        ),
        carrier_cost=np.array([math.inf, *carrier]),
        is_decision=is_decision,
        opening_cost=opening_cost,
        max_open=max_open,
        sites=sites,
        is_consistent=instance.consistency is not None,
        arrival_spread=(
            math.inf if spread is None else spread + tolerance_of(instance).on_duration(spread)
        ),
    )


def _room(instance: Instance, capacity: float | None, days: tuple[Orders, ...]) -> float:
    """Whole demands cannot use the tolerance, but an LP would, for a sliver of a route."""
    if capacity is None:
        return math.inf
    widened = capacity + tolerance_of(instance).on_amount(capacity)
    is_whole = all((day.demand % 1 == 0).all() for day in days)
    return float(math.floor(widened)) if is_whole and widened >= 1 else widened


def _capped(value: int, cap: int | None) -> int:
    return value if cap is None else min(value, cap)


def _sites(instance: Instance) -> tuple[tuple[int, ...], ...]:
    sites: dict[str, list[int]] = {}
    for index, station in enumerate(instance.stations):
        if station.site is not None:
            sites.setdefault(station.site, []).append(index)
    return tuple(tuple(site) for site in sites.values() if len(site) > 1)
