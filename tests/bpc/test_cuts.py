"""Each cut that is found must cut off its point, and hold for all feasible plans."""

import random
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from evrp_exact.bpc.cuts.capacity import capacity_cuts_of_day
from evrp_exact.bpc.cuts.rank1 import rank1_cuts
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.ragged import Ragged
from evrp_exact.bpc.master.restricted_master import LpSolution
from evrp_exact.bpc.master.row_set import RowSet
from evrp_exact.bpc.settings import Settings
from evrp_exact.runtime.budget import Budget
from support.cut_checks import CUT_KINDS, feasible_days

SEEDS = [range(4), pytest.param(range(4, 40), marks=pytest.mark.slow)]


def columns_of(formulation, day, routes):
    vehicle_class = formulation.network.classes_of(day.index)[-1]
    return formulation.columns(vehicle_class, Ragged.of(routes), np.zeros(len(routes)))


def coefficients(formulation, day, cuts, routes):
    """A line for each cut."""
    assert all(cut.classes == formulation.network.classes_of(day.index) for cut in cuts)
    return RowSet(formulation, cuts).coefficients(columns_of(formulation, day, routes)).T


def slack_of(cut, formulation, day, line):
    """The least over all plans."""
    of_carrier = {
        c: cut.variables.get(formulation.carrier.variables[day.index][c], 0) for c in day.optional
    }
    assert len(cut.variables) == np.count_nonzero(list(of_carrier.values()))
    return cut.upper - day.most(line.tolist(), of_carrier.get)


@pytest.mark.parametrize("kind", CUT_KINDS)
@pytest.mark.parametrize("seeds", SEEDS, ids=["few", "many"])
def test_capacity_cuts_hold_for_every_plan(kind, seeds):
    rng, seen = random.Random(0), Counter()
    for day in (day for seed in seeds for day in feasible_days(kind, seed)):
        formulation, cuts = Formulation(day.network), {}
        for _ in range(12):
            flow, outsourced = day.random_flow(rng)
            variables = np.zeros(len(formulation.variable_cost))
            for customer in day.optional:
                variables[formulation.carrier.variables[day.index][customer]] = outsourced[customer]
            for cut in capacity_cuts_of_day(formulation, day.index, flow, variables, Budget()):
                carried = sum(variables[v] * weight for v, weight in cut.variables.items())
                level = flow[np.ix_(cut.term.tails, cut.term.heads)].sum() + carried
                # The search for sets does not expect routes with an order that fits no vehicle.
                assert level > cut.upper or kind == "bulky"
                cuts[cut.term.tails.tobytes()] = cut
        lines = coefficients(formulation, day, list(cuts.values()), day.routes)
        for cut, line in zip(cuts.values(), lines, strict=True):
            slack = slack_of(cut, formulation, day, line)
            assert slack >= -1e-9
            seen["tight"] += slack < 1e-9
            seen["several routes"] += cut.upper < cut.term.tails.sum() - 1
            seen["carrier"] += bool(cut.variables)
            seen["later day"] += day.index > 0
    assert seen["tight"] >= 10
    assert kind == "reload" or seen["several routes"]
    assert kind not in ("vrppc", "bulky") or seen["carrier"]
    assert kind != "relrp" or seen["later day"]


def fractional_point(formulation, day, rng):
    """Routes, some with a cycle, that serve no customer more than once in all."""
    parts, routes, served = rng.choice([2, 2, 3, 4]), [], Counter()
    for _ in range(30):
        route = rng.sample(day.customers, min(rng.randint(2, 4), len(day.customers)))
        if len(route) > 1 and rng.random() < 0.1:
            route.append(route[0])
        if max((served + Counter(route)).values()) <= parts:
            routes.append(route)
            served.update(route)
    columns, values = columns_of(formulation, day, routes), np.full(len(routes), 1 / parts)
    return routes, LpSolution(0.0, (), np.zeros(0), np.zeros(0), False, columns, values)


def wholes(term, route):
    """A route's coefficient, from the definition."""
    total = state = 0
    for customer in route:
        numerator = int(term.numerators[customer])
        state = state + numerator if numerator or term.memory[customer] else 0
        total, state = total + state // term.denominator, state % term.denominator
    return total


@pytest.mark.parametrize("kind", ["cvrp", "vrppc", "relrp"])
@pytest.mark.parametrize("limited_memory", [True, False])
@pytest.mark.parametrize("seeds", SEEDS, ids=["few", "many"])
def test_rank1_cuts_hold_for_every_plan(kind, limited_memory, seeds):
    rng, sizes, tight, forgetful = random.Random(0), set(), 0, 0
    settings = Settings(limited_memory=limited_memory)
    for day in (day for seed in seeds for day in feasible_days(kind, seed)):
        formulation, cuts = Formulation(day.network), []
        context = SimpleNamespace(formulation=formulation, settings=settings, budget=Budget())
        for _ in range(5):
            routes, lp = fractional_point(formulation, day, rng)
            found = list(rank1_cuts(context, replace(lp, rows=tuple(cuts)), set()))
            levels = coefficients(formulation, day, found, routes) @ lp.values
            assert all(level > cut.upper for cut, level in zip(found, levels, strict=True))
            cuts += found
        for cut, line in zip(cuts, coefficients(formulation, day, cuts, day.routes), strict=True):
            assert line.tolist() == [wholes(cut.term, route) for route in day.routes]
            slack = slack_of(cut, formulation, day, line)
            assert slack >= 0
            tight += slack == 0
            forgetful += not (cut.term.memory | cut.term.numerators)[day.customers].all()
            sizes.add(np.count_nonzero(cut.term.numerators))
    assert tight >= 10
    assert sizes >= {1, 3, 4}
    assert kind == "relrp" or 5 in sizes
    assert bool(forgetful) == limited_memory
