"""Several searches that advance in step and share their best plan."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from operator import methodcaller

from evrp_exact.heuristics.kernel import NO_PLAN, Rank, as_routes, beats, problem_of
from evrp_exact.heuristics.pace import Pace
from evrp_exact.heuristics.settings import Settings
from evrp_exact.native._kernels import Searcher
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute
from evrp_exact.runtime import memory
from evrp_exact.runtime.budget import Budget

_REPORT_SECONDS = 0.3
_SEED_STRIDE = 0x9E3779B97F4A7C15

OnPlan = Callable[[list[IndexedRoute]], object]


class Team:
    def __init__(self, network: Network, settings: Settings, seed: int, size: int) -> None:
        self.network = network
        self.searchers = [
            Searcher(problem_of(network), settings.enabled, (seed * _SEED_STRIDE + index) % 2**64)
            for index in range(size)
        ]
        self.best: list[IndexedRoute] = []
        self.rank: Rank = NO_PLAN
        self._collected = self._reported = NO_PLAN
        self._next_report = 0.0
        self._on_plan: OnPlan | None = None
        self._executor: ThreadPoolExecutor | None = None
        self._budget = Budget()

    @property
    def has_plan(self) -> bool:
        return self.rank != NO_PLAN

    @contextmanager
    def at_work(self, budget: Budget, on_plan: OnPlan) -> Iterator[None]:
        """Lends the searches threads, and reports their better plans in the caller's thread."""
        self._budget, self._on_plan, self._next_report = budget, on_plan, 0.0
        with ThreadPoolExecutor(len(self.searchers)) as executor:
            self._executor = executor if len(self.searchers) > 1 else None
            yield
        self._report()

    def each(self, work: Callable[[Searcher], int | None]) -> int:
        """Does the work on all searches at once. Returns the most iterations that any did."""
        apply = self._executor.map if self._executor else map
        done = max(count or 0 for count in apply(partial(self._do, work), self.searchers))
        self._collect()
        if time.monotonic() >= self._next_report:
            self._report()
        return done

    def construct(self, budget: Budget) -> None:
        self.each(lambda searcher: searcher.construct(budget))

    def step(self, pace: Pace, temperature: float, until_feasible: bool = False) -> None:
        most, budget = pace.step()
        pace.done += self.each(
            lambda searcher: searcher.run(most, temperature, until_feasible, budget)
        )

    def iterate(
        self, pace: Pace, iterations: int, temperature: float, until_feasible: bool = False
    ) -> None:
        """Like `step`, but for so many iterations, or those that the run has left."""
        most = (
            iterations if pace.iterations is None else min(iterations, pace.iterations - pace.done)
        )
        pace.done += self.each(methodcaller("run", most, temperature, until_feasible, pace.budget))

    def offer(self, routes: Sequence[IndexedRoute]) -> None:
        """Keeps a feasible plan if it is the best so far."""
        rank = problem_of(self.network).rank(routes)
        if math.isfinite(rank[1]) and beats(rank, self.rank):
            self.best, self.rank = list(routes), rank

    def promising_routes(self, most: int) -> list[IndexedRoute]:
        """Distinct feasible routes, in the order of the best plan that each was part of."""
        met = [entry for s in self.searchers for entry in zip(*s.routes(most), strict=True)]
        met.sort(key=lambda entry: entry[0])
        return list(dict.fromkeys([*self.best, *as_routes(route for _, route in met)]))[:most]

    def go_on_from(self, routes: Sequence[IndexedRoute]) -> None:
        self.each(lambda searcher: searcher.load(routes))

    def _do(self, work: Callable[[Searcher], int | None], searcher: Searcher) -> int | None:
        """An error, as of the user's rule, must not wait for the other searches or for a proof."""
        try:
            return work(searcher)
        except BaseException as error:
            self._budget.stop("memory_limit" if memory.is_shortage(error) else "interrupt")
            raise

    def _collect(self) -> None:
        leader = min(self.searchers, key=lambda searcher: searcher.best_rank)
        if leader.best_rank < self._collected:
            self._collected = leader.best_rank
            self.offer(as_routes(leader.best()))

    def _report(self) -> None:
        if self._on_plan and self.rank < self._reported:
            self._reported = self.rank
            started = time.monotonic()
            self._on_plan(list(self.best))
            # Checking a large plan is slow, and must not take over the run.
            self._next_report = started + max(_REPORT_SECONDS, 20 * (time.monotonic() - started))
