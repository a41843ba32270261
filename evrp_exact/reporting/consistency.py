"""What a plan under consistency achieves."""

from collections import defaultdict

from evrp_exact.problem import Solution


def largest_spread(solution: Solution) -> float:
    """Of a customer's starts of service over the days, by the schedules of a plan."""
    starts = defaultdict(list)
    for route in solution.routes:
        for visit in route.schedule[1:-1]:
            starts[visit.stop].append(visit.start)
    return max((max(times) - min(times) for times in starts.values()), default=0.0)
