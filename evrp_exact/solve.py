"""Wires heuristic, exact method and validation together."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import get_args

from evrp_exact.bpc.bounds.initial import prove_at_once
from evrp_exact.bpc.proof import Proof, Scope
from evrp_exact.bpc.search.objective import Workspace
from evrp_exact.bpc.settings import Settings
from evrp_exact.heuristics.direct_routes import direct_routes
from evrp_exact.heuristics.primal import PrimalHeuristic
from evrp_exact.infeasibility.reasons import explain_infeasibility, plain_reason
from evrp_exact.network.network import Network, build_network
from evrp_exact.network.route import to_solution
from evrp_exact.problem import (
    InputError,
    Instance,
    Interrupted,
    Method,
    Result,
    Solution,
    UnsupportedError,
)
from evrp_exact.problem._checks import checked_whole, require_choice
from evrp_exact.problem.result import OnProgress
from evrp_exact.problem.route_rule import RouteRule, with_route_rule
from evrp_exact.runtime.budget import Budget, OutOfBudget
from evrp_exact.runtime.ledger import Ledger
from evrp_exact.runtime.watchdog import Work, run_watched
from evrp_exact.validation import Plan, check_plan

_EXPLAINING_SECONDS = 10.0
_SHARE_FOR_PLAIN_REASONS = 0.25
_MIN_SLOW_PLACES = 500  # from here on, a run takes a noticeable time to set up


def solve(
    instance: Instance,
    *,
    method: Method = "bpc",
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    initial: Plan | None = None,
    iterations: int | None = None,
    solver: str = "highs",
    station_copies: int | None = None,
    progress: OnProgress | None = None,
    route_rule: RouteRule | None = None,
) -> Result:
    """Finds a best plan and proves it best, or gets as far as the limits allow.

    `time_limit` is in seconds and `memory_limit` in megabytes. `initial` is a valid plan to start
    from. `iterations` is the length of the ALNS: of the whole run under `alns`, and otherwise of
    the search before the proof, where 0 leaves the ALNS out. `solver` and `station_copies` belong
    to `milp`. Ctrl-C raises `Interrupted`, which holds the result so far.

    `route_rule(customers, vehicle_type, scenario)` is a rule of your own. It returns what a route
    costs on top, or `math.inf` to forbid it.
    """
    instance = with_route_rule(instance, route_rule)
    _check_request(method, iterations, solver, station_copies, initial)
    works: dict[Method, Callable[[Network, Ledger, Budget], None]] = {
        "bpc": partial(_branch_price_and_cut, iterations=iterations),
        "milp": partial(
            _compact_model, iterations=iterations, solver=solver, station_copies=station_copies
        ),
        "alns": partial(_heuristic_alone, iterations=iterations),
    }
    return run_watched(
        instance,
        _work(instance, _start(instance, initial), works[method]),
        method=method,
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        seed=seed,
        progress=progress,
    )


def bound(
    instance: Instance,
    *,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    initial: Plan | None = None,
    progress: OnProgress | None = None,
    route_rule: RouteRule | None = None,
) -> Result:
    """A lower bound: the root's without a time limit, and otherwise the best in that time."""
    instance = with_route_rule(instance, route_rule)
    scope: Scope = "root" if time_limit is None else "everything"
    return run_watched(
        instance,
        _work(instance, _start(instance, initial), partial(_branch_price_and_cut, scope=scope)),
        method="bpc",
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        seed=seed,
        progress=progress,
    )


def bound_against(
    instance: Instance,
    plan: Solution,
    *,
    time_limit: float,
    memory_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    progress: OnProgress | None = None,
) -> tuple[float | None, int | None]:
    """Bounds on the objective and on the fleet, to judge a valid plan by. Ctrl-C cuts them short.

    Where the fleet comes first, the former holds for all plans with at most this one's vehicles.
    """

    def run(problem: Instance, scope: Scope, seconds: float) -> Result:
        work = _work(problem, plan, partial(_branch_price_and_cut, scope=scope))
        limits = {"time_limit": seconds, "memory_limit": memory_limit}
        try:
            return run_watched(
                problem, work, method="bpc", threads=threads, seed=seed, progress=progress, **limits
            )
        except Interrupted as stop:
            return stop.result

    deadline = time.monotonic() + time_limit
    if not instance.fleet_first:
        result = run(instance, "everything", time_limit)
        return result.lower_bound, result.vehicles_lower_bound
    fleet = run(instance, "fleet", time_limit / 2)
    if fleet.stopped_by == "interrupt":
        return None, fleet.vehicles_lower_bound
    same_fleet = replace(instance, max_vehicles=check_plan(instance, plan).vehicles)
    value = run(same_fleet, "objective", max(0.0, deadline - time.monotonic()))
    return value.lower_bound, fleet.vehicles_lower_bound


