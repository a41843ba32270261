"""Runs branch-price-and-cut alone, with no heuristic to hide a fault."""

from evrp_exact.bpc.context import Unassisted
from evrp_exact.bpc.goal import Workspace
from evrp_exact.bpc.opening import prove_at_once
from evrp_exact.bpc.proof import Proof
from evrp_exact.bpc.settings import Settings
from evrp_exact.network.network import build_network
from evrp_exact.runtime.watchdog import run_watched


def prove(
    instance,
    *,
    start=None,
    assistant=None,
    scope="everything",
    time_limit=None,
    threads=1,
    **switches,
):
    def work(ledger, budget):
        network = build_network(instance)
        if start is not None:
            ledger.offer(start)
        prove_at_once(network, ledger)
        workspace = Workspace(ledger, Settings(**switches), assistant or Unassisted())
        Proof(network, workspace, scope).run(budget)

    return run_watched(instance, work, method="bpc", time_limit=time_limit, threads=threads)
