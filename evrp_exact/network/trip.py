"""Routes as the solvers exchange them, and their conversion to plans."""

from collections.abc import Iterable
from typing import NamedTuple

from evrp_exact.network.network import Network
from evrp_exact.problem import Outsourced, Route, Solution


class Trip(NamedTuple):
    """A route of one vehicle type on one day.

    `visits` are the nodes between the depot's two ends. The number `num_nodes + s` stands for
    serving the host of station `s` (counted from 0) while charging there.
    """

    day: int
    vehicle: int
    visits: tuple[int, ...]


def node_of(network: Network, visit: int) -> int:
    return visit if visit < network.num_nodes else int(network.host[visit - network.num_nodes])


def stations_of(network: Network, trip: Trip) -> set[int]:
    """The stations, counted from 0, that the trip visits or charges at."""
    first = network.first_station
    return {(visit - first) % network.num_stations for visit in trip.visits if visit >= first}


def without_stations(network: Network, trip: Trip) -> Trip:
    nodes = (node_of(network, visit) for visit in trip.visits)
    return trip._replace(visits=tuple(node for node in nodes if node < network.first_station))


def serving_once(network: Network, visits: Iterable[int], wanted: Iterable[int]) -> tuple[int, ...]:
    """The stations, and the first visit to each wanted customer."""
    left, kept = set(wanted), [0]
    for visit in visits:
        node = node_of(network, visit)
        if node in left or (node >= network.first_station and visit != kept[-1]):
            kept.append(visit)
            left.discard(node)
    return tuple(kept[1:])


def to_solution(network: Network, trips: Iterable[Trip]) -> Solution:
    """The plan that opens the candidates that the trips use and outsources whom they leave."""
    instance, ids = network.instance, network.ids
    routes, used = [], set()
    unserved = [set(orders.customers.tolist()) for orders in network.days]
    for trip in sorted(trips):
        nodes = [node_of(network, visit) for visit in trip.visits]
        unserved[trip.day].difference_update(nodes)
        used |= stations_of(network, trip)
        routes.append(
            Route(
                tuple(ids[node] for node in (0, *nodes, 0)),
                vehicle_type=instance.vehicle_types[trip.vehicle].id,
                scenario=network.days[trip.day].scenario,
            )
        )
    stations = (instance.stations[station] for station in sorted(used))
    return Solution(
        tuple(routes),
        open_stations=tuple(station.id for station in stations if station.is_candidate),
        outsourced=tuple(
            Outsourced(ids[customer], orders.scenario)
            for orders, customers in zip(network.days, unserved, strict=True)
            for customer in sorted(customers)
        ),
    )
