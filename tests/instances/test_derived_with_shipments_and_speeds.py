"""Instances that are made from one with shipments or speeds."""

from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.instances.units import in_other_units
from evrp_exact.study.variants import forecasts

SPEEDS, SHIPMENTS, VILLAGE = map(ee.read, ("speeds", "shipments", "village"))


def village_with(**fields):
    return replace(VILLAGE, vehicle_types=(replace(VILLAGE.vehicle_types[0], **fields),))


@pytest.mark.parametrize("speed_range", [(0.4, 1.5), None])
def test_other_units_keep_cost_and_fuel(speed_range):
    kind = replace(SPEEDS.vehicle_types[0], speed_range=speed_range)
    instance = replace(SPEEDS, vehicle_types=(kind,), travel=ee.Travel(speed=1.3))
    converted = in_other_units(instance, distance=1000, time=60, energy=1)
    plan = [["C1", "C2", "C3", "C4"], ["C5", "C6", "C7"]]
    before, after = ee.validate(instance, plan), ee.validate(converted, plan)
    assert before.valid and after.valid
    assert after.objective == pytest.approx(before.objective)
    assert after.solution.litres == pytest.approx(before.solution.litres)


def test_shipments_outlast_other_units_swaps_and_candidates():
    for derived in (
        in_other_units(SHIPMENTS, distance=1000, time=60, energy=2),
        ee.instances.with_swaps(SHIPMENTS),
        ee.read("shipments", locate=True),
    ):
        assert derived.shipments == SHIPMENTS.shipments


@pytest.mark.parametrize("derive", [ee.instances.with_scenarios, ee.instances.with_facilities])
@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (SHIPMENTS, "has shipments"),
        (village_with(speed_range=(1, 2)), "has a speed_range"),
        (village_with(drag_cost=1), "has a drag_cost"),
    ],
)
def test_the_papers_scale_is_for_plain_instances(derive, source, cause):
    with pytest.raises(ee.InputError, match=cause):
        derive(source)


def test_with_charger_types_energy_is_the_only_cost():
    derived = ee.instances.with_chargers(village_with(drag_cost=1, fuel=ee.Fuel(1)))
    assert derived == ee.instances.with_chargers(VILLAGE)


def test_a_speed_profile_is_refused_with_a_speed_range():
    with pytest.raises(ee.InputError, match=r"--speed-profile does not apply: .* speed_range"):
        ee.read("speeds", speed_profile="A1")


def test_forecasts_keep_both_ends_of_a_shipment():
    days = tuple(
        ee.Scenario(shipment.pickup, tuple(map(ee.Order, shipment.ends)))
        for shipment in SHIPMENTS.shipments[:2]
    )
    views = [view.instance for view in forecasts(replace(SHIPMENTS, scenarios=days))]
    assert [len(view.days[0].customers) for view in views] == [2, 2, 4, 4]
    assert {view.shipments for view in views} == {SHIPMENTS.shipments}
