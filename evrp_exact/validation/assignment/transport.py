"""The transportation problem: the cheapest way to put items into bins of limited size."""

from collections import Counter
from collections.abc import Mapping, Sequence

Costs = Mapping[int, int]  # by bin; a bin that is left out cannot take the item


def cheapest_bins(items: Sequence[Costs], sizes: Sequence[int]) -> list[int]:
    """The bin of each item. There must be room for all. Ties go to the bins listed first.

    Costs are whole numbers, on which alone the network simplex is exact.
    """
    wishes = [min(costs, key=costs.__getitem__) for costs in items]
    if all(count <= sizes[target] for target, count in Counter(wishes).items()):
        return wishes
    import networkx as nx  # slow to load

    graph = nx.DiGraph()
    graph.add_node("sink", demand=len(items))
    graph.add_edges_from((target, "sink", {"capacity": size}) for target, size in enumerate(sizes))
    scale = len(items) ** 2 * len(sizes)  # more than all the terms that break ties
    for item, costs in enumerate(items):
        graph.add_node(("item", item), demand=-1)
        for rank, (target, cost) in enumerate(costs.items()):
            weight = cost * scale + rank * (len(items) - item)
            graph.add_edge(("item", item), target, weight=weight, capacity=1)
    flow = nx.min_cost_flow(graph)
    return [max(costs, key=flow["item", item].__getitem__) for item, costs in enumerate(items)]
