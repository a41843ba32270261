"""Every feasible route of a small instance, by exhaustive search.

Written from the rules alone: it shares nothing with the solvers or the validator. The only
thing it ever drops is a partial route that another one, at the same place, beats in every respect.
Nothing else limits how often a route visits a station, in all or between two customers.
"""

import math
from collections import defaultdict, deque
from functools import cache
from itertools import chain, combinations
from typing import NamedTuple

from evrp_exact.problem import Battery, Shipment
from support.oracle_charging import ALWAYS, SLACK
from support.oracle_curves import charging_for
from support.oracle_polyhedra import NOISE
from support.oracle_roads import roads, terrain


class OracleRoute(NamedTuple):
    """`cost` is what it adds to the objective, without fixed costs or a scenario's weight."""

    customers: tuple[str, ...]
    distance: float
    candidates: frozenset[str]
    cost: float
    depot: str


class Leg(NamedTuple):
    """`time` and `cost` are those at the plain speed, which the (from, factor) of `speeds` vary."""

    distance: float
    time: float
    cost: float
    energy: float
    speeds: tuple[tuple[float, float], ...]


class State(NamedTuple):
    """A partial route, ready to leave its last stop.

    `load` is the most on board since the last reload, without the demand of later customers, and
    `hauled` the distance since then. `carried` has the shipments under way.
    Where energy depends on the load, `aboard` has the (id, demand) that it set out with from the
    depot or the last reload, and must still deliver before the next.
    """

    customers: tuple[str, ...]
    distance: float
    candidates: frozenset[str]
    load: float
    hauled: float
    options: object
    aboard: frozenset[tuple[str, float]]
    carried: frozenset[Shipment]


def feasible_routes(instance, day_index, vehicle_type):
    """Each Pareto-best (cost, candidates used) of each feasible sequence and depot.

    `vehicle_type` is a VehicleType or its index. Limits on the whole plan (`count`,
    `max_vehicles`, `max_open_stations`, a station's `site`, a depot's `capacity`) play no part.
    """
    return iter(_routes(instance, day_index, vehicle_type, tuple, charging_for))


def shortest_routes(instance, day_index, vehicle_type):
    """As `feasible_routes`, but Pareto-best among all orders of the same customers."""
    return iter(_routes(instance, day_index, vehicle_type, frozenset, charging_for))


def route_cost(instance, vehicle, depot, stops):
    """The least cost of just these customers and stations in order, or infinity. Drops nothing."""
    rules = Rules(instance, vehicle, depot, [s for s in stops if s not in instance.stations])
    departures = [(depot.id, state) for state in rules.loaded(rules.start())]
    for place in stops:
        if place in instance.stations:
            arrivals = (rules.drive(state, at, place.id, rules.closes) for at, state in departures)
            states = [s for there in chain(*arrivals) for s in rules.visit(place, there)]
        else:
            states = rules.serve(departures, place)
        departures = [(place.id, state) for state in states]
    return min((route.cost for route in rules.return_home(departures)), default=math.inf)


@cache
def _routes(instance, day_index, vehicle, rivals, charging):
    """Many tests ask about the same instance. `charging` is in the key, as a test may swap it."""
    if isinstance(vehicle, int):
        return _routes(instance, day_index, instance.vehicle_types[vehicle], rivals, charging)
    customers = instance.days[day_index].customers
    return tuple(
        route
        for depot in instance.all_depots
        if vehicle.depots is None or depot.id in vehicle.depots
        for route in _search(Rules(instance, vehicle, depot, customers), rivals)
    )


def _search(rules, rivals):
    """Add one customer a round. Routes compete if `rivals` maps their customers to one value."""
    groups = {(rivals(()), rules.depot.id): rules.loaded(rules.start())}
    while groups:
        longer, finished = defaultdict(list), defaultdict(list)
        for (served, last), states in groups.items():
            departures = rules.via_stations(last, states)
            if served:
                for route in rules.return_home(departures):
                    keep_unbeaten(finished[served], route, route_beats)
            for customer in rules.customers:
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


def _amount(shipments):
    return math.fsum(shipment.amount for shipment in shipments)


def route_beats(one, other):
    cheaper = (one.cost, one.distance) <= (other.cost, other.distance)
    return cheaper and one.candidates <= other.candidates


