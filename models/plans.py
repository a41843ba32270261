"""Reads routes from the arcs of a solution. The solver's times and charges are not used."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from evrp_exact.models.blocks.builder import Block, Term
from evrp_exact.models.formulation import layout_of
from evrp_exact.models.graphs.layer import Arc, Layer
from evrp_exact.network.route import IndexedRoute, to_solution
from evrp_exact.problem import InputError, Solution


@dataclass(frozen=True)
class Walks:
    """The routes and the subtours of a solution, each with the variables of its arcs."""

    routes: dict[IndexedRoute, list[Term]] = field(default_factory=dict)
    subtours: list[list[Term]] = field(default_factory=list)


def read_plan(model: Block) -> Solution:
    """The plan in the variables of a model that some solver has solved. It is not validated."""
    layout = layout_of(model)
    if model.vehicles.value is None:
        raise InputError("the model's variables have no values; solve it first")
    walks = read_arcs(model, lambda variable: variable.value or 0.0)
    return to_solution(layout.network, walks.routes)


def read_arcs(model: Block, value: Callable[[Term], float]) -> Walks:
    walks, layout = Walks(), layout_of(model)
    leader = _leaders(model, value) if layout.network.is_consistent else {}
    for layer in layout.layers:
        x = model.routing[layer.key].x
        chosen = {
            arc: variable
            for arc, variable in zip(layer.arcs, x.values(), strict=True)
            if value(variable) > 0.5
        }
        for walk in _walks(layer, list(chosen)):
            # A loop of stations alone serves nobody, and the plan is as good without it.
            if not any(arc.head.serves for arc in walk):
                continue
            variables = [chosen[arc] for arc in walk]
            if walk[0].tail is layer.source and walk[-1].head is layer.sink:
                visits = [visit for arc in walk for visit in (*arc.chain, arc.head.visit)]
                first = next(arc.head.customer for arc in walk if arc.head.serves)
                route = IndexedRoute(layer.vehicle_class, tuple(visits[:-1]), leader.get(first))
                walks.routes[route] = variables
            else:
                walks.subtours.append(variables)
    return walks


def _leaders(model: Block, value: Callable[[Term], float]) -> dict[int, int]:
    """By customer, the leader of its cluster, whose node serves as the vehicle's number."""
    node = {name: index for index, name in enumerate(layout_of(model).network.ids)}
    return {
        node[customer]: node[leader]
        for block in model.clusters.values()
        for (leader, customer), member in block.member.items()
        if value(member) > 0.5
    }


def _walks(layer: Layer, chosen: list[Arc]) -> Iterator[list[Arc]]:
    """The routes, and then whatever is left over."""
    firsts = [arc for arc in chosen if arc.tail is layer.source]
    onward = {arc.tail: arc for arc in chosen if arc.tail is not layer.source}
    while firsts or onward:
        walk = [firsts.pop() if firsts else onward.popitem()[1]]
        while walk[-1].head in onward:
            walk.append(onward.pop(walk[-1].head))
        yield walk
