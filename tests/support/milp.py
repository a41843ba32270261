"""Runs the compact models on their own, so that no heuristic plan can hide a fault in them."""

from evrp_exact.models.method import check_request, prove
from evrp_exact.network.network import build_network
from evrp_exact.runtime.watchdog import run_watched


def solve_milp(instance, *, solver="highs", station_copies=None, initial=None, **limits):
    def work(ledger, budget):
        network = build_network(instance)
        check_request(network, budget, solver=solver, station_copies=station_copies)
        if initial is not None:
            ledger.offer(initial)
        prove(network, ledger, budget, solver=solver, station_copies=station_copies)

    return run_watched(instance, work, method="milp", **limits)
