"""Every feasible route of a small instance, by exhaustive search.

Written from the rules alone: it shares nothing with the solvers or the validator. The only
thing it ever drops is a partial route that another one, at the same place, beats in every respect.
Nothing else limits how often a route visits a station, in all or between two customers.
"""

import math
from collections import defaultdict, deque
from functools import cache
from typing import NamedTuple

from support.oracle_charging import ALWAYS, SLACK, charging_for
from support.oracle_polyhedra import NOISE


class OracleRoute(NamedTuple):
    """`cost` is what it adds to the objective, without fixed costs or a scenario's weight."""

    customers: tuple[str, ...]
    distance: float
    candidates: frozenset[str]
    cost: float


class State(NamedTuple):
    """A partial route, ready to leave its last stop. `load` counts from the last reload."""

    customers: tuple[str, ...]
    distance: float
    candidates: frozenset[str]
    load: float
    options: object


def feasible_routes(instance, day_index, vehicle_type):
    """Each Pareto-best (cost, candidates used) of each feasible sequence of customers.

    `vehicle_type` is a VehicleType or its index. Limits on the whole plan (`count`,
    `max_vehicles`, `max_open_stations`, one station to a `site`) play no part.
    """
    return iter(_routes(instance, day_index, vehicle_type, tuple, charging_for))


def shortest_routes(instance, day_index, vehicle_type):
    """As `feasible_routes`, but Pareto-best among all orders of the same customers."""
    return iter(_routes(instance, day_index, vehicle_type, frozenset, charging_for))


@cache
def _routes(instance, day_index, vehicle, rivals, charging):
    """Many tests ask about the same instance. `charging` is in the key, as a test may swap it."""
    if isinstance(vehicle, int):
        return _routes(instance, day_index, instance.vehicle_types[vehicle], rivals, charging)
    return tuple(_search(instance, day_index, vehicle, rivals))


def _search(instance, day_index, vehicle, rivals):
    """Add one customer a round. Routes compete if `rivals` maps their customers to one value."""
    rules = Rules(instance, vehicle)
    customers = instance.days[day_index].customers

    groups = {(rivals(()), instance.depot.id): [rules.start()]}
    while groups:
        longer, finished = defaultdict(list), defaultdict(list)
        for (served, last), states in groups.items():
            departures = rules.via_stations(last, states)
            if served:
                for route in rules.return_home(departures):
                    keep_unbeaten(finished[served], route, route_beats)
            for customer in customers:
                if customer.id not in served:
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
    cheaper = (one.cost, one.distance) <= (other.cost, other.distance)
    return cheaper and one.candidates <= other.candidates


class Rules:
    """What driving, stopping and serving do to a State of one vehicle type."""

    def __init__(self, instance, vehicle):
        self.depot = instance.depot
        _, self.closes = instance.depot.window or ALWAYS
        self.leg = cache(instance.leg)
        self.room = math.inf if vehicle.capacity is None else vehicle.capacity + SLACK
        self.stations = [s for s in instance.stations if vehicle.battery or s.reloads]
        self.charging = charging_for(instance, vehicle)

    def start(self):
        return State((), 0.0, frozenset(), 0.0, self.charging.start())

    def beats(self, one, other):
        """However `other` can go on, `one` can too, at no more cost."""
        return (
            one.candidates <= other.candidates
            and one.load <= other.load + NOISE
            and self.charging.beats(one, other)
        )

    def drive(self, state, origin, target, closes):
        """The state on arrival; None if the arc is missing, the battery empty or the time up."""
        leg = self.leg(origin, target)
        options = leg and self.charging.drive(state.options, leg, closes)
        distance = options and state.distance + leg.distance
        return options and State(state.customers, distance, state.candidates, state.load, options)

    def stop_at(self, station, state, least, until):
        """The states after a stay there, one for each charger."""
        charging, arrival = self.charging, state.options
        ways = [
            charging.charge(arrival, charger, station.stop_time, least, until)
            for charger in station.all_chargers
        ]
        candidates = state.candidates | {station.id} if station.is_candidate else state.candidates
        load = 0.0 if station.reloads else state.load
        for options in ways or [charging.stay(arrival, least, until)]:
            yield State(state.customers, state.distance, candidates, load, options)

    def visit(self, station, state):
        return self.stop_at(station, state, station.stop_time + (station.reload_time or 0.0), 0.0)

    def via_stations(self, place, states):
        """Every (place, state) that any number of station stops, none included, leads to.

        A second stop in a row at one station must use the same charger, so it gains nothing.
        """
        direct = [(place, state) for state in states]
        reached = {station.id: [] for station in self.stations}
        queue = deque(direct)
        while queue:
            origin, state = queue.popleft()
            if origin != place and state not in reached[origin]:
                continue
            for station in self.stations:
                if station.id != origin and (
                    there := self.drive(state, origin, station.id, self.closes)
                ):
                    for ready in self.visit(station, there):
                        if keep_unbeaten(reached[station.id], ready, self.beats):
                            queue.append((station.id, ready))
        return direct + [(name, state) for name, kept in reached.items() for state in kept]

    def serve(self, departures, customer):
        """The states after service: without charging, and with each charger at the customer."""
        opens, closes = customer.window or ALWAYS
        stay = customer.service, opens + customer.service
        hosted = [station for station in self.stations if station.at == customer.id]
        for origin, state in departures:
            load = state.load + customer.demand
            if load <= self.room and (there := self.drive(state, origin, customer.id, closes)):
                there = there._replace(customers=(*state.customers, customer.id), load=load)
                yield there._replace(options=self.charging.stay(there.options, *stay))
                for station in hosted:
                    yield from self.stop_at(station, there, *stay)

    def return_home(self, departures):
        for origin, state in departures:
            if home := self.drive(state, origin, self.depot.id, self.closes):
                cost = self.charging.cost(home.options, home.distance)
                yield OracleRoute(home.customers, home.distance, home.candidates, cost)
