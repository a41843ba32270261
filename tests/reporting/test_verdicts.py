from dataclasses import replace
from typing import get_args

import pytest

from evrp_exact.problem import Convention, Objective, VehicleType
from evrp_exact.reporting.verdicts import describe_convention, outcome_page
from evrp_exact.validation import check_plan
from support.outcomes import FLAT_BATTERY_PLAN, result_for, street

NO_PLAN = {"solution": None, "objective": None, "vehicles": None, "lower_bound": None}


def rows_of(table):
    rows = (row.cells for group in table.groups for row in group)
    return [dict(zip(table.columns, cells, strict=True)) for cells in rows]


def test_an_optimal_result():
    page = outcome_page(result_for(street()), street())
    assert page.verdict == "Optimal: 1 vehicle, distance 80.00"
    assert dict(page.facts)["Convention"] == (
        "fewest vehicles, then least distance; full recharge; constant consumption; "
        "distances not rounded; unlimited fleet"
    )


def test_the_schedule_has_windows_times_and_charge():
    _, near, plug, _, depot = rows_of(outcome_page(result_for(street()), street()).details)
    assert (near["Window"], near["Start"], near["Leave"]) == ("20-60", "20.0", "25.0")
    assert (plug["Battery"], plug["Charged"], plug["Leave"]) == ("25.0", "+30.0", "105.0")
    assert (depot["Arrive"], depot["Battery"]) == ("155.0", "5.0")


def test_a_closed_gap_with_an_unproved_fleet_is_not_called_optimal():
    plan = [["D", "near", "D"], ["D", "plug", "far", "D"]]
    result = result_for(
        street(), plan, status="feasible", vehicles_lower_bound=1, stopped_by="time_limit"
    )
    page = outcome_page(result)
    facts = dict(page.facts)
    assert page.verdict.startswith("Feasible, not proved optimal")
    assert facts["Fleet"] == "every plan needs at least 1 vehicle"
    assert facts["Lower bound"] == "100.00 for plans with at most 2 vehicles"
    assert facts["Search"].endswith("stopped by the time limit")


def test_an_infeasible_result_gives_its_reasons():
    result = result_for(street(), status="infeasible", reasons=("too far",), **NO_PLAN)
    page = outcome_page(result)
    assert page.verdict.startswith("Infeasible")
    assert (page.findings, page.overview) == (("too far",), None)


def test_a_violation_is_marked_at_its_stop_only():
    page = outcome_page(check_plan(street(), FLAT_BATTERY_PLAN), street())
    assert page.verdict.startswith("Not valid, with 1 violation")
    assert [row["Problem"] for row in rows_of(page.details)] == ["", "", "", "battery"]


def test_routes_keep_their_numbers_beside_empty_and_unknown_ones():
    page = outcome_page(check_plan(street(), [[], ["nowhere"], *FLAT_BATTERY_PLAN]), street())
    assert [row.tone for row in page.overview.groups[0]] == ["plain", "bad", "bad"]
    assert rows_of(page.overview)[2]["Stops"] == "D > near > far > D"


def test_the_convention_counts_the_fleet_and_leaves_out_batteries_that_are_not_there():
    instance = street(vehicle_types=(VehicleType(count=3),), max_vehicles=5, objective="cost")
    assert describe_convention(Convention.of(instance), instance) == (
        "least cost; distances not rounded; at most 3 vehicles"
    )


@pytest.mark.parametrize("objective", get_args(Objective))
def test_every_objective_names_its_quantity_and_qualifies_its_bound(objective):
    convention = Convention.of(street(objective=objective))
    page = outcome_page(result_for(street(), convention=convention))
    assert f"{objective.removeprefix('vehicles-').replace('-', ' ')} 80.00" in page.verdict
    assert ("at most 1 vehicle" in dict(page.facts)["Lower bound"]) == ("vehicles" in objective)


def test_reloads_and_chargers_are_shown():
    result = result_for(street())
    (route,) = result.solution.routes
    loads, chargers = (3, 0, 4, 0, 0), (None, None, "fast", None, None)
    visits = zip(route.schedule, loads, chargers, strict=True)
    schedule = [replace(visit, load=load, charger=charger) for visit, load, charger in visits]
    solution = replace(result.solution, routes=(replace(route, schedule=schedule),))
    page = outcome_page(replace(result, solution=solution))
    assert [(row["Charger"], row["Loaded"]) for row in rows_of(page.details)] == [
        ("", ""),
        ("", ""),
        ("fast", "+4"),
        ("", ""),
        ("", ""),
    ]
    assert rows_of(page.overview)[0]["Load"] == "7"
