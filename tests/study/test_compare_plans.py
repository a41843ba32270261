import math
from dataclasses import replace
from itertools import count, islice

import pytest

from evrp_exact.formats import read
from evrp_exact.problem import (
    Battery,
    Customer,
    Depot,
    InputError,
    Instance,
    Interrupted,
    Order,
    Scenario,
    Station,
    VehicleType,
)
from evrp_exact.solve import solve
from evrp_exact.study import ComparisonInterrupted, compare_plans, runner
from evrp_exact.study.variants import forecasts, with_depots_built
from evrp_exact.validation import check_plan
from support.awkward import AWKWARD
from support.awkward_extensions import AWKWARD_EXTENSIONS
from support.oracle import best_plan
from support.random_instances import random_instance

# Neither customer can be served without the station at its own site.
EAST_AND_WEST = Instance(
    depot=Depot("D", 0, 0),
    customers=[Customer("E", 20, 0), Customer("W", -20, 0)],
    stations=[Station(f"at-{c}", at=c, time_per_energy=1, opening_cost=5) for c in "EW"],
    vehicle_types=[VehicleType(fixed_cost=100, battery=Battery(26))],
    scenarios=[Scenario("mon", [Order("E")]), Scenario("tue", [Order("W")])],
)
BOTH = ("at-E", "at-W")


def summary(comparison):
    return [(p.name, p.open_stations, p.status, p.cost, p.failed) for p in comparison.plans]


def test_plans_for_one_day_fail_on_the_other():
    comparison = compare_plans(EAST_AND_WEST)
    assert summary(comparison) == [
        ("robust", BOTH, "optimal", 190, ()),
        ("scenario mon", ("at-E",), "infeasible", None, ("tue",)),
        ("scenario tue", ("at-W",), "infeasible", None, ("mon",)),
        ("mean", BOTH, "optimal", 190, ()),
        ("worst-case", BOTH, "optimal", 190, ()),
    ]
    assert comparison.stopped_by is None
    assert check_plan(EAST_AND_WEST, comparison.robust.solution).objective == 190


def test_each_rule_chooses_one_form_of_a_site():
    # Monday needs a reload and a charge. Tuesday's single order needs only the charge.
    days = [Scenario("mon", [Order("A"), Order("B")]), Scenario("tue", [Order("A")])]
    instance = replace(AWKWARD_EXTENSIONS["one-facility-a-site-full"], scenarios=days)
    assert summary(compare_plans(instance))[:3] == [
        ("robust", ("both",), "optimal", 149, ()),
        ("scenario mon", ("both",), "optimal", 149, ()),
        ("scenario tue", ("plug",), "optimal", 261, ()),
    ]


TWO_YARDS = Instance(
    depots=[Depot("east", 19, 0, opening_cost=30), Depot("west", -18, 0, opening_cost=30)],
    customers=EAST_AND_WEST.customers,
    scenarios=EAST_AND_WEST.scenarios,
)


def test_depots_are_part_of_a_design():
    plans = compare_plans(TWO_YARDS).plans[:3]
    assert [plan.open_depots for plan in plans] == [("east", "west"), ("east",), ("west",)]
    assert [plan.cost for plan in plans] == pytest.approx([60 + 2 + 4, 30 + 2 + 78, 30 + 76 + 4])


def test_no_vehicle_starts_from_a_depot_that_stays_closed():
    kinds = [VehicleType("any"), VehicleType("western", depots=["west"])]
    built = with_depots_built(replace(TWO_YARDS, vehicle_types=kinds), ["east"])
    assert not any(depot.is_candidate for depot in built.depots)
    anywhere, western = built.vehicle_types
    assert (anywhere.depots, anywhere.count, western.count) == (("east",), None, 0)


def test_candidates_with_unequal_rates_are_compared():
    east, west = EAST_AND_WEST.stations
    instance = replace(EAST_AND_WEST, stations=[east, replace(west, time_per_energy=2)])
    assert summary(compare_plans(instance)) == summary(compare_plans(EAST_AND_WEST))


def test_forecasts():
    days = [
        Scenario("mon", [Order("E", demand=2, window=(0, 50)), Order("W", window=(20, 30))]),
        Scenario("tue", [Order("E", demand=6, service=4, window=(30, 90))], weight=3),
        Scenario("wed", [Order("W", window=(60, 70))]),
    ]
    views = [
        forecast.instance.days for forecast in forecasts(replace(EAST_AND_WEST, scenarios=days))
    ]
    assert [day.weight for (day,) in views] == [5] * 5
    mean, worst = ([(c.demand, c.service, c.window) for c in day.customers] for (day,) in views[3:])
    assert mean == [(4, 2, (15, 70)), (0, 0, (40, 50))]
    assert worst == [(6, 4, (30, 50)), (0, 0, (30, 30))]


def test_a_rule_may_find_no_stations():
    # Each day fits the one vehicle, but the mean day has both customers.
    van = replace(EAST_AND_WEST.vehicle_types[0], count=1)
    comparison = compare_plans(replace(EAST_AND_WEST, vehicle_types=[van]))
    mean = comparison.plans[3]
    assert (mean.choice_status, mean.open_stations, mean.failed) == ("infeasible", None, ())
    assert comparison.robust.cost == 190