class Rules:
    """What driving, stopping and serving do to a State of one vehicle type from one depot."""

    def __init__(self, instance, vehicle, depot, customers=()):
        self.instance, self.vehicle, self.depot = instance, vehicle, depot
        self.customers, self.battery = customers, vehicle.battery or Battery(0, 0)
        weighed = customers if self.battery.load_consumption else ()
        self.freight = {c.id: (c.id, c.demand) for c in weighed if c.demand}
        self.pickups = {s.pickup: s for s in instance.shipments}
        self.deliveries = {s.delivery: s for s in instance.shipments}
        self.legs = cache(self._legs)
        self.room = math.inf if vehicle.capacity is None else vehicle.capacity + SLACK
        self.reach = math.inf if vehicle.max_distance is None else vehicle.max_distance + SLACK
        self.stations = [s for s in instance.stations if vehicle.battery or s.reloads]
        self.charging = charging_for(instance, vehicle, depot)
        self.closes = self.charging.closes
        self.load_cost = vehicle.load_cost if instance.has_costs else 0.0
        self.refund = self.charging.time_cost if vehicle.unpaid_service else 0.0

    def _legs(self, origin, target, aboard, carried):
        vehicle, legs = self.vehicle, []
        load = math.fsum(demand for _, demand in aboard) + _amount(carried)
        for distance, time, toll in roads(self.instance, vehicle, origin, target):
            if self.instance.has_costs:
                cost = (vehicle.distance_cost + self.load_cost * _amount(carried)) * distance
                cost = cost + self.charging.cost_of_driving(distance, time) + toll
            elif self.charging.driving_cost:
                cost = time
            else:
                cost = 0.0 if self.charging.timed else distance
            *cells, speeds = terrain(self.instance, vehicle, origin, target)
            plain, per_load = (distance if cell is None else cell for cell in cells)
            energy = self.battery.consumption * plain
            energy += self.battery.load_consumption * load * per_load
            legs.append(Leg(distance, time, cost, energy, speeds))
        return legs

    def start(self):
        empty = frozenset()
        return State((), 0.0, empty, 0.0, 0.0, self.charging.start(), empty, empty)

    def loaded(self, state):
        """The states with each choice of the freight to deliver before the next reload."""
        left = [order for name, order in self.freight.items() if name not in state.customers]
        return [
            state._replace(aboard=frozenset(chosen))
            for size in range(len(left) + 1)
            for chosen in combinations(left, size)
            if math.fsum(demand for _, demand in chosen) <= self.room
        ]

    def beats(self, one, other):
        """However `other` can go on, `one` can too, at no more cost."""
        return (
            one.aboard == other.aboard
            and one.carried == other.carried
            and one.candidates <= other.candidates
            and one.load <= other.load + NOISE
            and self.charging.beats(one.options, other.options)
            and (one.distance <= other.distance or self.reach == math.inf)
            and (one.hauled <= other.hauled or not self.load_cost)
        )

    def drive(self, state, origin, target, closes, customer=None):
        """The states on arrival, one for each road that the battery and the limits allow."""
        arrivals = []
        for leg in self.legs(origin, target, state.aboard, state.carried):
            distance, hauled = state.distance + leg.distance, state.hauled + leg.distance
            if customer and (self.load_cost or self.refund):
                # Its freight has been on board since the depot or the last reload.
                own = self.load_cost * customer.demand * hauled - self.refund * customer.service
                leg = leg._replace(cost=leg.cost + own)
            if distance <= self.reach and (ways := self.charging.drive(state.options, leg, closes)):
                so_far = state.customers, distance, state.candidates, state.load, hauled
                for options in self.charging.parts(ways):
                    arrivals.append(State(*so_far, options, state.aboard, state.carried))
        return arrivals

    def stop_at(self, station, state, least, until):
        """The states after a stay there, one for each charger."""
        charging, arrival = self.charging, state.options
        ways = [
            part
            for charger in station.all_chargers
            for part in charging.parts(
                charging.charge(arrival, charger, station.stop_time, least, until)
            )
        ]
        candidates = state.candidates | {station.id} if station.is_candidate else state.candidates
        load, hauled = state.load, state.hauled
        if station.reloads:
            load, hauled = _amount(state.carried), 0.0
        so_far = state.customers, state.distance, candidates, load, hauled
        for options in ways or [charging.stay(arrival, least, until)]:
            ready = State(*so_far, options, state.aboard, state.carried)
            yield from self.loaded(ready) if station.reloads and self.freight else (ready,)

    def visit(self, station, arrival):
        if station.reloads and arrival.aboard:
            return ()
        return self.stop_at(station, arrival, station.stop_time + (station.reload_time or 0.0), 0.0)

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
                if station.id == origin:
                    continue
                for there in self.drive(state, origin, station.id, self.closes):
                    for ready in self.visit(station, there):
                        if keep_unbeaten(reached[station.id], ready, self.beats):
                            queue.append((station.id, ready))
        return direct + [(name, state) for name, kept in reached.items() for state in kept]

    def serve(self, departures, customer):
        """The states after service: without charging, and with each charger at the customer."""
        opens, closes = customer.window or ALWAYS
        closes = min(closes, self.closes)
        stay = customer.service, opens + customer.service
        hosted = [station for station in self.stations if station.at == customer.id]
        order = self.freight.get(customer.id)
        pickup, delivery = self.pickups.get(customer.id), self.deliveries.get(customer.id)
        for origin, state in departures:
            if delivery and delivery not in state.carried:
                continue
            carried = state.carried | {pickup} if pickup else state.carried - {delivery}
            # Its demand was on board on every leg so far, but is not on the next.
            load = max(state.load + customer.demand, _amount(carried))
            if load > self.room or (order and order not in state.aboard):
                continue
            for there in self.drive(state, origin, customer.id, closes, customer):
                served = *state.customers, customer.id
                there = there._replace(customers=served, load=load, carried=carried)
                if order:
                    there = there._replace(aboard=state.aboard - {order})
                yield there._replace(options=self.charging.stay(there.options, *stay))
                for station in hosted:
                    yield from self.stop_at(station, there, *stay)

    def return_home(self, departures):
        for origin, state in departures:
            if state.aboard or state.carried:
                continue
            for home in self.drive(state, origin, self.depot.id, self.closes):
                if (cost := self.charging.cost(home.options)) < math.inf:
                    yield OracleRoute(
                        home.customers, home.distance, home.candidates, cost, self.depot.id
                    )
