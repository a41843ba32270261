"""Derived instances keep, convert or refuse taper, energy by load and slope, and periods."""

from dataclasses import replace

import pytest

from evrp_exact.formats import read
from evrp_exact.instances import with_chargers, with_facilities, with_scenarios, with_swaps
from evrp_exact.instances.units import in_other_units
from evrp_exact.problem import Battery, InputError, Period, Travel, VehicleType
from evrp_exact.problem.conventions import location_form
from evrp_exact.solve import solve
from evrp_exact.validation import check_plan
from support.oracle import best_plan
from support.random_curves import CURVE_KINDS, random_instance

VILLAGE = read("village")
TAPER = ((0.5, 2), (0.75, 4))
TAPERED = replace(VILLAGE, stations=[replace(s, taper=TAPER) for s in VILLAGE.stations])


@pytest.mark.parametrize("kind", CURVE_KINDS)
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in range(1, 8))]
)
def test_other_units_are_the_same_problem(kind, seed):
    instance = random_instance(seed, kind, customers=2)
    before = best_plan(instance)
    after = best_plan(in_other_units(instance, distance=1000, time=60, energy=0.1))
    factor = 1 if instance.has_costs else 60 if instance.objective.endswith("time") else 1000
    expected = before and factor * before.objective
    assert (after and after.objective) == pytest.approx(expected, rel=1e-5)


def test_rounded_distances_are_written_out_with_their_periods():
    instance = replace(VILLAGE, travel=Travel(rounding="nearest", periods=[Period(30, 2)]))
    after = in_other_units(instance, distance=2, time=60, energy=1)
    assert after.travel.periods == (Period(1800, 2),)


def test_other_equipment_and_taper():
    for instance in with_chargers(TAPERED), location_form(TAPERED, 1, None):
        assert {c.taper for s in instance.stations for c in s.all_chargers} == {TAPER}
    plain, tapered = (with_swaps(source).stations[0] for source in (VILLAGE, TAPERED))
    assert tapered.taper == ()
    assert tapered.stop_time == pytest.approx(plain.stop_time * (0.5 + 0.25 * 2 + 0.25 * 4))


LADEN = VehicleType(battery=Battery(70, load_consumption=1e-4))
FLAT = [[0] * len(VILLAGE.places)] * len(VILLAGE.places)


@pytest.mark.parametrize("derive", [with_scenarios, with_facilities])
@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (TAPERED, "a taper"),
        (replace(VILLAGE, vehicle_types=[LADEN]), "a load_consumption"),
        (
            replace(VILLAGE, travel=Travel(ids=list(VILLAGE.places), distance=FLAT, energy=FLAT)),
            "an energy matrix",
        ),
        (read("village", speed_profile="A1"), "periods"),
    ],
)
def test_the_paper_s_scale_has_none_of_these_rules(derive, source, cause):
    with pytest.raises(InputError, match=f"'village' has {cause}"):
        derive(source)


@pytest.mark.parametrize("name", ["taper", "hills", "rush-hour"])
def test_a_plan_that_ignores_an_example_s_rule_fails_or_costs_more(name):
    instance = read(name)
    plain = replace(
        instance,
        stations=[replace(station, taper=()) for station in instance.stations],
        travel=replace(instance.travel, energy=None, energy_per_load=None, periods=()),
    )
    best, naive = solve(instance), solve(plain).solution
    report = check_plan(instance, [route.stops for route in naive.routes])
    assert best.status == "optimal"
    assert not report.valid or report.objective > 1.02 * best.objective
