"""Runs branch-price-and-cut alone, with no heuristic to hide a fault, and judges results."""

import pytest

from evrp_exact.bpc.bounds.initial import prove_at_once
from evrp_exact.bpc.context import NoHeuristic
from evrp_exact.bpc.proof import Proof
from evrp_exact.bpc.search.objective import Workspace
from evrp_exact.bpc.settings import Settings
from evrp_exact.network.network import build_network
from evrp_exact.runtime.watchdog import run_watched


def prove(
    instance,
    *,
    start=None,
    heuristic=None,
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
        workspace = Workspace(ledger, Settings(**switches), heuristic or NoHeuristic())
        Proof(network, workspace, scope).run(budget)

    return run_watched(instance, work, method="bpc", time_limit=time_limit, threads=threads)


def assert_proves(result, instance, optimum):
    if optimum is None:
        assert result.status == "infeasible"
        return
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum.objective, rel=1e-6, abs=1e-9)
    if instance.fleet_first:
        assert result.vehicles == result.vehicles_lower_bound == optimum.vehicles


def assert_bounds_hold(result, instance, optimum):
    """The result has a bound, and neither that nor its plan contradicts the optimum."""
    assert result.status != "infeasible"
    assert 0 <= result.lower_bound <= optimum.objective * (1 + 1e-6)
    assert optimum.vehicles is None or result.vehicles_lower_bound <= optimum.vehicles
    if result.status == "optimal":
        assert_proves(result, instance, optimum)
    elif result.solution is not None and not instance.fleet_first:
        assert result.objective >= optimum.objective * (1 - 1e-6)
