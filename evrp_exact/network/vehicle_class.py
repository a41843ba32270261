"""All that decides whether a route is feasible, and what it costs."""

import math
from dataclasses import MISSING, dataclass, fields, replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from evrp_exact.native import _kernels
from evrp_exact.network.arrays import DEPOT, NONE, Flags, Floats, Indices
from evrp_exact.network.chargers import Charger, Facility
from evrp_exact.network.matrices import LoadConsumption, Traffic
from evrp_exact.network.rules import (
    CURVE_RULES,
    SHIFT_RULES,
    Property,
    Rule,
    SpeedUp,
    properties_under,
)
from evrp_exact.network.visits import Stops, Visits

# The fields of a class that price what its arcs do not.
RATES = "depot_premium", "time_cost", "load_cost", "driving_cost", "energy_price", "drag_cost"


@dataclass(frozen=True, eq=False)
class Orders:
    """One day's customers. Arrays run over the depot and all customers, present or not.

    Time counts from the earliest depot's opening, so that Unix time loses no precision.
    """

    scenario: str | None
    weight: float
    customers: Indices
    demand: Floats
    service: Floats
    opens: Floats
    closes: Floats
    partner: Indices  # the other end of a customer's shipment, or NONE
    is_pickup: Flags
    amount: Floats  # of that shipment, and negative at its delivery

    @property
    def heaviest(self) -> float:
        """No vehicle has more on board."""
        return float(self.demand.sum() + self.amount[self.is_pickup].sum())

    @property
    def pickups(self) -> Indices:
        return np.flatnonzero(self.is_pickup).astype(np.int32)


class Road(NamedTuple):
    """The matrices of the main road, or of an alternative."""

    distance: Floats
    cost: Floats
    time: Floats


class Tables(NamedTuple):
    """What a route model reads beyond single figures. See native/route/terms.hpp."""

    traffic: Traffic | None
    load_consumption: LoadConsumption | None
    chargers: list[list[tuple[float, float]]]


