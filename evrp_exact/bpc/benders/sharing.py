"""How the time is shared between the decomposition and the joint search with linking rows."""

from evrp_exact.bpc.search.objective import Workspace
from evrp_exact.network.build_graph import estimated_arcs
from evrp_exact.network.network import Network

# Stations that cost less than this share of a day's routing are opened to save on that.
_CHEAP = 0.05
_SMALL_GRAPHS, _MEDIUM_GRAPHS, _LARGE_GRAPHS = 100_000, 600_000, 6_000_000  # arcs


def share_of_joint_search(network: Network, workspace: Workspace, *, leads: bool) -> float:
    """Cuts find the stations that a plan needs, and linking rows weigh those that only save.

    `leads` says that the joint search has by far the smaller gap, or that it is too early to tell.
    """
    if not workspace.settings.joint_search:
        return 0.0
    arcs, prices = sum(map(estimated_arcs, network.classes)), network.opening_cost
    prices = prices[network.is_decision]
    if len(prices) and prices.mean() <= _CHEAP * workspace.ledger.running_cost:
        return 0.75 if arcs <= _LARGE_GRAPHS else 0.0
    if len(network.days) > 1:
        return 0.1 if arcs <= _SMALL_GRAPHS else 0.0
    if arcs > _MEDIUM_GRAPHS:
        return 0.0
    return 0.7 if leads else 0.05
