"""The example with consistency, and what becomes of its spread in other units."""

from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.instances.units import in_other_units
from support.oracle import best_plan

DRIVERS = ee.read("drivers")


def test_both_rules_bind():
    rules = (None, ee.Consistency(), DRIVERS.consistency)
    free, loose, tight = (best_plan(replace(DRIVERS, consistency=rule)).objective for rule in rules)
    assert free + 1 < loose < tight - 1


def test_the_spread_is_a_time():
    converted = in_other_units(DRIVERS, distance=1000, time=60, energy=1)
    assert converted.arrival_spread == 1800
    assert best_plan(converted).objective == pytest.approx(best_plan(DRIVERS).objective)
    unbounded = replace(DRIVERS, consistency=ee.Consistency())
    assert in_other_units(unbounded, distance=2, time=3, energy=1).consistency == ee.Consistency()
