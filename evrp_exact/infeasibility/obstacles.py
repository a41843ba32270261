"""What keeps every route from one job, as far as shortest paths can prove it.

The paths may lead through other customers, even twice, so no real route does better.
"""

import math
from functools import cached_property, partial

import numpy as np

from evrp_exact.infeasibility.jobs import Job
from evrp_exact.infeasibility.paths import Legs, Roads, Values
from evrp_exact.problem import Customer, Day, Depot, Instance, VehicleType
from evrp_exact.problem.instance import tolerance_of
from evrp_exact.problem.wording import number
from evrp_exact.validation.charging.stops import hours_of


def detours_can_help(instance: Instance) -> bool:
    """Whether the triangle inequality may fail, for distance, time or energy.

    Slopes need a matrix, and speeds that change on all roads alike keep the inequality.
    """
    travels = map(instance.travel_of, instance.vehicle_types)
    return any(travel.ids is not None or travel.rounding != "none" for travel in travels)


def bases(instance: Instance) -> list[tuple[VehicleType, Depot]]:
    """Each type with each depot that it may use."""
    depots = instance.all_depots
    return [(kind, d) for kind in instance.vehicle_types for d in depots if kind.may_use(d.id)]


class Reach:
    """Where one type of vehicle can get from one depot on one day, with every station open."""

    def __init__(
        self, instance: Instance, roads: Roads, day: Day, vehicle: VehicleType, depot: Depot
    ) -> None:
        self.vehicle, self.depot = vehicle, depot
        self._search = partial(roads.search, roads.index[depot.id])
        self._roads, self._tolerance = roads, tolerance_of(instance)
        self._opens = max(hours_of(depot)[0], hours_of(vehicle)[0])
        self._may_leave_later = vehicle.departure == "any" and instance.arrival_spread is None
        self._closes = min(hours_of(depot)[1], hours_of(vehicle)[1])
        demand = math.fsum(customer.demand for customer in day.customers)
        capacity = math.inf if vehicle.capacity is None else self._max_amount(vehicle.capacity)
        self._heaviest = min(demand + math.fsum(s.amount for s in instance.shipments), capacity)
        # The stay at each place is infinite where a path may not, or need not, lead through it.
        self._stays = np.full(len(roads.ids), math.inf)
        self._windows = np.tile([0.0, math.inf], (len(roads.ids), 1))
        for station in instance.stations:
            if vehicle.battery or station.reloads:
                stay = station.stop_time + (station.reload_time or 0.0)
                self._stays[roads.index[station.id]] = stay
        for customer in day.customers if detours_can_help(instance) else ():
            self._stays[roads.index[customer.id]] = customer.service
            self._windows[roads.index[customer.id]] = customer.window or (0.0, math.inf)

    def obstacle(self, job: Job) -> str | None:
        """Why no such route can serve the job, or None if that is not evident."""
        if cause := self._load_obstacle(job):
            return cause
        for customer in job.customers:
            place = self._roads.index[customer.id]
            if cause := (
                self._time_obstacle(customer, self._arrivals[place], self._times_out[place])
                or self._distance_obstacle(customer)
                or self._range_obstacle(customer)
            ):
                return f"at {customer.id}, {cause}" if job.shipment else cause
        return self._order_obstacle(*job.customers) if job.shipment else None

    def _max_amount(self, capacity: float) -> float:
        """Only an excess that is clearly beyond the tolerance is named as a reason."""
        return capacity + 2 * self._tolerance.on_amount(capacity)

    def _latest(self, closes: float) -> float:
        return closes + 2 * self._tolerance.on_time(closes)

    def _load_obstacle(self, job: Job) -> str | None:
        demand = "its ends' demand" if job.shipment else "its demand"
        for subject, load, whose, capacity in (
            (job.last_load_in_words, job.last_load, "the", self.vehicle.capacity),
            (f"{demand} of {number(job.demand)}", job.demand, "the depot's", self.depot.capacity),
        ):
            if capacity is not None and load > self._max_amount(capacity):
                return f"{subject} is above {whose} capacity of {number(capacity)}"
        return None

    def _order_obstacle(self, pickup: Customer, delivery: Customer) -> str | None:
        start, end = self._roads.index[pickup.id], self._roads.index[delivery.id]
        ready = max(self._arrivals[start], hours_of(pickup)[0]) + pickup.service
        busy = self._times_out[start] + pickup.service
        legs = self._roads.legs(start)
        # The direct leg spares most shipments a search of their own.
        between = legs.time[end] if legs.exists[end] else math.inf
        if not self._time_obstacle(delivery, ready + between, busy + between):
            return None
        between = self._roads.search(start, 0.0, _time, lambda t: t + self._stays).values[end]
        if between == math.inf:
            return f"no path of arcs leads from {pickup.id} to {delivery.id}"
        cause = self._time_obstacle(delivery, ready + between, busy + between)
        return cause and f"at {delivery.id} after the pickup, {cause}"

    def _time_obstacle(self, customer: Customer, arrival: float, busy: float) -> str | None:
        """`busy` is the least time to get there without any waiting."""
        way_home = float(self._times_home[self._roads.index[customer.id]])
        opens, closes = customer.window or (0.0, math.inf)
        if arrival == math.inf:
            return "no path of arcs leads there from the depot and keeps the windows on the way"
        if way_home == math.inf:
            return "no path of arcs leads from there back to the depot"
        is_late_shift = self._opens > hours_of(self.depot)[0]
        start = f", as the shift starts at {number(self._opens)}" if is_late_shift else ""
        if arrival > self._latest(closes):
            return (
                f"its window closes at {number(closes)}, but no vehicle can be there before "
                f"{number(arrival)}{start}"
            )
        back = max(arrival, opens) + customer.service + way_home
        if back > self._latest(self._closes):
            end = "depot closes" if self._closes == hours_of(self.depot)[1] else "shift ends"
            return (
                f"the {end} at {number(self._closes)}, but a vehicle that serves it cannot "
                f"be back before {number(back)}{start}"
            )
        if (limit := self.vehicle.max_duration) is None:
            return None
        duration = back - self._opens
        if self._may_leave_later:
            duration = busy + customer.service + way_home
        if duration <= limit + 2 * self._tolerance.on_duration(limit):
            return None
        return (
            f"a route to it lasts at least {number(duration)}, but max_duration is {number(limit)}"
        )

    def _distance_obstacle(self, customer: Customer) -> str | None:
        if (limit := self.vehicle.max_distance) is None:
            return None
        length = float(self._round_trips[self._roads.index[customer.id]])
        if length <= self._max_amount(limit):
            return None
        return (
            f"a route to it drives at least {number(length)}, but max_distance is {number(limit)}"
        )

    def _range_obstacle(self, customer: Customer) -> str | None:
        battery = self.vehicle.battery
        if battery is None:
            return None
        energy = float(self._energy_between_charges[self._roads.index[customer.id]])
        usable = battery.capacity - battery.reserve
        if energy <= self._max_amount(battery.capacity) - battery.reserve:
            return None
        if energy == math.inf:
            return "no station brings it within range"
        return (
            "no station brings it within range: getting there and on to a station or the depot "
            f"takes {'at least ' * bool(battery.load_consumption)}{number(energy - usable)} "
            "more energy than a vehicle can have"
            + (" above its reserve" if battery.reserve else "")
        )

    @cached_property
    def _arrivals(self) -> Values:
        opens, closes = self._windows.T
        latest = np.array([self._latest(time) for time in closes.tolist()])

        def leave(arrivals: Values) -> Values:
            return np.where(arrivals > latest, math.inf, np.maximum(arrivals, opens) + self._stays)

        return self._search(self._opens, _time, leave).values

    @cached_property
    def _times_home(self) -> Values:
        return self._search(0.0, _time, lambda t: t + self._stays, backward=True).values

    @cached_property
    def _times_out(self) -> Values:
        """Without any waiting, which a later departure may spare."""
        if self.vehicle.max_duration is None:
            return np.zeros_like(self._stays)  # nothing asks, so the search is spared
        return self._search(0.0, _time, lambda t: t + self._stays).values

    @cached_property
    def _round_trips(self) -> Values:
        def leave(lengths: Values) -> Values:
            return np.where(self._stays < math.inf, lengths, math.inf)

        there = self._search(0.0, _distance, leave)
        return there.values + self._search(0.0, _distance, leave, backward=True).values

    @cached_property
    def _energy_between_charges(self) -> Values:
        """How far from full the battery is on arrival, plus the least that gets it home."""
        battery = self.vehicle.battery
        assert battery is not None
        max_energy = np.where(
            self._stays < math.inf, self._max_amount(battery.capacity) - battery.reserve, -math.inf
        )

        def travel(_: int, legs: Legs) -> Values:
            return legs.energy(battery, self._heaviest)

        def leave(energy: Values) -> Values:
            return np.where(
                energy > max_energy, math.inf, np.where(self._roads.charges, 0.0, energy)
            )

        used = self._search(battery.capacity - battery.start_charge, travel, leave)
        return used.values + self._search(0.0, travel, leave, backward=True).values


def _time(_: int, legs: Legs) -> Values:
    return legs.time


def _distance(_: int, legs: Legs) -> Values:
    return legs.distance
