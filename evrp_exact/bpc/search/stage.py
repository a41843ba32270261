"""One objective stage: its tree, its decomposition, and the relaxations that bound it meanwhile."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from evrp_exact.bpc.benders.decomposition import Decomposition, is_decomposable
from evrp_exact.bpc.benders.sharing import share_of_joint_search
from evrp_exact.bpc.bounds.arc_costs import RouteLimit
from evrp_exact.bpc.bounds.flow_bound import FlowBound
from evrp_exact.bpc.clusters.generation import cluster_tree
from evrp_exact.bpc.context import Context, NoHeuristic
from evrp_exact.bpc.incumbent import Incumbent
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.pricing.pricer import Pricer, TooLarge, pricing_graph, require_room
from evrp_exact.bpc.search.node import Node
from evrp_exact.bpc.search.objective import Objective, Workspace
from evrp_exact.bpc.search.processing import route_tree
from evrp_exact.bpc.search.tree import Tree
from evrp_exact.network.cost_range import cost_ceiling, granularity
from evrp_exact.network.graph import Graph
from evrp_exact.network.network import Network
from evrp_exact.network.relaxations import without_batteries
from evrp_exact.network.route import (
    IndexedRoute,
    customers_of,
    from_solution,
    to_solution,
)
from evrp_exact.runtime.budget import Budget, OutOfBudget

logger = logging.getLogger(__name__)

_MIN_SLICE_SECONDS, _TRIAL_SECONDS = 0.25, 2.0
_for_relaxation = partial(replace, ng_size=4, dynamic_ng=False, rank1_rows=0, fixing=False)


class Stage:
    """The search for the least value of one objective. Work on it comes in turns."""

    def __init__(self, workspace: Workspace, objective: Objective) -> None:
        self.is_finished = False  # whether the whole tree has been searched
        self.is_too_large = False  # whether its graphs or labels have outgrown the memory
        self.on_progress: Callable[[], None] = lambda: None
        self._workspace, self._objective, self._network = workspace, objective, objective.network
        self._bound = self._tree_bound = 0.0
        self._trees: dict[bool, Tree[Any]] = {}  # by whether it is the relaxed one
        self._has_root = self._has_flow_bound = self._has_relaxed_bound = False
        self._has_open_tree = True
        self._decomposition: Decomposition | None = None
        if objective.has_own_costs and is_decomposable(self._network, workspace.settings):
            on_bound = self._raise_bound
            self._decomposition = Decomposition(workspace, replace(objective, on_bound=on_bound))
        self._tree_seconds = self._decomposition_seconds = 0.0

    @property
    def is_open(self) -> bool:
        """Whether more work can help."""
        return self._has_open_tree or (not self.is_finished and self._is_decomposing)

    def advance(self, budget: Budget, *, root_only: bool) -> None:
        """Processes a node or a design, whichever of the two searches is short of its share."""
        decomposition = self._decomposition
        if decomposition is None or not decomposition.is_open:
            self._process_node(budget, root_only)
            return
        started, spent = budget.elapsed, self._tree_seconds + self._decomposition_seconds
        best = self._objective.best().value
        leads = spent < _TRIAL_SECONDS or best - self._tree_bound < (best - decomposition.bound) / 2
        share = share_of_joint_search(self._network, self._workspace, leads=leads)
        share *= self._has_open_tree
        is_for_tree = decomposition.has_root and self._tree_seconds < share * spent
        # What the decomposition is working on is lost when it is cut short, so that is rare.
        seconds = _MIN_SLICE_SECONDS + (spent / 4 if is_for_tree else 2 * spent)
        part = budget.within(seconds) if share and decomposition.has_root else budget
        try:
            if is_for_tree:
                self._workspace.settings.uses["joint_search"] += 1
                self._process_node(part, root_only)
            else:
                self._process_design(decomposition, part)
        except OutOfBudget:
            budget.check()
        finally:
            if is_for_tree:
                self._tree_seconds += budget.elapsed - started
            else:
                self._decomposition_seconds += budget.elapsed - started
        if root_only and decomposition.has_root:
            decomposition.is_open, self._has_open_tree = False, self._has_open_tree and share > 0

    @property
    def _is_decomposing(self) -> bool:
        return self._decomposition is not None and self._decomposition.is_open

    def _process_design(self, decomposition: Decomposition, budget: Budget) -> None:
        had_root = decomposition.has_root
        try:
            decomposition.step(budget)
        except TooLarge:
            decomposition.is_open = False
        if decomposition.has_root and not had_root:
            self._objective.on_root()

    def _process_node(self, budget: Budget, root_only: bool) -> None:
        try:
            tree = self._tree(budget, relaxed=False)
            self._workspace.ledger.nodes += tree.process_next(budget, branch=not root_only)
        except TooLarge:
            self._trees.pop(False, None)
            self._has_open_tree, self.is_too_large = False, True
            return
        if not self._has_root:
            self._has_root = True
            self._objective.on_root()
        if tree.is_outdated:
            del self._trees[False]
        else:
            self.is_finished = tree.is_finished
            self._has_open_tree = not (root_only or self.is_finished)
            tree.report()  # last, as a plan from another thread may just have finished the tree

    @property
    def needs_fallback(self) -> bool:
        """Whether exact pricing has yet to finish once, and a relaxation is left to try."""
        if self._decomposition is not None and self._decomposition.has_root:
            return False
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
        self._has_open_tree, self._decomposition = False, None

    def _raise_bound(self, bound: float) -> None:
        self._bound = max(self._bound, bound)
        self._objective.on_bound(self._bound)
        self.on_progress()

    def _raise_tree_bound(self, bound: float) -> None:
        self._tree_bound = max(self._tree_bound, bound)
        self._raise_bound(bound)

    def _incumbent(self, network: Network, *, is_real: bool) -> Incumbent:
        workspace, costs, best = self._workspace, self._objective.costs(), self._objective.best
        # The real problem's costs decide what a better plan must save, and what none can exceed.
        unit = granularity(self._network, costs) if workspace.settings.granularity else 0.0
        fleet = workspace.ledger.vehicles_lower_bound or 0
        covers = self._decomposition.covers if self._decomposition and is_real else ()
        return Incumbent(
            Formulation(
                network, costs, best=best(), granularity=unit, min_vehicles=fleet, covers=covers
            ),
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

    def _tree(self, budget: Budget, *, relaxed: bool) -> Tree[Any]:
        if relaxed not in self._trees:
            by_clusters = self._network.is_consistent and not relaxed
            tree = self._cluster_tree(budget) if by_clusters else self._route_tree(budget, relaxed)
            self._trees[relaxed] = tree
        return self._trees[relaxed]

    def _cluster_tree(self, budget: Budget) -> Tree[Any]:
        network, workspace = self._network, self._workspace
        workspace.tables.complete(network, budget)
        incumbent = self._incumbent(network, is_real=True)
        settings, heuristic = workspace.settings.within(network.properties), workspace.heuristic
        context = Context(incumbent.formulation, (), incumbent, None, settings, budget, heuristic)
        return cluster_tree(context, workspace.tables, self._raise_tree_bound)

    def _route_tree(self, budget: Budget, relaxed: bool) -> Tree[Any]:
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
        return route_tree(context, root, self._raise_tree_bound)

    def _graphs(self, formulation: Formulation, budget: Budget, relaxed: bool) -> list[Graph]:
        classes, known = formulation.network.classes, self._workspace.graphs
        require_room(classes, budget)
        keys = [(relaxed, k, v.stations, v.rules) for k, v in enumerate(self._network.classes)]
        graphs = []
        for key, vehicle in zip(keys, classes, strict=True):
            if key not in known:
                known[key] = pricing_graph(vehicle, budget, classes=len(classes), relaxed=relaxed)
            if (graph := known[key]) is None:
                raise TooLarge
            graphs.append(graph)
        return graphs
