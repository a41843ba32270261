"""The course of a run: a first plan, the depots, a smaller fleet, then rounds of annealing."""

import math
from collections import deque
from collections.abc import Sequence
from functools import cached_property

from evrp_exact.heuristics.depots import choose_depots
from evrp_exact.heuristics.fleet import reduce_fleet, reduce_stations, wants_small_fleet
from evrp_exact.heuristics.kernel import as_routes
from evrp_exact.heuristics.pace import Pace
from evrp_exact.heuristics.settings import Settings
from evrp_exact.heuristics.team import OnPlan, Team
from evrp_exact.native._kernels import Searcher
from evrp_exact.network.network import Network
from evrp_exact.network.placement import with_best_stations
from evrp_exact.network.route import IndexedRoute
from evrp_exact.runtime.budget import Budget

# Temperatures are in units of the mean cost of a leg. Rounds take turns at how hot they start.
_STARTS = (1.5, 0.5)
_WARM = 0.2
_COLD = 0.06
_FROZEN = 0.012

# Shares of a run.
_FLEET_PHASE = 0.3
_STATION_PHASE = 0.45
_DEPOT_PHASE = 0.4
_MIN_ROUND = 0.12
_RECOMBINATION = 0.04
_FINISH = 0.04

_ROUND_ITERATIONS_PER_CUSTOMER = 400
_MIN_ITERATIONS_TO_RECOMBINE = 60_000
_ROUTES_TO_RECOMBINE = 6000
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
        self._adopted: deque[list[IndexedRoute]] = deque()

    def run(self, budget: Budget, on_plan: OnPlan, iterations: int | None = None) -> None:
        """Searches until each thread has done `iterations`, or else until the budget ends.

        `on_plan` gets better plans in the caller's thread: a few a second, and always the last.
        """
        with self._team.at_work(budget, on_plan):
            if iterations is not None or math.isfinite(budget.remaining):
                self._run(Pace(budget, iterations))
                return
            iterations = _FIRST_OPEN_ENDED_ITERATIONS
            while not budget.expired:
                self._run(Pace(budget, iterations))
                iterations *= 2

    def construct(self, budget: Budget, on_plan: OnPlan) -> None:
        """Tries for a first plan by insertion alone, unless there is one."""
        with self._team.at_work(budget, on_plan):
            self._construct(budget)

    def complete(
        self, partial: Sequence[IndexedRoute], budget: Budget, on_plan: OnPlan, iterations: int
    ) -> None:
        """Makes a plan of some routes, and improves it with too little heat to forget them."""
        team, pace = self._team, Pace(budget, iterations)
        with team.at_work(budget, on_plan):
            self._take_adopted()
            team.each(lambda searcher: searcher.complete(partial, budget))
            while not any(s.is_feasible for s in team.searchers) and pace.progress < 1:
                team.step(pace, _WARM, until_feasible=True)
            while (progress := pace.progress) < 1:
                team.step(pace, _WARM * (_FROZEN / _WARM) ** progress)

    def adopt(self, routes: Sequence[IndexedRoute]) -> None:
        """Takes a feasible plan, from any thread. The next round starts from it if it is best."""
        self._adopted.append(list(routes))

    def pool(self, most: int) -> list[IndexedRoute]:
        """Distinct feasible routes, those of the best plans first. Call it between runs."""
        self._take_adopted()
        return self._team.promising_routes(most)

    @cached_property
    def _team(self) -> Team:
        return Team(self._network, self._settings, self._seed, self._threads)

    def _construct(self, budget: Budget) -> None:
        self._take_adopted()
        if not self._team.has_plan:
            self._team.construct(budget)

    def _run(self, pace: Pace) -> None:
        team = self._team
        self._construct(pace.budget)
        while not team.has_plan and pace.progress < 1:
            team.step(pace, _STARTS[0], until_feasible=True)
        if not team.has_plan or pace.budget.expired:
            return
        if self._settings.depot_choice and any(d.opening_cost for d in self._network.depots):
            choose_depots(team, pace, min(1.0, pace.progress + _DEPOT_PHASE))
        start = team.best
        sheds = self._settings.station_reduction and self._network.opening_cost.any()
        if self._settings.fleet_reduction and wants_small_fleet(self._network):
            share = _FLEET_PHASE / 2 if sheds else _FLEET_PHASE
            start = reduce_fleet(team, pace, until=min(1.0, pace.progress + share))
        if sheds:
            start = reduce_stations(team, pace, start, min(1.0, pace.progress + _STATION_PHASE))
        while pace.progress < 1 - _FINISH:
            team.go_on_from(start)
            self._anneal(pace)
            self._take_adopted()
            self._recombine(pace)
            start = team.best
        self._finish(pace)

    def _anneal(self, pace: Pace) -> None:
        """One round, from hot to cold."""
        if pace.done == 0:
            self._team.step(pace, _COLD)  # shows how many iterations to expect
        customers = max(1, self._network.num_orders)
        wanted = _ROUND_ITERATIONS_PER_CUSTOMER * customers / max(pace.expected_iterations, 1)
        begin, end = pace.progress, 1 - _FINISH
        if (rounds := int((end - begin) / max(wanted, _MIN_ROUND))) > 1:
            end = begin + (end - begin) / rounds
        # A round too short to cool a large plan down again must not melt it.
        thoroughness = min(1.0, max(1e-3, 2.5 * (end - begin) / wanted))
        hot = _STARTS[self._rounds % len(_STARTS)] * thoroughness**0.7
        cold = min(hot, _COLD * thoroughness**0.5)
        self._rounds += 1
        while (progress := pace.progress) < end:
            self._team.step(pace, hot * (cold / hot) ** ((progress - begin) / (end - begin)))

    def _recombine(self, pace: Pace) -> None:
        # After a short search this costs more than it gains.
        is_due = pace.done >= _MIN_ITERATIONS_TO_RECOMBINE
        if not (self._settings.set_partitioning and is_due) or pace.budget.expired:
            return
        from evrp_exact.heuristics.partition import recombine  # loads HiGHS

        pool = self.pool(min(_ROUTES_TO_RECOMBINE, pace.done // 4))
        routes = recombine(self._network, self._team.best, pool, pace.share(_RECOMBINATION))
        if routes is not None:
            self._team.offer(routes)

    def _finish(self, pace: Pace) -> None:
        """Descends from the best plan. With its stations and fleet, the days are independent."""
        team = self._team
        self._place_exactly(pace)
        if pace.progress == 1:
            return
        base = team.best
        team.go_on_from(base)
        days = len(self._network.days)
        crew = team.searchers[:days] if min(days, self._threads) > 1 else []
        for index, searcher in enumerate(crew):
            searcher.confine(range(index, days, len(crew)))
        while pace.progress < 1:
            team.step(pace, _FROZEN)
        if crew:
            team.offer(_merged(self._network, base, crew))
        self._place_exactly(pace)

    def _place_exactly(self, pace: Pace) -> None:
        if self._settings.exact_placement and self._network.num_stations > 0:
            self._team.offer(with_best_stations(self._network, self._team.best, pace.budget))

    def _take_adopted(self) -> None:
        while self._adopted:
            routes = self._adopted.popleft()
            self._team.offer(routes)
            self._team.searchers[0].load(routes)


def _merged(
    network: Network, base: list[IndexedRoute], crew: Sequence[Searcher]
) -> list[IndexedRoute]:
    """Each day from the search that was confined to it, or else from the plan that they shared."""
    plans = (as_routes(searcher.current()) if searcher.is_feasible else base for searcher in crew)
    searcher = [vehicle.day % len(crew) for vehicle in network.classes]
    return [r for k, plan in enumerate(plans) for r in plan if searcher[r.vehicle_class] == k]
