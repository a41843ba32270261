"""The cheapest ways to share customers out among vehicles, by trying all partitions."""

import math
from collections import defaultdict
from functools import cache
from itertools import combinations
from typing import NamedTuple

from support.oracle_charging import SLACK

CARRIER = None  # in place of a depot's id and of a type's index


class Job(NamedTuple):
    """The work of one vehicle, or one order for the carrier. `orders` has (scenario, customers)."""

    depot: str | None
    kind: int | None
    customers: frozenset[str]
    cost: float
    orders: tuple[tuple[str | None, tuple[str, ...]], ...] = ()


class Cover:
    """The least (cost, jobs) that serve the customers of these days once, for each fleet."""

    def __init__(self, instance, days, jobs):
        self.demands = [{c.id: c.demand for c in day.customers} for day in days]
        self.no_vehicles = (0,) * len(instance.vehicle_types)
        self.jobs = defaultdict(list)
        for cost, job in cheapest((job[:3], job.cost, job) for job in jobs).values():
            vehicles = tuple(int(kind == job.kind) for kind in range(len(self.no_vehicles)))
            self.jobs[job.depot, min(job.customers)].append((job, vehicles, cost))
        self.share, self.cover = cache(self._share), cache(self._cover)

    def from_depots(self, depots):
        limited = tuple((d.id, d.capacity) for d in depots if d.capacity is not None)
        others = (CARRIER, *(d.id for d in depots if d.capacity is None))
        return self.share(limited, others, frozenset().union(*self.demands))

    def _share(self, limited, others, left):
        """Each depot with a capacity takes any customers that fit, and the others the rest."""
        if not limited:
            return self.cover(others, left)
        depot, capacity = limited[0]
        return cheapest(
            (tuple(map(int.__add__, vehicles, more)), cost + rest, jobs + other_jobs)
            for own in subsets(sorted(left))
            if self._heaviest_day(own) <= capacity + SLACK
            for more, (rest, other_jobs) in self.share(limited[1:], others, left - own).items()
            for vehicles, (cost, jobs) in self.cover((depot,), own).items()
        )

    def _heaviest_day(self, customers):
        return max(math.fsum(day.get(name, 0.0) for name in customers) for day in self.demands)

    def _cover(self, sources, left):
        if not left:
            return {self.no_vehicles: (0.0, ())}
        return cheapest(
            (tuple(map(int.__add__, vehicles, more)), cost + rest, (job, *jobs))
            for source in sources
            for job, vehicles, cost in self.jobs[source, min(left)]
            if job.customers <= left
            for more, (rest, jobs) in self.cover(sources, left - job.customers).items()
        )


def subsets(names):
    for size in range(len(names) + 1):
        yield from map(frozenset, combinations(names, size))


def cheapest(triples):
    """The least (cost, way) of each key among (key, cost, way)."""
    least = {}
    for key, cost, way in triples:
        if key not in least or cost < least[key][0]:
            least[key] = cost, way
    return least
