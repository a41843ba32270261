"""One thing to prove, and the ladder of relaxations that bounds it meanwhile."""

import logging
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from evrp_exact.bpc.bounds.flow_bound import FlowBound
from evrp_exact.bpc.bounds.route_limit import RouteLimit
from evrp_exact.bpc.context import Assistant, Context, Unassisted
from evrp_exact.bpc.incumbent import Incumbent
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.pricing.subproblem import TooManyLabels
from evrp_exact.bpc.search.tree import Tree
from evrp_exact.bpc.settings import Settings
from evrp_exact.network.build_graph import build_graph, estimated_arcs
from evrp_exact.network.cost_range import cost_ceiling, granularity
from evrp_exact.network.fixed_costs import FixedCosts
from evrp_exact.network.graph import Graph
from evrp_exact.network.network import Network
from evrp_exact.network.relaxations import without_batteries
from evrp_exact.network.route import IndexedRoute, customers_of, from_solution, to_solution
from evrp_exact.runtime.budget import Budget, OutOfBudget
from evrp_exact.runtime.ledger import Ledger
from evrp_exact.runtime.precision import UpperBound

logger = logging.getLogger(__name__)

_BYTES_PER_ARC = 400
_MAX_ARCS = 15_000_000


@dataclass(frozen=True, eq=False)
class Workspace:
    """What the goals of one run share. A graph serves every goal with the same chargers."""

    ledger: Ledger
    settings: Settings
    assistant: Assistant
    graphs: dict[Hashable, Graph] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Objective:
    """The running costs of a network, plus fixed costs. A new search asks for the latter anew."""

    network: Network
    costs: Callable[[], FixedCosts]
    best: Callable[[], UpperBound]
    on_bound: Callable[[float], None]
    on_plan: Callable[[list[IndexedRoute]], None] = lambda routes: None