def _check_request(
    method: str,
    iterations: int | None,
    solver: str,
    station_copies: int | None,
    initial: Plan | None,
) -> None:
    require_choice(method, "method", get_args(Method))
    if iterations is not None:
        checked_whole(iterations, "iterations")
    if method != "milp" and (solver != "highs" or station_copies is not None):
        raise InputError(f"solver and station_copies need the method 'milp', not {method!r}")
    if station_copies is not None and initial is not None:
        raise InputError("a model with station_copies cannot start from an initial plan")


def _start(instance: Instance, initial: Plan | None) -> Solution | None:
    start = None if initial is None else check_plan(instance, initial)
    if start is not None and not start.valid:
        more = len(start.violations) - 1
        rest = f" (and {more} more, which validate lists)" if more else ""
        raise InputError(f"the initial plan is not valid: {start.violations[0].message}{rest}")
    return None if start is None else start.solution


def _work(
    instance: Instance, start: Solution | None, method: Callable[[Network, Ledger, Budget], None]
) -> Work:
    def work(ledger: Ledger, budget: Budget) -> None:
        if start is not None:
            ledger.offer(start)
        method(build_network(instance, budget), ledger, budget)
        if ledger.status == "infeasible":
            _explain(instance, ledger, budget)

    return work


def _open(network: Network, ledger: Ledger, budget: Budget, iterations: int | None) -> None:
    """What takes no search. Where even that is slow, a plan comes before the bounds."""
    if (
        network.num_nodes >= _MIN_SLOW_PLACES
        and ledger.best is None
        and not network.refusal("alns")
    ):
        if trips := direct_routes(network):
            ledger.offer(to_solution(network, trips))
        else:
            PrimalHeuristic(network, ledger, budget, iterations).construct()
    prove_at_once(network, ledger, budget)


def _branch_price_and_cut(
    network: Network,
    ledger: Ledger,
    budget: Budget,
    *,
    iterations: int | None = None,
    scope: Scope = "everything",
) -> None:
    network.require_support("bpc")
    ledger.fleet_first &= scope != "objective"
    _open(network, ledger, budget, iterations)
    with PrimalHeuristic(network, ledger, budget, iterations) as heuristic:
        proof = Proof(network, Workspace(ledger, Settings(), heuristic), scope)
        proof.run(budget)
    if proof.is_too_large and ledger.status in ("feasible", "unknown"):
        ledger.notes.append("exact pricing does not fit in memory; the bound is from a relaxation")
        heuristic.use_the_rest()
        budget.stop("memory_limit")


def _compact_model(
    network: Network,
    ledger: Ledger,
    budget: Budget,
    iterations: int | None,
    solver: str,
    station_copies: int | None,
) -> None:
    from evrp_exact.models import method

    method.check_request(network, budget, solver=solver, station_copies=station_copies)
    if station_copies is None:
        _open(network, ledger, budget, iterations)
        PrimalHeuristic(network, ledger, budget, iterations).start()
    if ledger.status in ("feasible", "unknown"):
        method.prove(network, ledger, budget, solver=solver, station_copies=station_copies)


def _heuristic_alone(
    network: Network, ledger: Ledger, budget: Budget, iterations: int | None
) -> None:
    network.require_support("alns")
    _open(network, ledger, budget, iterations)
    heuristic = PrimalHeuristic(network, ledger, budget, iterations)
    heuristic.construct()
    # Most instances have a plan by now, and so are spared the search for a reason.
    if ledger.status == "unknown":
        share = budget.within(_SHARE_FOR_PLAIN_REASONS * budget.remaining)
        with suppress(OutOfBudget):
            if reason := plain_reason(network.instance, share.check):
                ledger.reasons = (reason,)
                ledger.prove_infeasible()
    heuristic.run_alone()


def _explain(instance: Instance, ledger: Ledger, budget: Budget) -> None:
    solving = budget.within(_EXPLAINING_SECONDS)

    def is_feasible(variant: Instance) -> bool | None:
        findings, share = Ledger(variant, solving), solving.within(solving.remaining / 2)
        # Any plan answers the question, so the first one ends the search.
        findings.on_plan = share.end
        with suppress(OutOfBudget, UnsupportedError):
            _branch_price_and_cut(build_network(variant, share), findings, share)
        return None if findings.status == "unknown" else findings.best is not None

    ledger.phase = "explaining"
    ledger.reasons = ledger.reasons or ("the run ended before it had found the cause",)
    # These need no search, and stand if the run is stopped in the middle of one.
    ledger.reasons = explain_infeasibility(instance, lambda variant: None, budget.check)
    ledger.reasons = explain_infeasibility(instance, is_feasible, budget.check)
