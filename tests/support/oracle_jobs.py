"""What one vehicle can do: a route on one day or, under consistency, a cluster on all days."""

import math
from collections import defaultdict
from functools import cache

from support.oracle_cover import CARRIER, Job, subsets
from support.oracle_routes import feasible_routes, shortest_routes
from support.oracle_spread import best_within, timed_routes


def day_jobs(instance, day_index, stations, route_rule):
    """The routes with these candidate stations open, and the carrier's offers, unweighted."""
    day = instance.days[day_index]
    for kind, vehicle in enumerate(instance.vehicle_types):
        routes = _routes(instance, day_index, vehicle, stations, route_rule)
        for cost, route in _with_surcharges(routes, vehicle, day, route_rule):
            orders = ((day.scenario, route.customers),)
            yield Job(route.depot, kind, frozenset(route.customers), cost, orders)
    for customer in day.customers:
        if customer.carrier_cost is not None:
            yield Job(CARRIER, CARRIER, frozenset([customer.id]), customer.carrier_cost)


def cluster_jobs(instance, stations, route_rule):
    """Each cluster that a type can serve from a depot, at its least weighted cost."""
    for kind, vehicle in enumerate(instance.vehicle_types):
        for depot in instance.all_depots:
            clusters = _clusters(instance, vehicle, depot, stations, route_rule)
            yield from (Job(depot.id, kind, names, *best) for names, best in clusters.items())


def cluster_cost(instance, customers, vehicle_type=0, depot=0):
    """The least weighted running cost of one vehicle that serves these ids, or infinity.

    The type and the depot are objects or indices. Fixed and opening costs, counts and the depot's
    capacity play no part, and nor do customers who never order.
    """
    if isinstance(vehicle_type, int):
        vehicle_type = instance.vehicle_types[vehicle_type]
    if isinstance(depot, int):
        depot = instance.all_depots[depot]
    cluster = _ordering(instance).intersection(customers)
    stations = frozenset(station.id for station in instance.stations)
    clusters = _clusters(instance, vehicle_type, depot, stations, None)
    return clusters.get(cluster, (math.inf,))[0] if cluster else 0.0


@cache
def _clusters(instance, vehicle, depot, stations, route_rule):
    """The least (cost, orders) of each set of customers that has any."""
    if vehicle.depots is not None and depot.id not in vehicle.depots:
        return {}
    spread, days, found = instance.arrival_spread, [], {}
    for index, day in enumerate(instance.days):
        if spread is None:
            routes = _routes(instance, index, vehicle, stations, route_rule)
            routes = (route for route in routes if route.depot == depot.id)
        else:
            routes = timed_routes(instance, index, vehicle, depot)
        by_set = defaultdict(list)
        for cost, route in _with_surcharges(routes, vehicle, day, route_rule):
            by_set[frozenset(route.customers)].append((day.weight * cost, route))
        days.append((day.scenario, {customer.id for customer in day.customers}, by_set))
    for cluster in filter(None, subsets(sorted(_ordering(instance)))):
        options = {name: by_set.get(cluster & due) for name, due, by_set in days if cluster & due}
        if all(options.values()) and (best := _best(spread, list(options.values()))):
            orders = (route.customers for route in best[1])
            found[cluster] = best[0], tuple(zip(options, orders, strict=True))
    return found


def _best(spread, days):
    if spread is not None:
        return best_within(spread, days)
    costs, routes = zip(*(min(day, key=lambda option: option[0]) for day in days), strict=True)
    return sum(costs), routes


def _ordering(instance):
    return frozenset(customer.id for day in instance.days for customer in day.customers)


def _routes(instance, day_index, vehicle, stations, route_rule):
    """A rule may favour any order, and not only the shortest."""
    search = feasible_routes if route_rule else shortest_routes
    return (route for route in search(instance, day_index, vehicle) if route.candidates <= stations)


def _with_surcharges(routes, vehicle, day, route_rule):
    """The (cost, route) of those that are allowed. A ban holds on a day of weight 0 too."""
    for route in routes:
        surcharge = route_rule(route.customers, vehicle.id, day.scenario) if route_rule else 0.0
        if surcharge < math.inf:
            yield route.cost + surcharge, route
