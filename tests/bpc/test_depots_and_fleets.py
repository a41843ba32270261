"""The master's rows and limits on depots and mixed fleets keep every plan of exhaustive search."""

from collections import Counter
from functools import cache

import numpy as np
import pytest

import evrp_exact as ee
from evrp_exact.bpc.cuts.depots import depot_links
from evrp_exact.bpc.cuts.separator import LAZY
from evrp_exact.bpc.master.blocks.depots import Depots
from evrp_exact.bpc.master.blocks.fleet import Fleet
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.rows import Flow
from evrp_exact.bpc.pricing import column_generation
from evrp_exact.bpc.search import processing
from evrp_exact.network.network import build_network
from evrp_exact.runtime.precision import UpperBound
from support.location import tight_depots
from support.oracle import all_plans, best_plan
from support.proving import assert_bounds_hold, assert_proves, prove
from support.speed_ups import WEAK_ROOT

SEEDS = [range(6), pytest.param(range(6, 60), marks=pytest.mark.slow)]
# Without these, only the rows under test and branching raise the bound.
BARE = WEAK_ROOT | {"fixing": False, "depot_covers": False, "rounding": False}


@cache
def optimum_of(seed):
    return best_plan(tight_depots(seed))


def variables_of(plan, formulation):
    values = np.zeros(len(formulation.variable_cost))
    values[formulation.fleet.variables] = plan.fleet
    for number, depot in enumerate(formulation.network.instance.depots):
        values[formulation.depots.variables[number]] = depot.id in plan.open_depots
    return values


@pytest.mark.parametrize("seeds", SEEDS, ids=["few", "many"])
def test_a_plan_survives_the_limits_that_its_own_cost_and_fleet_give(seeds):
    seen = Counter()
    for seed in seeds:
        network = build_network(tight_depots(seed))
        for plan in sorted(all_plans(network.instance), key=lambda plan: plan.objective)[:60]:
            best = UpperBound.of_count(plan.objective)._replace(slack=0)
            formulation = Formulation(network, best=best, min_vehicles=plan.vehicles)
            values, upper = variables_of(plan, formulation), formulation.variable_upper
            assert (values <= upper).all()
            seen["depot ruled out"] += not upper[list(formulation.depots.upper)].all()
            seen["type ruled out"] += not upper[formulation.fleet.variables].all()
            for row in (row for row in formulation.base_rows() if row.term is None):
                level = sum(values[v] * weight for v, weight in row.variables.items())
                assert row.lower - 1e-9 <= level <= row.upper
                seen["rounding is tight"] += level < row.lower + 1e-9 and any(
                    weight % 1 for weight in row.variables.values()
                )
    assert len(+seen) == 3


def without_rounded_capacity(patch):
    patch.setattr(Fleet, "_capacity_rows", lambda fleet: ())


def with_idle_depots(patch):
    rows = Depots.rows
    patch.setattr(Depots, "rows", lambda d: (r for r in rows(d) if not isinstance(r.term, Flow)))


def without_links(patch):
    for module in (processing, column_generation):
        patch.setattr(module, "LAZY", [rows for rows in LAZY if rows is not depot_links])


@pytest.mark.parametrize("weaken", [without_rounded_capacity, with_idle_depots, without_links])
@pytest.mark.parametrize("seeds", SEEDS, ids=["few", "many"])
def test_each_kind_of_row_raises_the_root_bound_and_never_too_far(weaken, seeds):
    raised = 0
    for seed in filter(optimum_of, seeds):
        instance = tight_depots(seed)
        strong = prove(instance, scope="root", **BARE)
        assert_bounds_hold(strong, instance, optimum_of(seed))
        with pytest.MonkeyPatch.context() as patch:
            weaken(patch)
            raised += prove(instance, scope="root", **BARE).lower_bound < strong.lower_bound - 0.01
    assert raised > 0


@pytest.mark.parametrize("seeds", SEEDS, ids=["few", "many"])
def test_branching_on_depots_and_types_alone_reaches_the_optimum(seeds):
    nodes = 0
    for seed in seeds:
        result = prove(tight_depots(seed), **BARE)
        assert_proves(result, tight_depots(seed), optimum_of(seed))
        nodes += result.statistics.nodes
    assert nodes > 5 * len(seeds)


def test_a_route_pays_for_the_capacity_of_its_depot_once_however_often_it_charges():
    orders = (17, 14, 4), (3, 18, 9), (20, 17, 3), (18, -20, 9), (-4, 15, 5)
    stations = (15, 10), (-10, 12), (0, -14)
    instance = ee.Instance(
        depots=[ee.Depot("A", 0, 0, capacity=17), ee.Depot("B", 45, 0)],
        customers=[ee.Customer(f"C{x}", x, y, demand=demand) for x, y, demand in orders],
        stations=[ee.Station(f"S{x}", x, y, time_per_energy=0.1) for x, y in stations],
        vehicle_types=[ee.VehicleType(capacity=16, battery=ee.Battery(38), max_distance=500)],
    )
    result = prove(instance, max_enumerated=0, columns_per_round=1)
    assert_proves(result, instance, best_plan(instance))
