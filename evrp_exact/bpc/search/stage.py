"""One objective stage: its tree, and the fallback relaxations that bound it meanwhile."""

import logging
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from evrp_exact.bpc.bounds.arc_costs import RouteLimit
from evrp_exact.bpc.bounds.flow_bound import FlowBound
from evrp_exact.bpc.context import Context, Heuristic, NoHeuristic
from evrp_exact.bpc.incumbent import Incumbent
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.pricing.pricer import Pricer, TooLarge
from evrp_exact.bpc.search.node import Node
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
_for_relaxation = partial(replace, ng_size=4, dynamic_ng=False, rank1_rows=0, fixing=False)


@dataclass(frozen=True, eq=False)
class Workspace:
    """What the stages of one run share. A graph serves every stage with the same chargers."""

    ledger: Ledger
    settings: Settings
    heuristic: Heuristic
    graphs: dict[Hashable, Graph] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Objective:
    """The running costs of a network, plus fixed costs. A new search asks for the latter anew."""

    network: Network
    costs: Callable[[], FixedCosts]
    best: Callable[[], UpperBound]
    on_bound: Callable[[float], None]
    on_plan: Callable[[list[IndexedRoute]], None] = lambda routes: None
    on_root: Callable[[], None] = lambda: None


class Stage:
    """The search for the least value of one objective. Work on it comes in turns."""

    def __init__(self, workspace: Workspace, objective: Objective) -> None:
        self.is_open = True  # whether more work can help
        self.is_finished = False  # whether the whole tree has been searched
        self.is_too_large = False
        self.on_progress: Callable[[], None] = lambda: None
        self._workspace, self._objective, self._network = workspace, objective, objective.network
        self._bound = 0.0
        self._trees: dict[bool, Tree] = {}  # by whether it is the relaxed one
        self._has_root = self._has_flow_bound = self._has_relaxed_bound = False

    def process_node(self, budget: Budget, *, root_only: bool) -> None:
        """Processes the next node of the real problem's tree."""
        try:
            tree = self._tree(budget, relaxed=False)
            self._workspace.ledger.nodes += tree.process_next(budget, branch=not root_only)
        except TooLarge:
            self._trees.pop(False, None)
            self.is_open, self.is_too_large = False, True
            return
        if not self._has_root:
            self._has_root = True
            self._objective.on_root()
        if tree.is_outdated:
            del self._trees[False]
        else:
            self.is_finished = tree.is_finished
            self.is_open = not (root_only or self.is_finished)
            tree.report()  # last, as a plan from another thread may just have finished the tree

    @property
    def needs_fallback(self) -> bool:
        """Whether exact pricing has yet to finish once, and a relaxation is left to try."""
        tree = self._trees.get(False)
        lacks_bound = self.is_too_large or (self.is_open and not (tree and tree.has_bound))
        return lacks_bound and not self._has_relaxed_bound

    @property
    def has_cheap_fallback(self) -> bool:
        """Whether the next relaxation is far quicker than the real bound may still be."""
        return not (self._has_flow_bound and self.is_open)

    def work_on_fallbacks(self, budget: Budget) -> None:
        """Works on the relaxations, until they are solved or the budget ends."""
        budget.check()
        relaxed = without_batteries(self._network, budget)
        if not self._has_flow_bound:
            self._has_flow_bound = True
            incumbent = self._incumbent(relaxed, is_real=False)
            with suppress(OutOfBudget):
                flow = FlowBound(incumbent.formulation, budget)
                flow.run(lambda bound: self._raise_bound(incumbent.proved(bound)))
            self._workspace.settings.uses["fallback_relaxations"] += self._bound > 0
            logger.debug("%.2fs flow bound %.3f", budget.elapsed, self._bound)
            if self.is_open and relaxed is not self._network:
                return  # one more turn mostly gives the real bound
        if relaxed is not self._network:
            with suppress(TooLarge):
                self._tree(budget, relaxed=True).process_next(budget, branch=False)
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

    def _incumbent(self, network: Network, *, is_real: bool) -> Incumbent:
        workspace, costs, best = self._workspace, self._objective.costs(), self._objective.best
        # The real problem's costs decide what a better plan must save, and what none can exceed.
        unit = granularity(self._network, costs) if workspace.settings.granularity else 0.0
        fleet = workspace.ledger.vehicles_lower_bound or 0
        return Incumbent(
            Formulation(network, costs, best=best(), granularity=unit, min_vehicles=fleet),
            best=best,
            plan=lambda: self._as_routes_of(network, self._best_routes()),
            offer=self._offer if is_real else lambda routes: None,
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
            network, settings, heuristic = self._network, workspace.settings, workspace.heuristic
            routes = [*self._best_routes(), *heuristic.pool()]
            if relaxed:
                network = without_batteries(network, budget)
                routes = self._as_routes_of(network, routes)
                settings, heuristic = _for_relaxation(settings), NoHeuristic()
            incumbent = self._incumbent(network, is_real=not relaxed)
            formulation = incumbent.formulation
            graphs = self._graphs(formulation, budget, relaxed)
            pricers = [Pricer(formulation, k, graph, settings) for k, graph in enumerate(graphs)]
            allowed = settings.within(network.properties)
            limit = RouteLimit(formulation) if allowed.route_limit else None
            context = Context(formulation, pricers, incumbent, limit, allowed, budget, heuristic)
            root = Node.root(context, list(dict.fromkeys(routes)))
            self._trees[relaxed] = Tree(context, root, self._raise_bound)
        return self._trees[relaxed]

    def _graphs(self, formulation: Formulation, budget: Budget, relaxed: bool) -> list[Graph]:
        classes, known = formulation.network.classes, self._workspace.graphs
        if sum(map(estimated_arcs, classes)) > min(_MAX_ARCS, budget.memory_bytes / _BYTES_PER_ARC):
            raise TooLarge
        keys = [(relaxed, k, v.stations, v.rules) for k, v in enumerate(self._network.classes)]
        for key, vehicle in zip(keys, classes, strict=True):
            if key not in known:
                known[key] = build_graph(vehicle, budget)
        return [known[key] for key in keys]
