"""What keeps every route from one customer, as far as shortest paths can prove it.

The paths may lead through other customers, even twice, so no real route does better.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

from evrp_exact.problem import TOLERANCE, Customer, Day, Instance, Leg, Station, VehicleType
from evrp_exact.validation.driving import faults_of
from evrp_exact.validation.schedule import Journey
from evrp_exact.validation.stops import build_stops
from evrp_exact.validation.wording import number

# Only an excess that is clearly beyond the tolerance is named as a reason.
_MARGIN = 2 * TOLERANCE

# From the value at one place and the leg to the next, the value there; infinite if it is barred.
Step = Callable[[float, Leg, str], float]


def detours_can_help(instance: Instance) -> bool:
    """Whether the triangle inequality may fail."""
    return instance.travel.ids is not None or instance.travel.rounding != "none"


class Reach:
    """Where one type of vehicle can get on one day, with every station open."""

    def __init__(self, instance: Instance, day: Day, vehicle: VehicleType) -> None:
        self.vehicle = vehicle
        self._instance = instance
        self._orders = {customer.id: customer for customer in day.customers}
        self._opens, self._closes = instance.depot.window or (0.0, math.inf)
        stations = [s for s in instance.stations if vehicle.battery or s.reloads]
        self._waypoints = [station.id for station in stations]
        if detours_can_help(instance):
            self._waypoints += self._orders

    def serves_directly(self, customer: Customer) -> bool:
        depot = self._instance.depot.id
        stops = build_stops(self._instance, (depot, customer.id, depot), self._orders, {})
        has_arcs = all(stop.has_leg for stop in stops)
        journey = Journey(stops, self.vehicle.battery, self._instance.recharge)
        return has_arcs and not faults_of(self._instance, journey, self.vehicle)

    def obstacle(self, customer: Customer) -> str | None:
        """Why no route of this type can serve the customer, or None if that is not evident."""
        capacity = self.vehicle.capacity
        if capacity is not None and customer.demand > capacity + _MARGIN:
            demand = number(customer.demand)
            return f"its demand of {demand} is above the capacity of {number(capacity)}"
        return self._time_obstacle(customer) or self._range_obstacle(customer)

    def _time_obstacle(self, customer: Customer) -> str | None:
        arrival = self._least(self._departures, customer.id, lambda leg: leg.time)
        way_home = self._least(self._times_home, customer.id, lambda leg: leg.time, backward=True)
        opens, closes = customer.window or (0.0, math.inf)
        if arrival == math.inf:
            return "no path of arcs leads there from the depot and keeps the windows on the way"
        if way_home == math.inf:
            return "no path of arcs leads from there back to the depot"
        if _clearly_above(arrival, closes):
            return (
                f"its window closes at {number(closes)}, but no vehicle can be there before "
                f"{number(arrival)}"
            )
        back = max(arrival, opens) + customer.service + way_home
        if _clearly_above(back, self._closes):
            return (
                f"the depot closes at {number(self._closes)}, but a vehicle that serves it cannot "
                f"be back before {number(back)}"
            )
        return None

    def _range_obstacle(self, customer: Customer) -> str | None:
        battery = self.vehicle.battery
        if battery is None:
            return None
        used = self._least(self._energy_used, customer.id, self._energy)
        needed = self._least(self._energy_needed, customer.id, self._energy, backward=True)
        if not _clearly_above(used + needed, battery.capacity):
            return None
        if used + needed == math.inf:
            return "no station brings it within range"
        return (
            "no station brings it within range: getting there and on to a station or the depot "
            f"takes {number(used + needed - battery.capacity)} more energy than a vehicle can have"
        )

    @cached_property
    def _departures(self) -> dict[str, float]:
        def step(time: float, leg: Leg, name: str) -> float:
            order = self._orders.get(name)
            opens, closes = (order and order.window) or (0.0, math.inf)
            if _clearly_above(time + leg.time, closes):
                return math.inf
            return max(time + leg.time, opens) + self._service(name)

        return self._search(self._opens, step)

    @cached_property
    def _times_home(self) -> dict[str, float]:
        def step(time: float, leg: Leg, name: str) -> float:
            return time + leg.time + self._service(name)

        return self._search(0.0, step, backward=True)

    @cached_property
    def _energy_used(self) -> dict[str, float]:
        """How far from full the battery must be on leaving each place."""
        battery = self.vehicle.battery
        return self._search(
            battery.capacity - battery.start_charge if battery else 0.0, self._drain
        )

    @cached_property
    def _energy_needed(self) -> dict[str, float]:
        """The least charge on arrival at each place that gets the vehicle home."""
        return self._search(0.0, self._drain, backward=True)

    def _drain(self, energy: float, leg: Leg, name: str) -> float:
        battery = self.vehicle.battery
        energy += self._energy(leg)
        if battery and _clearly_above(energy, battery.capacity):
            return math.inf
        return 0.0 if isinstance(self._instance.places[name], Station) else energy

    def _energy(self, leg: Leg) -> float:
        return self.vehicle.battery.consumption * leg.distance if self.vehicle.battery else 0.0

    def _service(self, name: str) -> float:
        return self._orders[name].service if name in self._orders else 0.0

    def _search(self, at_depot: float, step: Step, *, backward: bool = False) -> dict[str, float]:
        """The least value at each place. One that improves is searched again: stations reset it."""
        best = {self._instance.depot.id: at_depot}
        queue = [(at_depot, self._instance.depot.id)]
        while queue:
            value, origin = heapq.heappop(queue)
            if value > best[origin]:
                continue
            for name, leg in self._legs(origin, self._waypoints, backward=backward):
                if (reached := step(value, leg, name)) < best.get(name, math.inf):
                    best[name] = reached
                    heapq.heappush(queue, (reached, name))
        return best

    def _least(
        self,
        values: Mapping[str, float],
        target: str,
        length: Callable[[Leg], float],
        *,
        backward: bool = False,
    ) -> float:
        """The least value at the target itself, one leg on from a search's places."""
        legs = self._legs(target, list(values), backward=not backward)
        return min((values[name] + length(leg) for name, leg in legs), default=math.inf)

    def _legs(
        self, place: str, others: Sequence[str], *, backward: bool
    ) -> Iterator[tuple[str, Leg]]:
        for other in others:
            leg = self._instance.leg(*((other, place) if backward else (place, other)))
            if leg is not None and other != place:
                yield other, leg


def _clearly_above(value: float, limit: float) -> bool:
    return value > limit * (1 + 1e-12) + _MARGIN
