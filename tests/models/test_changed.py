import pyomo.environ as pyo
import pytest

import evrp_exact as ee
from evrp_exact.models import build, read_plan, solve_model
from support.milp import outpost


def corners(**changes):
    """A tour of the rectangle is 14 long, and one that crosses it 16."""
    customers = [ee.Customer("A", 3, 0), ee.Customer("B", 3, 4), ee.Customer("C", 0, 4)]
    depot = ee.Depot("D", 0, 0, window=(0, 100))
    return ee.Instance(depot=depot, customers=customers, **changes)


def test_an_added_row_changes_the_optimum_and_the_note_says_whose_it_is():
    model = build(corners(objective="vehicles-distance"))
    block = model.routing["day", "vehicle"]
    model.crossing = pyo.Constraint(expr=block.follows["A", "C"] == 1)
    result = solve_model(model)
    assert (result.status, result.objective, result.lower_bound) == ("optimal", 16, 16)
    assert "not to the instance" in result.notes[0]
    assert read_plan(model).routes[0].stops == ("D", "A", "C", "B", "D")
    assert pyo.value(block.departure["C"]) >= 8 - 1e-6


def test_a_clone_can_be_changed_on_its_own():
    model = build(corners())
    clone = model.clone()
    clone.vehicles.fix(3)
    assert (solve_model(clone).objective, solve_model(model).objective) == (24, 14)


def test_a_row_that_allows_no_plan():
    model = build(outpost())
    model.closed = pyo.Constraint(expr=model.routing["day", "van"].visits["S"] <= 3)
    result = solve_model(model)
    assert (result.status, result.solution) == ("infeasible", None)
    assert "not to the instance" in result.notes[0]


def test_another_objective_makes_no_claim_about_the_instance():
    model = build(corners())
    model.objective.deactivate()
    model.longest = pyo.Objective(expr=model.distance, sense=pyo.maximize)
    result = solve_model(model)
    assert (result.status, result.objective, result.lower_bound) == ("feasible", 24, None)
    assert "no plan is better than this one. The model values this plan at 24" in result.notes[0]


def test_a_cost_that_the_plan_does_not_show_is_not_taken_for_a_bound():
    days = [ee.Scenario(name, [ee.Order("A"), ee.Order("B")]) for name in ("mon", "tue")]
    model = build(corners(scenarios=days, vehicle_types=[ee.VehicleType(fixed_cost=10)]))
    model.spare = pyo.Constraint(expr=model.vehicles >= 2)
    result = solve_model(model)
    assert (result.status, result.objective, result.lower_bound) == ("feasible", 34, None)
    assert "values this plan at 44" in result.notes[0]


def test_a_station_that_is_forced_open_is_paid_for():
    site = ee.Station("S", 9, 9, time_per_energy=1, opening_cost=5)
    model = build(corners(stations=[site]))
    model.open["S"].fix(1)
    result = solve_model(model)
    assert (result.status, result.objective) == ("optimal", 19)
    assert result.solution.open_stations == ("S",)


def test_a_removed_rule_is_not_passed_off_as_a_plan():
    model = build(corners())
    model.serve_once["day", "B"].deactivate()
    with pytest.raises(ee.InputError, match="change the instance"):
        solve_model(model)


def test_what_is_not_linear_is_refused_by_name():
    model = build(corners())
    model.square = pyo.Constraint(expr=model.vehicles**2 <= 4)
    with pytest.raises(ee.UnsupportedError, match="square"):
        solve_model(model)
    model.square.deactivate()
    model.one_of = pyo.SOSConstraint(var=model.fleet, sos=1)
    with pytest.raises(ee.UnsupportedError, match="one_of"):
        solve_model(model)


def test_misuse_is_explained():
    with pytest.raises(ee.InputError, match=r"models\.build"):
        solve_model(pyo.ConcreteModel())
    with pytest.raises(ee.InputError, match="read it first"):
        build("village")
    model = build(corners())
    with pytest.raises(ee.InputError, match="solve it first"):
        read_plan(model)
    model.second = pyo.Objective(expr=model.vehicles)
    with pytest.raises(ee.InputError, match="one active objective"):
        solve_model(model)


def test_rows_keep_the_names_by_which_a_program_may_switch_them_off():
    names = {row.local_name for row in build(ee.read("village")).component_objects(pyo.Constraint)}
    assert {"fleet_least", "charge_least", "charge_most", "time_least", "time_most"} <= names
