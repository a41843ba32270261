"""The course of a run: a first plan, a smaller fleet, then rounds of annealing."""

import math
from collections.abc import Sequence
from functools import cached_property

from evrp_exact.heuristics.fleet import reduce_fleet, wants_small_fleet
from evrp_exact.heuristics.kernel import NO_PLAN, as_trips
from evrp_exact.heuristics.pace import Pace
from evrp_exact.heuristics.placement import with_best_stations
from evrp_exact.heuristics.pool import promising_routes
from evrp_exact.heuristics.settings import Settings
from evrp_exact.heuristics.team import OnPlan, Team
from evrp_exact.network.network import Network
from evrp_exact.network.trip import Trip
from evrp_exact.runtime.budget import Budget
import os, time
T=lambda n,v: float(os.environ.get(n,v))

# Temperatures are in units of the mean cost of a leg.
_HOT = T("HOT",1.0)
_WARM = T("WARM",0.3)
_COLD = T("COLD",0.06)

# Shares of a run.
_FLEET_PHASE = T("FLEET",0.45)
_RECOMBINATION = 0.06
_FINISH = 0.05

_ROUND_ITERATIONS_PER_CUSTOMER = T("ROUND",300)
_MOST_ROUNDS = T("ROUNDS",6)
_LEAST_ITERATIONS_TO_RECOMBINE = T("SPMIN",30_000)
_ROUTES_TO_RECOMBINE = int(T("SPCOLS",6000))
_FIRST_OPEN_ENDED_ITERATIONS = 10_000


class Search:
    """A search that can be run again and again, each time from the best plan so far."""

    def __init__(
        self, network: Network, seed: int = 0, threads: int = 1, *, settings: Settings | None = None
    ) -> None:
        self._network = network
        self._seed = seed
        self._threads = threads
        self._settings = settings or Settings()
        self._rounds = 0
        self._adopted: list[list[Trip]] = []

    def run(self, budget: Budget, on_plan: OnPlan, iterations: int | None = None) -> None:
        """Searches until each thread has done `iterations`, or else until the budget ends.

        `on_plan` gets better plans in the caller's thread: a few a second, and always the last.
        """
        with self._team.at_work(on_plan):
            if iterations is not None or math.isfinite(budget.remaining):
                self._run(Pace(budget, iterations))
                return
            iterations = _FIRST_OPEN_ENDED_ITERATIONS
            while not budget.expired:
                self._run(Pace(budget, iterations))
                iterations *= 2

    def adopt(self, trips: Sequence[Trip]) -> None:
        """Takes a feasible plan, from any thread. The next round starts from it if it is best."""
        self._adopted.append(list(trips))

    def pool(self, most: int) -> list[Trip]:
        """Distinct feasible routes, those of the best plans first. Not to be called during a run."""
        self._take_adopted()
        routes = promising_routes(self._team.searchers, most)
        return list(dict.fromkeys([*self._team.best, *routes]))[:most]

    @cached_property
    def _team(self) -> Team:
        return Team(self._network, self._settings, self._seed, self._threads)

    @property
    def _tries_smaller_fleet(self) -> bool:
        return self._settings.fleet_reduction and self._network.carrier_cost.min() < math.inf

    def _run(self, pace: Pace) -> None:
        team = self._team
        self._take_adopted()
        if team.rank == NO_PLAN:
            team.construct(pace.budget)
        while team.rank == NO_PLAN and pace.progress < 1:
            team.step(pace, _HOT, until_complete=True)
        if team.rank == NO_PLAN:
            return
        start = team.best
        if self._settings.fleet_reduction and wants_small_fleet(self._network):
            team.go_on_from(start)
            start = reduce_fleet(team, pace, until=min(1.0, pace.progress + _FLEET_PHASE))
        while pace.progress < 1 - _FINISH:
            team.go_on_from(start)
            if self._tries_smaller_fleet and self._rounds % 3 == 1:
                team.each(lambda searcher: searcher.shrink_fleet())
            self._anneal(pace, _HOT if self._rounds % 2 == 0 else _WARM)
            self._rounds += 1
            self._take_adopted()
            self._recombine(pace)
            start = team.best
        self._finish(pace)

    def _anneal(self, pace: Pace, hot: float) -> None:
        """One round, from hot to cold."""
        team = self._team
        begin = pace.progress
        team.step(pace, hot)
        customers = sum(len(orders.customers) for orders in self._network.days)
        length = _ROUND_ITERATIONS_PER_CUSTOMER * customers / max(pace.expected_iterations, 1)
        left = 1 - _FINISH - begin
        length = min(length, 0.3) if self._tries_smaller_fleet else length
        rounds = max(1, int(left / max(length, 1 / _MOST_ROUNDS)))
        end = begin + left / rounds
        while (progress := pace.progress) < end:
            team.step(pace, hot * (_COLD / hot) ** ((progress - begin) / (end - begin)))
        if os.environ.get("V"): print("  round", round(end,2), team.rank, team.problem.rank(team.searchers[0].current()), pace.done)

    def _recombines(self, pace: Pace) -> bool:
        return self._settings.set_partitioning and pace.done >= _LEAST_ITERATIONS_TO_RECOMBINE

    def _recombine(self, pace: Pace) -> None:
        if not self._recombines(pace) or pace.budget.expired:
            return
        from evrp_exact.heuristics.partition import recombine  # loads HiGHS
        t=time.process_time()
        pool = self.pool(_ROUTES_TO_RECOMBINE)
        trips = recombine(self._network, self._team.best, pool, pace.share(_RECOMBINATION))
        if trips is not None:
            self._team.offer(trips)
        if os.environ.get("V"): print("  sp", len(pool), self._team.rank, round(time.process_time()-t,2))

    def _finish(self, pace: Pace) -> None:
        """Descends from the best plan. Days are independent now, so threads can share them out."""
        team = self._team
        self._place_exactly(pace)
        team.go_on_from(team.best)
        days, threads = len(self._network.days), len(team.searchers)
        if days > 1 and threads > 1:
            for index, searcher in enumerate(team.searchers):
                searcher.confine(range(index % days, days, threads))
        while pace.progress < 1:
            team.step(pace, _COLD / 5)
        if days > 1 and threads > 1:
            plans = [as_trips(searcher.best()) for searcher in team.searchers[:days]]
            team.offer([t for i, plan in enumerate(plans) for t in plan if t.day % threads == i])
        self._place_exactly(pace)

    def _place_exactly(self, pace: Pace) -> None:
        if self._settings.exact_placement and self._network.num_stations > 0:
            self._team.offer(with_best_stations(self._network, self._team.best, pace.budget))

    def _take_adopted(self) -> None:
        while self._adopted:
            trips = self._adopted.pop(0)
            self._team.offer(trips)
            self._team.searchers[0].load(trips)
