"""Runs the compact models on their own, so that no heuristic plan can hide a fault in them."""

from dataclasses import replace
from functools import partial

import pytest

from evrp_exact.models.method import check_request, prove
from evrp_exact.network.network import build_network
from evrp_exact.problem import Battery, Customer, Depot, Instance, Station, Travel, VehicleType
from evrp_exact.problem.conventions import changed_travels
from evrp_exact.runtime.watchdog import run_watched
from support.oracle import best_plan


def solve_milp(instance, *, solver="highs", station_copies=None, initial=None, **limits):
    def work(ledger, budget):
        network = build_network(instance)
        check_request(network, budget, solver=solver, station_copies=station_copies)
        if initial is not None:
            ledger.offer(initial)
        prove(network, ledger, budget, solver=solver, station_copies=station_copies)

    return run_watched(instance, work, method="milp", **limits)


def assert_matches_oracle(instance, result):
    plan = best_plan(instance)
    assert_is_optimum(instance, result, plan and (plan.objective, plan.vehicles))


def assert_is_optimum(instance, result, optimum):
    """`optimum` is the objective and the vehicles, or None for an infeasible instance."""
    assert result.status == ("infeasible" if optimum is None else "optimal")
    if optimum is not None:
        assert result.objective == pytest.approx(optimum[0], rel=1e-6, abs=1e-9)
        assert not instance.fleet_first or result.vehicles == optimum[1]


def without_alternatives(instance):
    """The compact models take none."""
    return replace(instance, **changed_travels(instance, partial(replace, alternatives=())))


def slow_unless(quick, *values):
    return pytest.param(*values, marks=() if quick else pytest.mark.slow)


def outpost(**changes):
    """Two far customers with a truckload each. Each route needs the one station on both ways."""
    instance = Instance(
        depot=Depot("D", 0, 0, window=(0, 1000)),
        customers=(Customer("A", 60, 0, demand=5), Customer("B", 61, 0, demand=5)),
        stations=(Station("S", 40, 0, time_per_energy=1),),
        vehicle_types=(VehicleType("van", capacity=5, battery=Battery(45)),),
        objective="distance",
    )
    return replace(instance, **changes)


def on_roads(legs, customers, stations, times=None, tolls=None, **vehicle):
    """Only these legs exist. Their times are their lengths unless given."""
    ids = ["D", *(place.id for place in (*customers, *stations))]

    def matrix(values, default=None):
        return [[values.get(i + j, default) for j in ids] for i in ids]

    return Instance(
        depot=Depot("D"),
        customers=customers,
        stations=stations,
        vehicle_types=[VehicleType(**vehicle)],
        travel=Travel(
            ids=ids,
            distance=matrix(legs),
            time=matrix(legs | (times or {})),
            cost=matrix(tolls or {}, 0),
        ),
        objective="cost",
    )


def charger(name, **more):
    return Station(name, time_per_energy=0, **more)


def stops_of_optimum(instance):
    result = solve_milp(instance)
    assert_matches_oracle(instance, result)
    return "".join(result.solution.routes[0].stops)