@dataclass(frozen=True, eq=False, kw_only=True)
class VehicleClass:
    """One vehicle type, from one depot, on one day.

    Every limit is already widened by the tolerance, so solvers compare exactly. Charge is counted
    from the tolerated level just below the reserve.
    """

    day: int
    vehicle_type: int
    depot: int
    orders: Orders  # with its own hours in place of the depot's window
    visits: Visits
    weight: float  # of its routes' costs in the objective

    # Between nodes, and infinite where the arc is missing. Equal matrices are one object.
    # Each is the least over the `roads`, the times of day and the loads.
    distance: Floats
    cost: Floats  # with tolls, driving time, and the energy for the arc at the base price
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

    # Unless these have their defaults, a route is more than its arcs, windows, load and charge.
    depot_premium: float = 0.0  # on the energy by which a route returns emptier than it left
    time_cost: float = 0.0  # on all of a route's duration but the driving
    counts_total_time: bool = False  # whether that is the objective, and no wage
    paid_from_departure: bool = False  # which is then free, and otherwise from the opening
    unpaid_service: bool = False
    max_duration: float = math.inf  # from a free departure; any other limit is a closing time
    max_distance: float = math.inf
    load_cost: float = 0.0
    roads: tuple[Road, ...] = ()
    traffic: Traffic | None = None
    driving_cost: float = 0.0  # on what `traffic` or speed adds to an arc's time, as is `time_cost`
    drag_cost: float = 0.0  # where speed varies; an arc has the cost of the best speed on its own
    min_pace: float = 0.0  # in time for a unit of distance
    max_pace: float = 0.0
    load_consumption: LoadConsumption | None = None
    energy_price: float = 0.0  # on what `load_consumption` adds to an arc's energy
    horizon: float = math.inf  # where it `has_curves`; see extremes.py
    max_regions: float = math.inf  # of twice as many corners; a limit makes costs upper bounds
    surcharge: _kernels.Surcharge | None = None  # by the user's rule, on top of the model's cost

    @cached_property
    def rules(self) -> frozenset[Rule]:
        chargers = self.chargers
        applies = {
            Rule.BATTERY: self.has_battery,
            Rule.RELOADING: any(station.reload_time is not None for station in self.stations),
            Rule.CANDIDATES: self.has_candidates,
            Rule.CHARGER_RATES: len({charger.time_per_energy for charger in chargers}) > 1,
            Rule.ENERGY_PRICES: self.depot_premium or any(c.premium for c in chargers),
            Rule.TOTAL_TIME: self.time_cost and self.counts_total_time,
            Rule.TIME_COST: self.time_cost and not self.counts_total_time,
            Rule.LOAD_COST: self.load_cost,
            Rule.MAX_DURATION: self.max_duration < math.inf,
            Rule.MAX_DISTANCE: self.max_distance < math.inf,
            Rule.ALTERNATIVES: self.roads,
            Rule.TAPER: any(charger.taper for charger in chargers),
            Rule.LOAD_CONSUMPTION: self.load_consumption,
            Rule.SLOPES: self.has_slopes,
            Rule.PERIODS: self.traffic,
            Rule.SPEEDS: self.drag_cost,
            Rule.SHIPMENTS: self.orders.is_pickup.any(),
        }
        return frozenset(rule for rule, holds in applies.items() if holds)

    @cached_property
    def properties(self) -> Property:
        return properties_under(self.rules)

    def allows(self, required: Property) -> bool:
        return required in self.properties

    @property
    def parameters(self) -> dict[str, float]:
        """What native/route/model.hpp makes a route model of: each number and flag, by name."""
        values = {f.name: getattr(self, f.name) for f in fields(self) if f.type in (float, bool)}
        if self.has_curves:
            own = self.orders.closes[self.orders.customers] < self.orders.closes[DEPOT]
            values |= {
                "has_windows": own.any() or self.last_change > self.orders.opens[DEPOT],
                "has_prices": Rule.ENERGY_PRICES in self.rules,
                "load_can_help": bool(
                    self.load_consumption and self.load_consumption.per_load.min() < 0
                ),
            }
        return values | {
            "opens": self.orders.opens[DEPOT],
            "closes": self.orders.closes[DEPOT],
            "last_change": self.last_change,
            "time_per_energy": self.time_per_energy,
            "has_charger_choice": self.has_charger_choice,
            "has_curves": self.has_curves,
            "has_shift": not self.rules.isdisjoint({Rule.TOTAL_TIME, *SHIFT_RULES}),
        }

    @property
    def tables(self) -> Tables:
        curves = [charger.curve(self.battery_capacity) for charger in self.chargers]
        return Tables(self.traffic, self.load_consumption, curves)

    @cached_property
    def kernel(self) -> _kernels.VehicleClass:
        own = self.distance, self.cost, self.time, self.energy if self.has_battery else None
        return _kernels.VehicleClass(self, (*own, *chain.from_iterable(self.roads)), self.tables)

    def with_defaults(self) -> "VehicleClass":
        """The same, less the rules that its fields with a default stand for."""
        return replace(
            self, **{f.name: f.default for f in fields(self) if f.default is not MISSING}
        )

    @cached_property
    def chargers(self) -> tuple[Charger, ...]:
        """The distinct ones."""
        return tuple(dict.fromkeys(c for station in self.stations for c in station.chargers))

    @cached_property
    def time_per_energy(self) -> float:
        """The fastest rate, which is the only one unless `has_charger_choice`."""
        return min((charger.time_per_energy for charger in self.chargers), default=0.0)

    @property
    def has_charger_choice(self) -> bool:
        """Whether it matters, for time or for cost, where and how a route takes its energy."""
        return not self.rules.isdisjoint({Rule.CHARGER_RATES, Rule.ENERGY_PRICES, Rule.TAPER})

    @property
    def has_curves(self) -> bool:
        """Whether it takes one of the route models whose states are functions of time."""
        rules = self.rules
        is_shifted = self.has_charger_choice and not rules.isdisjoint(SHIFT_RULES)
        return is_shifted or not rules.isdisjoint(CURVE_RULES)

    @property
    def last_change(self) -> float:
        """From this moment on, no vehicle has a reason to wait."""
        orders = self.orders
        opening = orders.opens[orders.customers].max(initial=orders.opens[DEPOT])
        return max(float(opening), self.traffic.starts[-1] if self.traffic else 0.0)

    @cached_property
    def has_slopes(self) -> bool:
        """Whether some energy is negative. None is then paid in the arcs."""
        return self.has_battery and not self.is_metric and bool(self.energy.min() < 0)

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
        rows = [
            (visit, False, False, 0.0, 0.0, 0.0, 0.0, NONE) for visit in range(visits.first_station)
        ]
        number = {charger: k for k, charger in enumerate(self.chargers)}
        for visit in range(visits.first_station, len(visits.node)):
            chargers, stop_time, reload_time = self.stations[visits.station[visit]]
            stay = reload_time is not None, stop_time, stop_time + (reload_time or 0.0)
            rows += [
                (visit, True, *stay, c.time_per_energy, c.premium, number[c]) for c in chargers
            ]
            if reload_time is not None and not chargers:
                rows.append((visit, False, *stay, 0.0, 0.0, NONE))
        visit, charges, reloads, plug_time, min_stay, rate, premium, charger = np.array(
            rows
        ).T.copy()
        visit = visit.astype(np.int32)
        node, customer = visits.node[visit], visits.customer[visit]
        is_station = node >= visits.first_station

        def by_node(values: np.ndarray, at_stations: Floats | float) -> Floats:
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
            amount=by_node(orders.amount, 0.0),
            aboard=np.zeros(len(node)),
            partner=by_node(orders.partner, NONE).astype(np.int32),
            is_pickup=by_node(orders.is_pickup, False).astype(bool),
            reloads=reloads > 0,
            charges=charges > 0,
            plug_time=plug_time,
            time_per_energy=rate,
            premium=premium,
            charger=charger.astype(np.int32),
        )
