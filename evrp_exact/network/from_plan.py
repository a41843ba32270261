"""The trips of a plan that the validator has accepted and completed with schedules."""

from itertools import product

from evrp_exact.network.network import Network
from evrp_exact.network.route_cost import route_cost
from evrp_exact.network.trip import Trip
from evrp_exact.problem import Solution


def to_trips(network: Network, solution: Solution) -> list[Trip]:
    node = {name: index for index, name in enumerate(network.ids)}
    day = {orders.scenario: index for index, orders in enumerate(network.days)}
    vehicle = {kind.id: index for index, kind in enumerate(network.instance.vehicle_types)}
    charging = _charging_visits(network, solution)
    trips = []
    for route in solution.routes:
        plain = ((visit, [node[visit.stop]]) for visit in route.schedule[1:-1])
        choices = [charging.get(v.stop, own) if v.charged > 0 else own for v, own in plain]
        # A schedule does not say which of several stations at a customer it uses.
        ways = [
            Trip(day[route.scenario], vehicle[route.vehicle_type or ""], v)
            for v in product(*choices)
        ]
        trips.append(ways[0] if len(ways) == 1 else min(ways, key=lambda t: route_cost(network, t)))
    return trips


def _charging_visits(network: Network, solution: Solution) -> dict[str, list[int]]:
    """By customer, a visit for each different kind of open station there."""
    kinds: dict[str, dict[object, int]] = {}
    for index, station in enumerate(network.instance.stations):
        if station.at and (
            not station.is_candidate or station.id in (solution.open_stations or ())
        ):
            kind = station.stop_time, network.chargers[index]
            kinds.setdefault(station.at, {})[kind] = network.num_nodes + index
    return {customer: list(visits.values()) for customer, visits in kinds.items()}
