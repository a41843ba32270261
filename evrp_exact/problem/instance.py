"""One data model for every problem class."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, get_args

from evrp_exact.problem._checks import Fields, require_unique, suggestion
from evrp_exact.problem.errors import InputError
from evrp_exact.problem.fleet import VehicleType
from evrp_exact.problem.places import Customer, Depot, Station
from evrp_exact.problem.scenario import Scenario
from evrp_exact.problem.tolerance import Tolerance
from evrp_exact.problem.travel import Travel

Objective = Literal["vehicles-distance", "distance", "cost", "vehicles-cost", "vehicles-time"]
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
    """A routing problem. Its class (EVRPTW, ELRP, …) follows from the fields that are set."""

    depot: Depot
    customers: tuple[Customer, ...]
    vehicle_types: tuple[VehicleType, ...] = (VehicleType(),)
    stations: tuple[Station, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    travel: Travel = field(default_factory=Travel)
    objective: Objective = "cost"
    recharge: Recharge = "full"
    max_vehicles: int | None = None
    max_open_stations: int | None = None
    name: str = "instance"

    def __post_init__(self) -> None:
        self._check_fields()
        self._check_references()
        self._check_geography()

    def __repr__(self) -> str:
        parts = ("customers", "stations", "vehicle_types", "scenarios")
        sizes = ", ".join(f"{part}={len(getattr(self, part))}" for part in parts)
        return (
            f"Instance({self.name!r}, {sizes}, "
            f"objective={self.objective!r}, recharge={self.recharge!r})"
        )

    @cached_property
    def places(self) -> dict[str, Place]:
        """Depot, customers and stations by id, in that order."""
        everything: tuple[Place, ...] = (self.depot, *self.customers, *self.stations)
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

    @property
    def fleet_first(self) -> bool:
        """Whether the number of vehicles counts before the objective's value."""
        return self.objective.startswith("vehicles-")

    @property
    def has_costs(self) -> bool:
        return self.objective in ("cost", "vehicles-cost")

    def site(self, place_id: str) -> Place:
        """The place itself or, for a station at a customer, that customer."""
        place = self.places[place_id]
        return self.places[place.at] if isinstance(place, Station) and place.at else place

    def leg(self, origin: str, target: str) -> Leg | None:
        """The direct trip between two places, or None where that arc is missing."""
        start, end, travel = self.site(origin), self.site(target), self.travel
        if start is end:
            return Leg(0.0, 0.0)
        if travel.distance is None:
            dx, dy = (start.x or 0.0) - (end.x or 0.0), (start.y or 0.0) - (end.y or 0.0)
            distance = travel.rounded(math.sqrt(dx * dx + dy * dy))
            return Leg(distance, distance / travel.speed)
        row, column = self._matrix_index[start.id], self._matrix_index[end.id]
        length = travel.distance[row][column]
        if length is None:
            return None
        distance = travel.rounded(length)
        time = distance / travel.speed if travel.time is None else travel.time[row][column]
        return None if time is None else Leg(distance, time)

    @cached_property
    def _tolerance(self) -> Tolerance:
        rates = (charger.time_per_energy for s in self.stations for charger in s.all_chargers)
        batteries = (kind.battery.capacity for kind in self.vehicle_types if kind.battery)
        return Tolerance(
            max_stops=3 * len(self.places) if self.stations else len(self.places) + 1,
            longest_charge=max(rates, default=0.0) * max(batteries, default=0.0),
        )

    @cached_property
    def _matrix_index(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.travel.ids or ())}

    def _check_fields(self) -> None:
        fields = Fields(self, "instance")
        fields.text("name")
        for name, kind in (("depot", Depot), ("travel", Travel)):
            if not isinstance(getattr(self, name), kind):
                fields.fail(f"{name} must be a {kind.__name__}, not {getattr(self, name)!r}")
        locations = 1 + len(fields.sequence("customers", Customer))
        locations += len(fields.sequence("stations", Station))
        if locations > MAX_LOCATIONS:
            fields.fail(f"{locations} locations are more than the limit of {MAX_LOCATIONS}")
        if not fields.sequence("vehicle_types", VehicleType):
            fields.fail("vehicle_types must not be empty")
        fields.sequence("scenarios", Scenario)
        fields.choice("objective", get_args(Objective))
        fields.choice("recharge", get_args(Recharge))
        fields.count("max_vehicles")
        fields.count("max_open_stations")

    def _check_references(self) -> None:
        customers = [customer.id for customer in self.customers]
        stations = [station.id for station in self.stations]
        require_unique([self.depot.id, *customers, *stations], "depot, customers and stations")
        require_unique((kind.id for kind in self.vehicle_types), "the vehicle types")
        require_unique((scenario.id for scenario in self.scenarios), "the scenarios")
        references = [(f"station {s.id!r} is at", s.at) for s in self.stations if s.at]
        references += [
            (f"scenario {s.id!r} lists", order.id) for s in self.scenarios for order in s.customers
        ]
        known = set(customers)
        for source, name in references:
            if name not in known:
                hint = suggestion(name, known)
                raise InputError(f"{source} {name!r}, which is not a customer{hint}")
        for customer in self.customers:
            if customer.carrier_cost is not None and self.objective != "cost":
                raise InputError(
                    f"customer {customer.id!r}: carrier_cost needs the objective 'cost', "
                    f"not {self.objective!r}"
                )

    def _check_geography(self) -> None:
        for place in self.places.values():
            if self.site(place.id) is not place:
                continue
            label = f"{type(place).__name__.lower()} {place.id!r}"
            if self.travel.ids is None and place.x is None:
                raise InputError(f"{label} needs x and y, or a distance matrix under travel")
            if self.travel.ids is not None and place.id not in self._matrix_index:
                raise InputError(f"{label} is missing from the ids of travel")


def tolerance_of(instance: Instance) -> Tolerance:
    return instance._tolerance