def test_days_that_fit_the_fleet_only_one_at_a_time():
    spare = Station("S", 0, 0, time_per_energy=1, opening_cost=1)
    instance = replace(AWKWARD["fleet-limit-sums-over-types"], stations=[spare])
    monday = compare_plans(instance).plans[1]
    assert (monday.choice_status, monday.status, monday.failed) == ("optimal", "infeasible", ())


def optimum_with(instance, opened):
    """The oracle's objective when exactly these candidates are opened and paid for."""
    kept = [s for s in instance.stations if s.id in opened or not s.is_candidate]
    plan = best_plan(
        replace(instance, stations=[replace(s, opening_cost=None, site=None) for s in kept])
    )
    paid = sum(s.opening_cost or 0 for s in kept) if instance.has_costs else 0
    return plan and plan.objective + paid


def instances_to_study(kind):
    for seed in count():
        instance = random_instance(seed, kind, customers=4)
        if instance.scenarios and any(station.is_candidate for station in instance.stations):
            yield instance


@pytest.mark.parametrize(
    ("kind", "index"),
    [
        pytest.param(kind, index, marks=[pytest.mark.slow] if index or kind != "relrp" else [])
        for kind, number in {"relrp": 30, "reload": 8, "swap": 4, "time": 4, "reserve": 4}.items()
        for index in range(number)
    ],
)
def test_against_the_oracle(kind, index):
    instance = next(islice(instances_to_study(kind), index, None))
    robust, *others = compare_plans(instance).plans
    best = best_plan(instance)
    assert robust.cost == pytest.approx(best and best.objective)
    for plan, forecast in zip(others, forecasts(instance), strict=True):
        choice, opened = best_plan(forecast.instance), plan.open_stations
        assert plan.choice_status == ("optimal" if choice else "infeasible")
        if choice:
            assert optimum_with(forecast.instance, opened) == pytest.approx(choice.objective)
            assert plan.cost == pytest.approx(optimum_with(instance, opened))
            alone = {day.id: replace(instance, scenarios=[day]) for day in instance.scenarios}
            assert plan.failed == tuple(d for d in alone if optimum_with(alone[d], opened) is None)


def test_no_time_proves_nothing():
    comparison = compare_plans(read("week"), time_limit=0)
    assert comparison.stopped_by == "time_limit"
    assert {(p.status, p.open_stations, p.failed) for p in comparison.plans} == {
        ("unknown", None, ())
    }


def test_out_of_time_is_no_failure(monkeypatch):
    def no_answer_for_tuesday(instance, **options):
        result = solve(instance, **options)
        if [day.id for day in instance.scenarios] != ["tue"]:
            return result
        return replace(result, status="unknown", solution=None, stopped_by="time_limit")

    monkeypatch.setattr(runner, "solve", no_answer_for_tuesday)
    comparison = compare_plans(EAST_AND_WEST)
    monday = comparison.plans[1]
    assert (monday.status, monday.failed, monday.undecided) == ("unknown", (), ("tue",))
    assert comparison.stopped_by == "time_limit"


def test_each_solve_gets_a_share_of_the_time(monkeypatch):
    limits = []

    def recording(instance, **options):
        limits.append(options["time_limit"])
        return solve(instance, **options)

    monkeypatch.setattr(runner, "solve", recording)
    compare_plans(EAST_AND_WEST, time_limit=3000)
    assert max(limits[:-1]) < 2000 < limits[-1] < 3000


def test_ctrl_c_keeps_the_findings(monkeypatch):
    def interrupted_at_the_worst_case(instance, **options):
        result = solve(instance, **options)
        if instance.scenarios[0].id == "worst":
            raise Interrupted(replace(result, status="unknown", solution=None))
        return result

    monkeypatch.setattr(runner, "solve", interrupted_at_the_worst_case)
    with pytest.raises(ComparisonInterrupted) as caught:
        compare_plans(EAST_AND_WEST)
    comparison = caught.value.comparison
    assert comparison.stopped_by == "interrupt"
    assert [plan.status for plan in comparison.plans[3:]] == ["optimal", "unknown"]
    assert (comparison.robust.status, comparison.robust.cost) == ("feasible", 190)


def test_progress_names_the_step():
    states = []
    compare_plans(EAST_AND_WEST, progress=states.append)
    assert (states[0].phase, states[-1].phase) == ("scenario mon: stations", "robust plan")
    assert [state.seconds for state in states] == sorted(state.seconds for state in states)


@pytest.mark.parametrize(
    ("instance", "options", "cause"),
    [
        (replace(EAST_AND_WEST, scenarios=()), {}, "needs scenarios"),
        (replace(EAST_AND_WEST, stations=()), {}, "needs stations with an opening_cost"),
        ("week", {}, "must be an Instance"),
        (EAST_AND_WEST, {"time_limit": math.nan}, "time_limit"),
        (EAST_AND_WEST, {"threads": 0}, "threads"),
    ],
)
def test_bad_requests(instance, options, cause):
    with pytest.raises(InputError, match=cause):
        compare_plans(instance, **options)
