"""Random routes with taper, load, slopes and periods, against an integer program for each."""

from dataclasses import replace
from itertools import pairwise

import pytest

from evrp_exact.problem import UnsupportedError
from evrp_exact.validation import check_plan
from evrp_exact.validation.charging.stops import build_stops
from support.curved_route_milp import best_value
from support.curved_routes import FAMILIES, in_other_units, random_route

pytestmark = [
    pytest.mark.parametrize("family", FAMILIES),
    pytest.mark.parametrize(
        "batch", [0, *(pytest.param(batch, marks=pytest.mark.slow) for batch in range(1, 20))]
    ),
]


def judged(batch, family, size):
    """Routes that the validator does not refuse, each with its instance and its report."""
    routes = []
    for seed in range(batch * size, (batch + 1) * size):
        instance, stops = random_route(seed, family)
        try:
            routes.append((instance, stops, check_plan(instance, [stops])))
        except UnsupportedError:
            (vehicle,) = instance.vehicle_types
            assert vehicle.battery
            assert vehicle.max_duration
            assert vehicle.departure == "any"
    assert any(report.valid for *_, report in routes)
    return routes


def test_the_verdict_and_the_value_are_those_of_the_best_choice(batch, family):
    for instance, stops, report in judged(batch, family, 16):
        best = best_value(instance, stops)
        assert report.valid == (best is not None)
        # HiGHS may overlook the last millionth that the tolerance gains.
        assert best is None or best - 1e-5 < report.objective < best + 2e-7


def test_a_large_clock_or_battery_changes_nothing(batch, family):
    for instance, stops, report in judged(batch, family, 20):
        # The tolerance is wider on a large clock, and is worth less in a small unit.
        for units, error in ({"epoch": 1.7e9}, 5e-3), ({"energy": 3000}, 1e-4):
            other = check_plan(in_other_units(instance, **units), [stops])
            assert other.valid == report.valid
            assert not other.valid or other.objective == pytest.approx(report.objective, abs=error)


def test_the_return_may_be_late_by_the_tolerance_and_no_more(batch, family):
    for given, stops, report in judged(batch, family, 20):
        if report.valid:
            vehicle, opens = (
                replace(given.vehicle_types[0], max_duration=None),
                given.depot.window[0],
            )
            instance = replace(given, vehicle_types=[vehicle])
            back = (
                opens + check_plan(replace(instance, objective="vehicles-time"), [stops]).objective
            )
            for late, is_valid in (1e-6, True), (1.01e-6, False):
                depot = replace(instance.depot, window=(opens, back - late))
                assert check_plan(replace(instance, depot=depot), [stops]).valid == is_valid


def test_a_schedule_keeps_the_plain_limits_and_waits_only_for_a_quicker_leg(batch, family):
    for instance, names, report in judged(batch, family, 40):
        if not report.valid:
            continue
        (vehicle,), schedule = instance.vehicle_types, report.routes[0].schedule
        orders = {customer.id: customer for customer in instance.customers}
        stops = build_stops(instance, vehicle, names, orders, {})
        for (before, origin), (visit, stop) in pairwise(zip(schedule, stops, strict=True)):
            assert visit.start <= stop.closes + 1e-9
            assert not vehicle.battery or visit.charge >= vehicle.battery.reserve - 1e-9
            ready = before.start + origin.service
            if not before.charged and before.departure > ready + 1e-9:
                assert visit.arrival - before.departure < stop.arrival(ready) - ready - 1e-9