class Goal:
    """The least value of an objective. Work on it comes in turns."""

    def __init__(self, workspace: Workspace, objective: Objective) -> None:
        self.is_open = True  # whether more work can help
        self.is_finished = False  # whether the whole tree has been searched
        self.is_too_large = False
        self.on_root: Callable[[], None] = lambda: None
        self._has_root = False
        self.on_progress: Callable[[], None] = lambda: None
        self._workspace, self._objective, self._network = workspace, objective, objective.network
        self._bound = 0.0
        self._trees: dict[bool, Tree] = {}  # by whether it is the relaxed one
        self._has_flow_bound = self._has_relaxed_bound = False

    def work(self, budget: Budget, *, root_only: bool, carry_on: Callable[[], bool]) -> None:
        """Works on the real problem until the budget ends or `carry_on` says no."""
        ledger = self._workspace.ledger
        try:
            while self.is_open and carry_on():
                tree = self._tree(budget, relaxed=False)
                before = tree.nodes
                tree.step(budget, branch=not root_only)
                ledger.nodes += tree.nodes - before
                if not self._has_root:
                    self._has_root = True
                    self.on_root()
                if tree.is_outdated:
                    del self._trees[False]
                else:
                    tree.report()
                    self.is_finished = tree.is_finished
                    self.is_open = not (root_only or self.is_finished)
        except (TooManyLabels, _TooManyArcs):
            self._trees.pop(False, None)
            self.is_open, self.is_too_large = False, True

    @property
    def may_climb(self) -> bool:
        """Whether exact pricing has yet to finish once, and a relaxation is left to try."""
        tree = self._trees.get(False)
        lacks_bound = self.is_too_large or (self.is_open and not (tree and tree.has_bound))
        return lacks_bound and not self._has_relaxed_bound

    @property
    def is_next_rung_costly(self) -> bool:
        """Whether it would take about as long as the real bound may still need."""
        return self._has_flow_bound and self.is_open

    def climb(self, budget: Budget) -> None:
        """Works on the relaxations, until they are solved or the budget ends."""
        budget.check()
        relaxed = without_batteries(self._network, budget)
        if not self._has_flow_bound:
            self._has_flow_bound = True
            incumbent = self._incumbent(relaxed, offer=lambda routes: None)
            with suppress(OutOfBudget):
                flow = FlowBound(incumbent.formulation, budget)
                flow.run(lambda bound: self._raise_bound(incumbent.proved(bound)))
            self._workspace.settings.uses["fallback_relaxations"] += self._bound > 0
            logger.debug("%.2fs flow bound %.3f", budget.elapsed, self._bound)
            if self.is_open and relaxed is not self._network:
                return  # one more turn mostly gives the real bound
        if relaxed is not self._network:
            with suppress(TooManyLabels, _TooManyArcs):
                self._tree(budget, relaxed=True).step(budget, branch=False)
        self._has_relaxed_bound = True
        self._trees.pop(True, None)

    def release(self) -> None:
        """Frees the labels now: they are large, and reference cycles would keep them for long."""
        self._trees.clear()
        self.is_open = False

    def _raise_bound(self, bound: float) -> None:
        self._bound = max(self._bound, bound)
        self._objective.on_bound(self._bound)
        self.on_progress()

    def _incumbent(
        self, network: Network, offer: Callable[[list[IndexedRoute]], object]
    ) -> Incumbent:
        workspace, costs = self._workspace, self._objective.costs()
        # The real problem's costs decide what a better plan must save, and what none can exceed.
        step = granularity(self._network, costs) if workspace.settings.granularity else 0.0
        formulation = Formulation(
            network,
            costs,
            best=self._objective.best(),
            step=step,
            min_vehicles=workspace.ledger.vehicles_lower_bound or 0,
        )
        return Incumbent(
            formulation,
            best=self._objective.best,
            plan=lambda: self._as_routes_of(network, self._best_routes()),
            offer=offer,
            step=step,
            ceiling=cost_ceiling(self._network),
        )

    def _offer(self, routes: list[IndexedRoute]) -> None:
        self._workspace.ledger.offer(to_solution(self._network, routes))
        self._objective.on_plan(routes)

    def _best_routes(self) -> list[IndexedRoute]:
        best = self._workspace.ledger.best
        return from_solution(self._network, best.solution) if best else []

    def _as_routes_of(self, network: Network, routes: list[IndexedRoute]) -> list[IndexedRoute]:
        if network is self._network:
            return routes
        return [route._replace(visits=tuple(customers_of(network, route))) for route in routes]

    def _tree(self, budget: Budget, *, relaxed: bool) -> Tree:
        if relaxed not in self._trees:
            workspace = self._workspace
            network, settings, assistant = self._network, workspace.settings, workspace.assistant
            routes = [*self._best_routes(), *assistant.pool()]
            if relaxed:
                network = without_batteries(network, budget)
                routes = self._as_routes_of(network, routes)
                settings = replace(
                    settings, ng_size=4, dynamic_ng=False, rank1_rows=0, fixing=False
                )
                incumbent = self._incumbent(network, offer=lambda routes: None)
                assistant = Unassisted()
            else:
                incumbent = self._incumbent(network, self._offer)
            formulation = incumbent.formulation
            graphs = self._graphs(formulation, budget, relaxed)
            allowed = settings.within(network.properties)
            limit = RouteLimit(formulation) if allowed.route_limit else None
            context = Context(formulation, incumbent, limit, allowed, budget, assistant)
            self._trees[relaxed] = Tree(
                context, settings, graphs, list(dict.fromkeys(routes)), self._raise_bound
            )
        return self._trees[relaxed]

    def _graphs(self, formulation: Formulation, budget: Budget, relaxed: bool) -> list[Graph]:
        classes, known = formulation.network.classes, self._workspace.graphs
        if sum(map(estimated_arcs, classes)) > min(_MAX_ARCS, budget.memory_bytes / _BYTES_PER_ARC):
            raise _TooManyArcs
        keys = [(relaxed, k, v.stations, v.rules) for k, v in enumerate(self._network.classes)]
        for key, vehicle in zip(keys, classes, strict=True):
            if key not in known:
                known[key] = build_graph(vehicle, budget)
        return [known[key] for key in keys]


class _TooManyArcs(Exception):
    pass
