"""The ALNS in the service of a run: before a proof, beside it, or alone."""

import itertools
import math
import time
from collections.abc import Callable, Set
from concurrent.futures import Future, ThreadPoolExecutor

from evrp_exact.heuristics.consistent_search import ConsistentSearch
from evrp_exact.heuristics.direct_routes import num_trips
from evrp_exact.heuristics.fixed_design import plan_for
from evrp_exact.heuristics.kernel import problem_of
from evrp_exact.heuristics.search import Search
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, from_solution, to_solution
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.ledger import Ledger

_MAX_OF_THE_TIME_AT_FIRST = 0.25
_SHARE_DURING_A_PROOF = 0.1
_SHARE_FOR_LOCATION, _MANY_ORDERS = 0.2, 80
_SHARE_FOR_COMPLETIONS = 0.07
_COMPLETION_TO_FIRST_RUN = 0.1
_MIN_SECONDS_BETWEEN_TURNS = 0.5
_POOL_PER_CUSTOMER = 8
_LONGEST_FIRST_RUN = 50_000
_ALONE_TO_FIRST_RUN = 10


class PrimalHeuristic:
    """`iterations` is the length of the first run: None to go by size, and 0 for no ALNS.

    As a context it makes that run on entry, and on exit ends any search on a spare thread.
    """

    def __init__(
        self, network: Network, ledger: Ledger, budget: Budget, iterations: int | None
    ) -> None:
        self._network, self._ledger, self._budget = network, ledger, budget
        self._search = self._new_search(budget.seed, budget.threads)
        self._orders = network.num_orders
        self._asked = iterations
        # Beside a proof, two threads share the work of one, and further ones add to it.
        self._sharing = min(2, budget.threads)
        self._iterations = self._first_run() if iterations is None else iterations
        if network.refusal("alns"):
            self._iterations = 0
        self._completion_iterations = math.ceil(self._iterations * _COMPLETION_TO_FIRST_RUN)
        self._seconds = self._completing_seconds = 0.0
        self._turn_ended, self._seeds = 0.0, itertools.count(budget.seed)
        self._spare_budget = budget.within(math.inf)
        self._spare: Future[None] | None = None
        if self._is_useful and not network.is_consistent:
            problem_of(network, budget)  # with the whole budget, since no share could resume it

    def __enter__(self) -> "PrimalHeuristic":
        self.start()
        # Pricing can keep two threads busy for each day and vehicle type.
        spare = self._budget.threads - 2 * len(self._network.classes)
        if spare > 0 and self._is_useful:
            search = self._new_search(self._budget.seed + 1, spare)
            executor = ThreadPoolExecutor(1)
            self._spare = executor.submit(self._run_on_spare_threads, search)
            executor.shutdown(wait=False)
        return self

    def __exit__(self, *exception: object) -> None:
        self._spare_budget.end()
        if self._spare is not None:
            self._spare.result()

    def start(self) -> None:
        self.construct()
        seconds = _MAX_OF_THE_TIME_AT_FIRST * self._budget.remaining
        sharing = self._sharing if self._asked is None else 1
        self._run(self._budget.within(seconds), self._iterations // sharing)

    def construct(self) -> None:
        """Tries for a first plan by insertion alone. That is worth any share of the time."""
        if self._is_useful:
            self._catch_up(self._search)
            self._search.construct(self._budget, self._offer)

    def run_alone(self) -> None:
        is_limited = self._asked is not None or math.isfinite(self._budget.remaining)
        self._run(
            self._budget, self._asked if is_limited else _ALONE_TO_FIRST_RUN * self._iterations
        )

    def use_the_rest(self) -> None:
        """Searches on until the time limit, if there is one."""
        if math.isfinite(self._budget.remaining):
            self._run(self._budget, None)

    def pool(self) -> list[IndexedRoute]:
        if not (self._iterations and isinstance(self._search, Search)):
            return []
        return self._search.pool(_POOL_PER_CUSTOMER * self._orders)

    def take_turn(self, routes: Callable[[], list[IndexedRoute]]) -> None:
        """Takes a turn if the proof has had its share: recombines its routes, then searches on."""
        now, share = self._budget.elapsed, self._share
        is_due = self._seconds < share * now and now - self._turn_ended > _MIN_SECONDS_BETWEEN_TURNS
        if not is_due or not self._is_useful:
            return
        if not self._network.is_consistent:
            self._recombine(routes())
        self._seconds += self._budget.elapsed - now
        if self._spare is None:
            self._run(self._budget.within(max(1.0, now / 3)), self._iterations)
            self._iterations = math.ceil(1.3 * self._iterations)

    def complete(self, partial: Callable[[], list[IndexedRoute]]) -> None:
        """Starts afresh from the routes that the master prefers, unless that has had its share."""
        now, before = self._budget.elapsed, self._ledger.best
        is_due = self._completing_seconds < _SHARE_FOR_COMPLETIONS * now
        if is_due and self._is_useful and isinstance(self._search, Search):
            self._catch_up(self._search)
            self._search.complete(partial(), self._budget, self._offer, self._completion_iterations)
            if self._ledger.best is before:
                self._completing_seconds += self._sharing * (self._budget.elapsed - now)

    def plan_for(
        self, network: Network, vehicles: int, stations: Set[int], budget: Budget, enough: float
    ) -> list[IndexedRoute] | None:
        """See fixed_design.py. Each call has a new seed."""
        if not self._is_useful:
            return None
        return plan_for(network, vehicles, stations, budget, enough, next(self._seeds))

    @property
    def _is_useful(self) -> bool:
        return (
            self._iterations > 0
            and self._orders > 0
            and self._ledger.status in ("feasible", "unknown")
        )

    @property
    def _share(self) -> float:
        """Stations to choose need a longer search, but a small instance is soon exhausted."""
        if not self._network.opening_cost.any():
            return _SHARE_DURING_A_PROOF
        return _SHARE_FOR_LOCATION * min(1.0, self._orders / _MANY_ORDERS)

    def _new_search(self, seed: int, threads: int) -> Search | ConsistentSearch:
        kind = ConsistentSearch if self._network.is_consistent else Search
        return kind(self._network, seed, threads)

    def _first_run(self) -> int:
        network, size = self._network, self._orders
        if network.is_consistent:
            return min(1000 + 30 * len(network.instance.customers) ** 2, _LONGEST_FIRST_RUN)
        # Sites to choose need a longer search, and iterations without a battery are cheap.
        has_sites = network.is_decision.any() or any(d.opening_cost for d in network.depots)
        iterations = (200 if has_sites else 20) * size + 2 * size**2
        if not any(vehicle.has_battery for vehicle in network.classes):
            iterations *= 2
        return min(iterations, _LONGEST_FIRST_RUN)

    def _run(self, budget: Budget, iterations: int | None) -> None:
        if self._is_useful:
            started, phase = time.monotonic(), self._ledger.phase
            self._ledger.phase = "heuristic"
            self._catch_up(self._search)
            self._search.run(budget, self._offer, iterations)
            self._ledger.phase = phase
            self._seconds += self._sharing * (time.monotonic() - started)
            self._turn_ended = self._budget.elapsed

    def _run_on_spare_threads(self, search: Search | ConsistentSearch) -> None:
        iterations = self._iterations
        while not self._spare_budget.expired:
            self._catch_up(search)
            search.run(self._spare_budget, self._offer, iterations)
            iterations *= 2

    def _recombine(self, routes: list[IndexedRoute]) -> None:
        from evrp_exact.heuristics.partition import recombine

        if self._ledger.best is not None:
            best = from_solution(self._network, self._ledger.best.solution)
            share = self._budget.within(0.2 + 0.03 * self._budget.elapsed)
            better = recombine(self._network, best, list(dict.fromkeys([*best, *routes])), share)
            if better is not None:
                self._offer(better)

    def _catch_up(self, search: Search | ConsistentSearch) -> None:
        best = self._ledger.best
        # A vehicle for each order or shipment is a worse start than the search makes for itself.
        # Under consistency, that may be the only plan that the search knows to be feasible.
        network = self._network
        if best is not None and (network.is_consistent or len(best.routes) < num_trips(network)):
            search.adopt(from_solution(network, best.solution))

    def _offer(self, routes: list[IndexedRoute]) -> None:
        self._ledger.offer(to_solution(self._network, routes))
