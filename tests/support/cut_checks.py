"""Points to separate, and the most that a cut's left side comes to over all feasible plans."""

import math
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np

from evrp_exact.network.arrays import DEPOT
from evrp_exact.network.network import build_network
from support.oracle import feasible_routes
from support.random_instances import random_instance

CUT_KINDS = ("cvrp", "vrppc", "bulky", "relrp", "mixed", "reload")


class Day:
    """One scenario, with customers as the network's numbers, and its routes from the oracle."""

    def __init__(self, instance, network, index):
        self.network, self.index = network, index
        orders = instance.days[index].customers
        self.customers = [network.ids.index(c.id) for c in orders]
        self.optional = [network.ids.index(c.id) for c in orders if c.carrier_cost is not None]
        self.routes = sorted(
            {
                tuple(map(network.ids.index, route.customers))
                for kind in instance.vehicle_types
                for route in feasible_routes(instance, index, kind)
            }
        )

    def most(self, of_routes, of_outsourced=lambda customer: 0):
        """The largest sum over a plan with any fleet and stations, given a value for each route."""
        jobs = {frozenset([c]): of_outsourced(c) for c in self.optional}
        for route, value in zip(self.routes, of_routes, strict=True):
            jobs[frozenset(route)] = max(value, jobs.get(frozenset(route), -math.inf))

        @cache
        def cover(left):
            if not left:
                return 0
            first = min(left)
            options = (v + cover(left - s) for s, v in jobs.items() if first in s and s <= left)
            return max(options, default=-math.inf)

        return cover(frozenset(self.customers))

    def random_flow(self, rng):
        """Flows between nodes, and outsourced shares: a mean of two plans that ignore all limits.

        Some of their routes are cycles that miss the depot.
        """
        size = self.network.first_station
        flow, outsourced, first = np.zeros((size, size)), np.zeros(size), rng.uniform(0.1, 0.9)
        for share in (first, 1 - first):
            dropped = [c for c in self.optional if rng.random() < 0.25]
            outsourced[dropped] += share
            left = [c for c in self.customers if c not in dropped]
            rng.shuffle(left)
            while left:
                length = rng.randint(1, len(self.customers))
                route, left = left[:length], left[length:]
                is_cycle = len(route) > 1 and rng.random() < 0.3
                for arc in pairwise([*route, route[0]]) if is_cycle else arcs_of(route):
                    flow[arc] += share
        return flow, outsourced


def arcs_of(route):
    return pairwise([DEPOT, *route, DEPOT])


@cache
def feasible_days(kind, seed):
    if kind == "bulky":  # some orders fit no vehicle, and must go to the carrier
        instance = random_instance(seed, "vrppc", 6)
        types = [replace(vehicle, capacity=25) for vehicle in instance.vehicle_types]
        instance = replace(instance, vehicle_types=types)
    else:
        instance = random_instance(seed, kind, 6 if kind in ("cvrp", "vrppc") else 5)
    network = build_network(instance)
    days = (Day(instance, network, index) for index in range(len(instance.days)))
    return [day for day in days if day.customers and day.most([0] * len(day.routes)) == 0]
