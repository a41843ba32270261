"""What a plan under consistency achieves."""

from collections import defaultdict
from itertools import pairwise

from evrp_exact.problem import Instance, Solution, Station
from evrp_exact.reporting.text import objective_figure


def largest_spread(solution: Solution, instance: Instance | None = None) -> float:
    """Of a customer's starts of service. Without the instance, every stop counts as a customer."""
    starts = defaultdict(list)
    for route in solution.routes:
        for visit in route.schedule[1:-1]:
            if not (instance and isinstance(instance.places.get(visit.stop), Station)):
                starts[visit.stop].append(visit.start)
    return max((max(times) - min(times) for times in starts.values()), default=0.0)


def spread_facts(solution: Solution, instance: Instance | None) -> list[tuple[str, str]]:
    legs = [leg for route in solution.routes for leg in pairwise(route.schedule)]
    may_have_stations = any(to.charge is not None or to.load > start.load for start, to in legs)
    if not legs or (instance is None and may_have_stations):
        return []
    return [("Largest spread", objective_figure(largest_spread(solution, instance)))]
