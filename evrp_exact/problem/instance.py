"""One data model for every problem class."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, get_args

from evrp_exact.problem._checks import Fields, require_unique, suggestion
from evrp_exact.problem._cycles import gaining_cycle
from evrp_exact.problem.consistency import Consistency
from evrp_exact.problem.errors import InputError
from evrp_exact.problem.fleet import VehicleType
from evrp_exact.problem.places import Customer, Depot, Station
from evrp_exact.problem.scenario import Scenario
from evrp_exact.problem.shipment import Shipment
from evrp_exact.problem.tolerance import Tolerance
from evrp_exact.problem.travel import Alternative, Road, Travel, great_circle, instant_leg

Objective = Literal[
    "vehicles-distance",
    "distance",
    "cost",
    "vehicles-cost",
    "vehicles-time",
    "vehicles-driving-time",
]
Recharge = Literal["full", "partial"]
Place = Depot | Customer | Station

MAX_LOCATIONS = 5000


class Leg(NamedTuple):
    distance: float
    time: float


class Day(NamedTuple):
    """The customers of one scenario, with its overrides applied."""

    scenario: str | None
    weight: float
    customers: tuple[Customer, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Instance:
    """A routing problem. Its class (EVRPTW, ELRP, …) follows from the fields that are set.

    It has either one `depot` or a list of `depots`.
    """

    depot: Depot | None = None
    depots: tuple[Depot, ...] = ()
    customers: tuple[Customer, ...]
    vehicle_types: tuple[VehicleType, ...] = (VehicleType(),)
    stations: tuple[Station, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    shipments: tuple[Shipment, ...] = ()
    consistency: Consistency | None = None
    travel: Travel = field(default_factory=Travel)
    objective: Objective = "cost"
    recharge: Recharge = "full"
    max_vehicles: int | None = None
    max_open_stations: int | None = None
    name: str = "instance"

    def __post_init__(self) -> None:
        self._check_fields()
        self._check_references()
        self._check_shipments()
        self._check_geography()
        self._check_energy()
        self._check_speeds()
        self._check_consistency()

    def __repr__(self) -> str:
        parts = (
            *["depots"] * bool(self.depots),
            "customers",
            "stations",
            "vehicle_types",
            "scenarios",
            *["shipments"] * bool(self.shipments),
        )
        sizes = ", ".join(f"{part}={len(getattr(self, part))}" for part in parts)
        return (
            f"Instance({self.name!r}, {sizes}, "
            f"objective={self.objective!r}, recharge={self.recharge!r})"
        )

    @property
    def all_depots(self) -> tuple[Depot, ...]:
        """Its depots, however they were given."""
        return self.depots if self.depot is None else (self.depot,)

    @cached_property
    def places(self) -> dict[str, Place]:
        """Depots, customers and stations by id, in that order."""
        everything: tuple[Place, ...] = (*self.all_depots, *self.customers, *self.stations)
        return {place.id: place for place in everything}

    @cached_property
    def days(self) -> tuple[Day, ...]:
        """One day for each scenario; without scenarios, a single day with every customer."""
        if not self.scenarios:
            return (Day(None, 1.0, self.customers),)
        by_id = {customer.id: customer for customer in self.customers}
        return tuple(
            Day(s.id, s.weight, tuple(order.applied_to(by_id[order.id]) for order in s.customers))
            for s in self.scenarios
        )

    @cached_property
    def shipment_of(self) -> dict[str, Shipment]:
        """By the id of each pickup and each delivery."""
        return {end: shipment for shipment in self.shipments for end in shipment.ends}

    @property
    def fleet_first(self) -> bool:
        """Whether the number of vehicles counts before the objective's value."""
        return self.objective.startswith("vehicles-")

    @property
    def has_costs(self) -> bool:
        return self.objective in ("cost", "vehicles-cost")

    @property
    def arrival_spread(self) -> float | None:
        """That of its `consistency`, if it has both."""
        return self.consistency.arrival_spread if self.consistency else None

    def site(self, place_id: str) -> Place:
        """The place itself or, for a station at a customer, that customer."""
        place = self.places[place_id]
        return self.places[place.at] if isinstance(place, Station) and place.at else place

    def travel_of(self, vehicle_type: VehicleType | None) -> Travel:
        """The type's own, or else the instance's."""
        return (vehicle_type and vehicle_type.travel) or self.travel

    def leg(self, origin: str, target: str, vehicle_type: VehicleType | None = None) -> Leg | None:
        """The direct trip between two places on the main road, or None where that is missing."""
        roads = self.roads(origin, target, vehicle_type)
        return Leg(roads[0].distance, roads[0].time) if roads and roads[0].number == 0 else None

    def roads(
        self, origin: str, target: str, vehicle_type: VehicleType | None = None
    ) -> tuple[Road, ...]:
        """The roads that lead directly from one place to another, the main one first."""
        start, end, travel = self.site(origin), self.site(target), self.travel_of(vehicle_type)
        if start is end:
            return (Road(0, 0.0, 0.0, 0.0),)
        if travel.distance is None:
            distance = travel.rounded(travel.detour * _beeline(start, end))
            return (Road(0, distance, distance / travel.speed, 0.0),)
        if start.id not in travel.index or end.id not in travel.index:
            return ()
        row, column, roads = travel.index[start.id], travel.index[end.id], []
        sources: tuple[Travel | Alternative, ...] = travel, *travel.alternatives
        for number, source in enumerate(sources):
            if source.distance is None or (length := source.distance[row][column]) is None:
                continue
            distance = travel.rounded(length)
            time = distance / travel.speed if source.time is None else source.time[row][column]
            toll = source.cost[row][column] if source.cost else None
            if time is not None:
                roads.append(Road(number, distance, time, toll or 0.0))
        return tuple(roads)

    @cached_property
    def _tolerance(self) -> Tolerance:
        chargers = (charger for station in self.stations for charger in station.all_chargers)
        rates = (c.time_per_energy * (c.taper[-1][1] if c.taper else 1) for c in chargers)
        batteries = (kind.battery.capacity for kind in self.vehicle_types if kind.battery)
        windows = [depot.window for depot in self.all_depots]
        windows += [kind.window for kind in self.vehicle_types]
        windows += [customer.window for day in self.days for customer in day.customers]
        moments = [time for window in windows for time in window or () if time < math.inf]
        moments += [p.from_ for kind in self.vehicle_types for p in self.travel_of(kind).periods]
        return Tolerance(
            max_stops=3 * len(self.places) if self.stations else len(self.places) + 1,
            longest_charge=max(rates, default=0.0) * max(batteries, default=0.0),
            horizon=max(moments, default=0.0),
        )

    def _check_fields(self) -> None:
        fields = Fields(self, "instance")
        fields.text("name")
        fields.part("depot", Depot, optional=True)
        fields.part("travel", Travel)
        fields.part("consistency", Consistency, optional=True)
        if fields.sequence("depots", Depot) and self.depot is not None:
            fields.fail("give either depot or depots, not both")
        if not self.all_depots:
            fields.fail("depot is missing (or a list of depots)")
        locations = len(self.all_depots) + len(fields.sequence("customers", Customer))
        locations += len(fields.sequence("stations", Station))
        if locations > MAX_LOCATIONS:
            fields.fail(f"{locations} locations are more than the limit of {MAX_LOCATIONS}")
        if not fields.sequence("vehicle_types", VehicleType):
            fields.fail("vehicle_types must not be empty")
        fields.sequence("scenarios", Scenario)
        fields.sequence("shipments", Shipment)
        fields.choice("objective", get_args(Objective))
        fields.choice("recharge", get_args(Recharge))
        fields.count("max_vehicles")
        fields.count("max_open_stations")

    def _check_references(self) -> None:
        customers = [customer.id for customer in self.customers]
        stations = [station.id for station in self.stations]
        depots = [depot.id for depot in self.all_depots]
        require_unique([*depots, *customers, *stations], "depot, customers and stations")
        require_unique((kind.id for kind in self.vehicle_types), "the vehicle types")
        require_unique((scenario.id for scenario in self.scenarios), "the scenarios")
        references = [(f"station {s.id!r} is at", s.at) for s in self.stations if s.at]
        references += [
            (f"scenario {s.id!r} lists", order.id) for s in self.scenarios for order in s.customers
        ]
        references += [("a shipment names", end) for end in self.shipment_of]
        known = set(customers)
        for source, name in references:
            if name not in known:
                hint = suggestion(name, known)
                raise InputError(f"{source} {name!r}, which is not a customer{hint}")
        for kind in self.vehicle_types:
            for name in kind.depots or ():
                if name not in depots:
                    cause = f"lists {name!r}, which is not a depot{suggestion(name, depots)}"
                    raise InputError(f"vehicle type {kind.id!r} {cause}")
        for customer in self.customers:
            if customer.carrier_cost is not None and self.objective != "cost":
                raise InputError(
                    f"customer {customer.id!r}: carrier_cost needs the objective 'cost', "
                    f"not {self.objective!r}"
                )

    def _check_shipments(self) -> None:
        require_unique((end for s in self.shipments for end in s.ends), "the ends of shipments")
        for customer in self.customers:
            if customer.carrier_cost is not None and customer.id in self.shipment_of:
                raise InputError(
                    f"customer {customer.id!r} is in a shipment, so it takes no carrier_cost"
                )
        for scenario in self.scenarios:
            listed = {order.id for order in scenario.customers}
            for shipment in self.shipments:
                if len(listed.intersection(shipment.ends)) == 1:
                    raise InputError(
                        f"scenario {scenario.id!r} must list both ends of the shipment from "
                        f"{shipment.pickup!r} to {shipment.delivery!r}, or neither"
                    )

    def _check_speeds(self) -> None:
        for kind in self.vehicle_types:
            travel, label = self.travel_of(kind), f"vehicle type {kind.id!r}"
            if kind.speed_range and travel.periods:
                raise InputError(f"{label}: speed_range does not combine with periods")
            if kind.drag_cost and not kind.speed_range and (leg := instant_leg(travel)):
                raise InputError(
                    f"{label} has a drag_cost, but the leg from {leg[0]!r} to {leg[1]!r} "
                    "has a length and takes no time"
                )

    def _check_consistency(self) -> None:
        if self.consistency is None:
            return
        if not self.scenarios:
            raise InputError("consistency needs scenarios, which are its days")
        for customer in self.customers:
            if customer.carrier_cost is not None:
                raise InputError(
                    f"customer {customer.id!r}: carrier_cost does not combine with consistency"
                )
        for kind in self.vehicle_types if self.arrival_spread is not None else ():
            choices = {
                "a battery": kind.battery,
                "a speed_range": kind.speed_range,
                "alternatives": self.travel_of(kind).alternatives,
            }
            if choice := next(filter(choices.get, choices), None):
                raise InputError(
                    f"vehicle type {kind.id!r}: an arrival_spread does not combine with {choice}"
                )

    def _check_geography(self) -> None:
        sites = [place for place in self.places.values() if self.site(place.id) is place]
        on_globe = next((site for site in sites if site.lat is not None), None)
        on_plane = next((site for site in sites if site.x is not None), None)
        if on_globe and on_plane:
            kinds = f"{_label(on_plane)} has x and y, but {_label(on_globe)} has lat and lon"
            raise InputError(f"{kinds}; all places must use the same kind")
        for kind in self.vehicle_types:
            travel = self.travel_of(kind)
            name = f"the travel of vehicle type {kind.id!r}" if kind.travel else "travel"
            if travel.detour != 1 and not on_globe:
                raise InputError(f"{name}: detour is only for places with lat and lon")
            for site in sites:
                if isinstance(site, Depot) and not kind.may_use(site.id):
                    continue
                if travel.ids is None and site.x is None and site.lat is None:
                    axes = "lat and lon" if on_globe else "x and y"
                    raise InputError(
                        f"{_label(site)} needs {axes}, or a distance matrix under {name}"
                    )
                if travel.ids is not None and site.id not in travel.index:
                    raise InputError(f"{_label(site)} is missing from the ids of {name}")

    def _check_energy(self) -> None:
        travels = [self.travel, *map(self.travel_of, self.vehicle_types)]
        if any(travel.energy_per_load for travel in travels) and not any(
            kind.battery and kind.battery.load_consumption for kind in self.vehicle_types
        ):
            raise InputError("travel has energy_per_load, but no battery has a load_consumption")
        for kind in self.vehicle_types:
            travel, battery = self.travel_of(kind), kind.battery
            if not (battery and (travel.energy or travel.energy_per_load)):
                continue
            heaviest = kind.capacity
            if heaviest is None:
                heaviest = max(sum(c.demand for c in day.customers) for day in self.days)
                heaviest += sum(shipment.amount for shipment in self.shipments)
            # Energy is linear in the load, so the two extremes decide.
            for load in dict.fromkeys((0.0, heaviest if battery.load_consumption else 0.0)):
                if cycle := gaining_cycle(travel, battery, load):
                    laden = f" with a load of {load:g}" if load else ""
                    raise InputError(
                        f"vehicle type {kind.id!r} gains energy on the cycle "
                        f"{' - '.join(cycle)}{laden}, which no road allows"
                    )


def _label(place: Place) -> str:
    return f"{type(place).__name__.lower()} {place.id!r}"


def _beeline(start: Place, end: Place) -> float:
    if start.lat is not None:
        return great_circle(start.lat, start.lon or 0.0, end.lat or 0.0, end.lon or 0.0)
    dx, dy = (start.x or 0.0) - (end.x or 0.0), (start.y or 0.0) - (end.y or 0.0)
    return math.sqrt(dx * dx + dy * dy)


def tolerance_of(instance: Instance) -> Tolerance:
    return instance._tolerance
