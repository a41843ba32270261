"""Every feasible route of a small instance, by exhaustive search.

Written from the rules alone: it shares nothing with the solvers or the validator. The only
thing it ever drops is a partial route that another one, at the same place, beats in every respect.
"""

import math
from collections import defaultdict, deque
from functools import cache
from typing import NamedTuple

from evrp_exact.problem import Battery

SLACK = 1e-6
ALWAYS = (0.0, math.inf)


class OracleRoute(NamedTuple):
    customers: tuple[str, ...]
    distance: float
    candidates: frozenset[str]


class State(NamedTuple):
    """A partial route, ready to leave its last stop.

    It can leave at `time` with `charge`. Had it charged for longer on the way, it could leave
    correspondingly later with anything up to `most`. Under full recharge the two are equal.
    """

    customers: tuple[str, ...]
    distance: float
    candidates: frozenset[str]
    time: float
    charge: float
    most: float


def feasible_routes(instance, day_index, vehicle_type):
    """Each Pareto-best (distance, candidates used) of each feasible sequence of customers.

    `vehicle_type` is a VehicleType or its index. Limits on the whole plan (`count`,
    `max_vehicles`, `max_open_stations`) play no part.
    """
    return _search(instance, day_index, vehicle_type, rivals=tuple)


def shortest_routes(instance, day_index, vehicle_type):
    """As `feasible_routes`, but Pareto-best among all orders of the same customers."""
    return _search(instance, day_index, vehicle_type, rivals=frozenset)


def _search(instance, day_index, vehicle, rivals):
    """Add one customer a round. Routes compete if `rivals` maps their customers to one value."""
    if isinstance(vehicle, int):
        vehicle = instance.vehicle_types[vehicle]
    rules = Rules(instance, vehicle)
    customers = instance.days[day_index].customers
    demand = {customer.id: customer.demand for customer in customers}
    room = math.inf if vehicle.capacity is None else vehicle.capacity + SLACK

    groups = {(rivals(()), instance.depot.id): [rules.start()]}
    while groups:
        longer, finished = defaultdict(list), defaultdict(list)
        for (served, last), states in groups.items():
            departures = rules.via_stations(last, states)
            if served:
                for route in rules.return_home(departures):
                    keep_unbeaten(finished[served], route, route_beats)
            load = sum(demand[name] for name in served)
            for customer in customers:
                if customer.id not in served and load + customer.demand <= room:
                    for state in rules.serve(departures, customer):
                        rival_states = longer[rivals(state.customers), customer.id]
                        keep_unbeaten(rival_states, state, rules.beats)
        for routes in finished.values():
            yield from routes
        groups = longer


def keep_unbeaten(kept, new, beats):
    """Add `new` unless one of `kept` is as good, and say whether it was added."""
    for old in kept:
        if beats(old, new):
            return False
    kept[:] = [old for old in kept if not beats(new, old)]
    kept.append(new)
    return True


def route_beats(one, other):
    return one.distance <= other.distance and one.candidates <= other.candidates


class Rules:
    """What driving, charging and serving do to a State of one vehicle type."""

    def __init__(self, instance, vehicle):
        self.depot = instance.depot
        self.leg = cache(instance.leg)
        self.battery = vehicle.battery or Battery(capacity=0, consumption=0)
        self.stations = instance.stations if vehicle.battery else ()
        self.partial = instance.recharge == "partial"
        rates = {station.time_per_energy for station in self.stations}
        if self.partial and len(rates) > 1:
            raise ValueError("under partial recharge the oracle needs one charging rate")
        self.rate = max(rates, default=0.0)

    def start(self):
        opens, _ = self.depot.window or ALWAYS
        charge = self.battery.start_charge
        return State((), 0.0, frozenset(), opens, charge, charge)

    def energy_in(self, duration):
        return duration / self.rate if self.rate else math.inf

    def ready_with(self, state, charge):
        """The earliest time at which `state` can leave with at least `charge`."""
        return state.time + self.rate * max(0.0, charge - state.charge)

    def beats(self, one, other):
        """Whenever and with whatever charge `other` can leave, `one` can too, at no more cost."""
        return (
            one.distance <= other.distance
            and one.time <= other.time
            and one.most >= other.most
            and one.candidates <= other.candidates
            and self.ready_with(one, other.most) <= self.ready_with(other, other.most)
        )

    def drive(self, state, origin, target, closes):
        """The state on arrival; None if the arc is missing, the battery empty or the time up."""
        leg = self.leg(origin, target)
        if leg is None:
            return None
        used = self.battery.consumption * leg.distance
        needed = used - SLACK
        time = self.ready_with(state, needed) + leg.time
        if state.most < needed or time > closes + SLACK:
            return None
        charge = max(state.charge, needed) - used
        most = min(state.most - used, charge + self.energy_in(closes + SLACK - time))
        distance = state.distance + leg.distance
        return State(state.customers, distance, state.candidates, time, charge, most)

    def plug_in(self, state, station, until):
        """Charge at `station` from arrival, and stay at least `until` then."""
        full = self.battery.capacity
        if self.partial:
            time, charge = until, min(full, state.charge + self.energy_in(until - state.time))
        else:
            filled = state.time + station.time_per_energy * (full - state.charge)
            time, charge = max(until, filled), full
        candidates = state.candidates | {station.id} if station.is_candidate else state.candidates
        return State(state.customers, state.distance, candidates, time, charge, full)

    def via_stations(self, place, states):
        """Every (place, state) that any number of station stops, none included, leads to."""
        _, closes = self.depot.window or ALWAYS
        direct = [(place, state) for state in states]
        reached = {station.id: [] for station in self.stations}
        queue = deque(direct)
        while queue:
            origin, state = queue.popleft()
            for station in self.stations:
                if station.id != origin and (
                    there := self.drive(state, origin, station.id, closes)
                ):
                    charged = self.plug_in(there, station, there.time)
                    if keep_unbeaten(reached[station.id], charged, self.beats):
                        queue.append((station.id, charged))
        return direct + [(name, state) for name, kept in reached.items() for state in kept]

    def serve(self, departures, customer):
        """The states after service: without charging, and with each station at the customer."""
        opens, closes = customer.window or ALWAYS
        chargers = [station for station in self.stations if station.at == customer.id]
        for origin, state in departures:
            if there := self.drive(state, origin, customer.id, closes):
                there = there._replace(customers=(*state.customers, customer.id))
                start = max(there.time, opens)
                done = start + customer.service
                # Time that would be spent waiting here was better spent charging before.
                charge = min(there.most, there.charge + self.energy_in(start - there.time))
                yield there._replace(time=done, charge=charge)
                for station in chargers:
                    yield self.plug_in(there, station, done)

    def return_home(self, departures):
        _, closes = self.depot.window or ALWAYS
        for origin, state in departures:
            if home := self.drive(state, origin, self.depot.id, closes):
                yield OracleRoute(home.customers, home.distance, home.candidates)
