"""The course of a run under consistency: a first plan, a smaller fleet, then annealing."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cached_property
from operator import methodcaller

from evrp_exact.heuristics.consistent_problem import consistent_problem
from evrp_exact.heuristics.fleet import wants_small_fleet
from evrp_exact.heuristics.kernel import NO_PLAN
from evrp_exact.heuristics.pace import Pace
from evrp_exact.heuristics.team import OnPlan
from evrp_exact.native._kernels import Annealer
from evrp_exact.network.fleet_bound import routes_for
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, customers_of
from evrp_exact.runtime.budget import Budget

# Temperatures are in units of what a customer costs to reach on all its days.
_HOT, _WARM, _COLD = 1.5, 0.3, 0.03
_ROUND_ITERATIONS_PER_PAIR = 10  # of customers
_MAX_ROUNDS = 10
_FLEET_PHASE, _SETTLING = 0.3, 0.03  # shares of a run
_REPORT_SECONDS = 0.3


class ConsistentSearch:
    """Like `Search`, it can be run again and again. The network must have an order."""

    def __init__(self, network: Network, seed: int = 0, threads: int = 1) -> None:
        self._network, self._seed, self._threads = network, seed, threads
        self._executor: ThreadPoolExecutor | None = None
        self._on_plan: OnPlan | None = None
        self._reported, self._next_report = NO_PLAN, 0.0

    def run(self, budget: Budget, on_plan: OnPlan, iterations: int | None = None) -> None:
        """Searches until each thread has done `iterations`, or else until the budget ends."""
        pace = Pace(budget, iterations)
        self.construct(budget, on_plan)
        if not any(annealer.fleet for annealer in self._annealers):
            return
        with self._at_work(on_plan):
            if self._leader.best_rank == NO_PLAN:
                self._seek_feasible(pace, until=1.0)
            if wants_small_fleet(self._network):
                self._reduce_fleet(pace, until=min(1.0, pace.progress + _FLEET_PHASE))
            while pace.progress < 1:
                self._restart()
                self._anneal(pace, _HOT, self._end_of_round(pace))

    def construct(self, budget: Budget, on_plan: OnPlan) -> None:
        """Tries for a first plan by insertion alone, unless there is one."""
        if not self._annealers:
            return
        with self._at_work(on_plan):
            self._restart()
            self._each(lambda annealer: None if annealer.fleet else annealer.construct(budget))

    def adopt(self, routes: Sequence[IndexedRoute]) -> None:
        """Takes a feasible plan, between runs. The next one starts from it if it is best."""
        network, vehicles = self._network, list(dict.fromkeys(r.vehicle for r in routes))
        plan = [
            (r.vehicle_class, customers_of(network, r), vehicles.index(r.vehicle)) for r in routes
        ]
        for annealer in self._annealers:
            annealer.adopt(plan)

    @cached_property
    def _annealers(self) -> list[Annealer]:
        """One for each thread, and none if no vehicle may drive."""
        network = self._network
        counts = (network.vehicle_types[vehicle.vehicle_type].count for vehicle in network.classes)
        if not (network.max_vehicles and any(counts)):
            return []
        problem = consistent_problem(network)
        seeds = (self._seed * self._threads + index for index in range(self._threads))
        return [Annealer(problem, seed % 2**64) for seed in seeds]

    @property
    def _leader(self) -> Annealer:
        return min(self._annealers, key=lambda annealer: annealer.best_rank)

    def _restart(self) -> None:
        best = self._leader.best()
        for annealer in self._annealers:
            if best:
                annealer.adopt(best)
            annealer.restart()

    def _seek_feasible(self, pace: Pace, until: float) -> bool:
        while not any(annealer.is_feasible for annealer in self._annealers):
            if pace.progress >= until:
                return False
            self._step(pace, _WARM, until_feasible=True)
        return True

    def _reduce_fleet(self, pace: Pace, until: float) -> None:
        network = self._network
        least = max(1, routes_for(network.max_own_demand, network.largest_route_capacity))
        self._restart()
        while (fleet := self._leader.fleet) > least and pace.progress < until:
            self._each(methodcaller("shrink_fleet", pace.budget))
            if not self._seek_feasible(pace, until):
                return
            if not network.fleet_first:  # where the smaller fleet has yet to show that it pays
                self._anneal(pace, _WARM, min(1.0, pace.progress + _SETTLING))
            self._restart()
            if self._leader.fleet >= fleet:
                return

    def _end_of_round(self, pace: Pace) -> float:
        if pace.done == 0:
            self._step(pace, _WARM)  # shows how many iterations to expect
        wanted = _ROUND_ITERATIONS_PER_PAIR * len(self._network.instance.customers) ** 2
        share = max(wanted / max(pace.expected_iterations, 1), 1 / _MAX_ROUNDS)
        left = 1 - pace.progress
        return 1 - left + left / rounds if (rounds := int(left / share)) > 1 else 1.0

    def _anneal(self, pace: Pace, hot: float, end: float) -> None:
        begin = pace.progress
        while (progress := pace.progress) < end:
            self._step(pace, hot * (_COLD / hot) ** ((progress - begin) / (end - begin)))

    def _step(self, pace: Pace, temperature: float, until_feasible: bool = False) -> None:
        most, budget = pace.step()
        pace.done += self._each(methodcaller("run", most, temperature, until_feasible, budget))

    @contextmanager
    def _at_work(self, on_plan: OnPlan) -> Iterator[None]:
        self._on_plan = on_plan
        with ThreadPoolExecutor(self._threads) as self._executor:
            yield
        self._report()

    def _each(self, work: Callable[[Annealer], int | None]) -> int:
        """Returns the most iterations that any thread did."""
        apply = self._executor.map if self._executor and self._threads > 1 else map
        done = max(count or 0 for count in apply(work, self._annealers))
        if time.monotonic() >= self._next_report:
            self._report()
        return done

    def _report(self) -> None:
        leader, started = self._leader, time.monotonic()
        if self._on_plan and leader.best_rank < self._reported:
            self._reported = leader.best_rank
            self._on_plan([IndexedRoute(k, tuple(visits), v) for k, visits, v in leader.best()])
            self._next_report = started + max(_REPORT_SECONDS, 20 * (time.monotonic() - started))
