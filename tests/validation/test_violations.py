from dataclasses import replace

import pytest

from evrp_exact.problem import (
    Battery,
    ClaimedCost,
    Customer,
    Depot,
    InputError,
    Instance,
    Order,
    Outsourced,
    Route,
    Scenario,
    Solution,
    Station,
    Travel,
    VehicleType,
)
from evrp_exact.validation import check_plan

ROAD = Instance(
    depot=Depot("D0", 0, 0),
    customers=[Customer(name, x, 0, demand=4) for name, x in (("A", 10), ("B", 20), ("C", 30))],
    stations=[Station("S", 25, 0, time_per_energy=1)],
    vehicle_types=[VehicleType("van", battery=Battery(40))],
    objective="distance",
)
GOOD = ["A", "B", "S", "C"]


def found(report):
    return [(v.kind, v.route, v.stop, v.amount) for v in report.violations]


def van(**fields):
    return replace(ROAD, vehicle_types=[replace(ROAD.vehicle_types[0], **fields)])


def customers(instance=ROAD, field="window", **values):
    changed = [replace(c, **{field: values.get(c.id)}) for c in instance.customers]
    return replace(instance, customers=changed)


@pytest.mark.parametrize(
    "plan",
    [
        [GOOD],
        [["D0", *GOOD, "D0"]],
        [[], ("D0", *GOOD, "D0_end"), ["D0", "D0_end"], ["D0", "S", "D0"]],
        (iter(route) for route in [GOOD]),
        {None: [GOOD]},
        [Route(tuple(GOOD))],
        Solution([Route(tuple(GOOD), distance=1.0)]),
        check_plan(ROAD, [GOOD]),
    ],
)
def test_every_form_of_a_plan_gives_the_same_solution(plan):
    report = check_plan(ROAD, plan)
    assert (report.valid, report.objective, report.vehicles) == (True, 60, 1)
    (route,) = report.routes
    assert (route.stops, route.vehicle_type, route.distance) == (("D0", *GOOD, "D0"), "van", 60)
    assert [(v.arrival, v.departure, v.charge, v.charged, v.load) for v in route.schedule] == [
        (0, 0, 40, 0, 12),
        (10, 10, 30, 0, 8),
        (20, 20, 20, 0, 4),
        (25, 50, 15, 25, 4),
        (55, 55, 35, 0, 0),
        (85, 85, 5, 0, 0),
    ]
    assert (report.solution.open_stations, report.solution.outsourced) == ((), ())


def test_whole_numbers_count_as_ids():
    instance = Instance(depot=Depot("0", 0, 0), customers=[Customer("1", 3, 4)])
    assert check_plan(instance, [[0, 1, 0]]).objective == 10


@pytest.mark.parametrize(
    ("plan", "options", "cause"),
    [
        ("plan.txt", {}, "a plan must be a list of routes"),
        (None, {}, "a plan must be a list of routes"),
        (GOOD, {}, "route 1 must be a list of stops"),
        ([["A", 2.5]], {}, "route 1 must list the ids of stops"),
        ({"mon": [GOOD]}, {}, "scenario 'mon', which the instance lacks"),
        ([GOOD], {"open_stations": "S"}, "must be a list of stations"),
        ([GOOD], {"open_stations": ["A"]}, "cannot open 'A'"),
    ],
)
def test_what_is_no_plan_is_refused(plan, options, cause):
    with pytest.raises(InputError, match=cause):
        check_plan(ROAD, plan, **options)


def test_ignored_routes_keep_their_numbers():
    report = check_plan(ROAD, [[], ["A", "B", "C"]])
    assert found(report) == [("battery", 2, "D0", 20)]
    assert report.routes[1].stops == ("D0", "A", "B", "C", "D0")
    assert report.vehicles == 1
    assert "ignored for serving no customer: route 1" in report.notes


def test_a_flat_battery_is_one_violation_for_each_stretch():
    report = check_plan(van(battery=Battery(15.8)), [GOOD])
    assert [v.message for v in report.violations] == [
        "route 1 reaches B with a charge of -4.2, and is 9.2 short by S",
        "route 1 reaches D0 with a charge of -19.2",
    ]
    assert report.violations[0].amount == pytest.approx(4.2)


@pytest.mark.parametrize("recharge", ["full", "partial"])
def test_a_shortfall_does_not_also_make_the_vehicle_late(recharge):
    instance = customers(van(battery=Battery(35, initial=15)), C=(0, 65))
    assert found(check_plan(replace(instance, recharge=recharge), [GOOD])) == [
        ("battery", 1, "B", 5)
    ]


def test_one_delay_is_one_violation():
    report = check_plan(customers(A=(0, 4), B=(0, 15), C=(0, 52)), [GOOD])
    assert found(report) == [("time_window", 1, "A", 6)]
    assert report.violations[0].message == (
        "route 1 reaches A at time 10, which is 6 after its window closes at 4; "
        "the delay also makes it late at B and C"
    )


def test_a_further_delay_is_a_further_violation():
    report = check_plan(customers(A=(0, 4), B=(0, 12)), [GOOD])
    assert found(report) == [("time_window", 1, "A", 6), ("time_window", 1, "B", 8)]
    report = check_plan(customers(A=(0, 4), B=(40, 50), C=(0, 74)), [GOOD])
    assert found(report) == [("time_window", 1, "A", 6), ("time_window", 1, "C", 1)]


def test_lateness_under_partial_recharge_counts_only_the_charging_that_is_needed():
    report = check_plan(replace(customers(C=(0, 40)), recharge="partial"), [GOOD])
    assert found(report) == [("time_window", 1, "C", 10)]


def test_a_plan_that_fails_only_under_full_recharge_is_told_so():
    note = "the plan is valid under partial recharge, but was checked under full recharge"
    assert note in check_plan(customers(C=(0, 50)), [GOOD]).notes
    assert check_plan(customers(C=(0, 49)), [GOOD]).notes == ()


@pytest.mark.parametrize(
    ("instance", "plan", "violations"),
    [
        (van(capacity=7), [GOOD], [("capacity", 1, "B", 5)]),
        (van(capacity=12 - 1e-6), [GOOD], []),
        (van(battery=None), [GOOD], [("no_battery", 1, "S", None)]),
        (van(count=1), [["A"], GOOD[1:]], [("fleet", None, None, 1)]),
        (replace(ROAD, max_vehicles=0), [GOOD], [("fleet", None, None, 1)]),
        (ROAD, [Route(tuple(GOOD), vehicle_type="vann")], [("fleet", 1, None, None)]),
        (ROAD, [GOOD[1:]], [("missing", None, "A", None)]),
        (ROAD, [GOOD, ["A"]], [("duplicate", 2, "A", 1)]),
        (ROAD, [["A", "B", "S9", "C"]], [("unknown_stop", 1, "S9", None)]),
        (ROAD, [["A", "D0", "B", "S", "C"]], [("depot", 1, "D0", None)]),
        (
            replace(ROAD, depot=Depot("D0", 0, 0, window=(5, 80))),
            [["A", "B", "S", "C"]],
            [("time_window", 1, "D0", 10)],
        ),
    ],
)
def test_each_fault_is_one_violation(instance, plan, violations):
    assert found(check_plan(instance, plan)) == violations


def test_a_missing_arc_leaves_the_plan_without_a_price():
    travel = Travel(ids=["D", "A", "B"], distance=[[0, 1, 1], [1, 0, None], [1, 1, 0]])
    instance = Instance(depot=Depot(), customers=[Customer("A"), Customer("B")], travel=travel)
    assert check_plan(instance, [["B", "A"]]).objective == 3
    report = check_plan(instance, Solution([Route(("A", "B"))], claimed_cost=ClaimedCost(3)))
    assert (found(report), report.objective) == ([("no_arc", 1, "B", None)], None)


SITES = replace(
    ROAD,
    objective="cost",
    stations=[
        Station("S", 25, 0, time_per_energy=1, opening_cost=7),
        Station("at-C", at="C", time_per_energy=1, opening_cost=3),
    ],
)


def test_visited_candidates_count_as_open():
    report = check_plan(SITES, [GOOD])
    assert (report.objective, report.solution.open_stations) == (67, ("S",))
    assert "those that it visits count as open: S" in report.notes[0]


def test_named_stations_are_paid_for_whether_used_or_not():
    assert check_plan(SITES, [GOOD], open_stations=["at-C", "S", "S"]).objective == 70
    capped = replace(SITES, max_open_stations=1)
    report = check_plan(capped, Solution([Route(tuple(GOOD))], open_stations=("at-C", "S")))
    assert found(report) == [("open_stations", None, None, 1)]


def test_a_closed_station_is_not_also_a_flat_battery():
    assert found(check_plan(SITES, [GOOD], open_stations=[])) == [("closed_station", 1, "S", None)]


def test_charging_at_a_served_customer_needs_its_station_open():
    plan = [["A", "B", "C"]]
    report = check_plan(SITES, plan)
    assert found(report) == [("battery", 1, "D0", 20)]
    assert "for example at at-C" in report.notes[-1]
    assert check_plan(SITES, plan, open_stations=["at-C"]).routes[0].schedule[3].charged == 30
    standing = replace(SITES, stations=[Station("at-C", at="C", time_per_energy=1)])
    report = check_plan(standing, plan, open_stations=[])
    assert (report.valid, report.objective, report.solution.open_stations) == (True, 60, ())


def test_the_carrier_takes_only_customers_that_have_a_price():
    instance = customers(replace(ROAD, objective="cost"), "carrier_cost", C=9)
    report = check_plan(instance, [["A", "B"]])
    assert (report.objective, report.solution.outsourced) == (49, (Outsourced("C"),))

    def with_outsourced(stops, *names):
        plan = Solution([Route(stops)], outsourced=[Outsourced(name) for name in names])
        return [(v.kind, v.stop) for v in check_plan(instance, plan).violations]

    assert with_outsourced(["A", "B"]) == [("missing", "C")]
    assert with_outsourced(["A"], "B", "C") == [("carrier", "B")]
    assert with_outsourced(GOOD, "C") == [("duplicate", "C")]
    assert with_outsourced(GOOD, "Z") == [("unknown_stop", "Z")]


WEEK = replace(
    van(fixed_cost=100, capacity=8),
    objective="cost",
    scenarios=[
        Scenario("mon", [Order("A", demand=5), Order("B")], weight=2),
        Scenario("tue", [Order("A")], weight=0.5),
    ],
)


def test_scenarios_share_the_fleet_and_weigh_the_distance():
    report = check_plan(WEEK, {"mon": [["A"], ["B"]], "tue": [["A"]]})
    assert (report.valid, report.vehicles, report.objective) == (True, 2, 200 + 2 * 60 + 10)
    assert [route.scenario for route in report.routes] == ["mon", "mon", "tue"]


def test_violations_name_their_scenario():
    report = check_plan(WEEK, {"mon": [["A", "B"]], "tue": [["B"]]})
    assert [(v.kind, v.route, v.scenario) for v in report.violations] == [
        ("capacity", 1, "mon"),
        ("no_order", 2, "tue"),
        ("missing", None, "tue"),
    ]
    with pytest.raises(InputError, match="route 1 names no scenario"):
        check_plan(WEEK, [["A"]])


def claiming(value, decimals, x=100.0, y=100.0, rounding="none"):
    instance = Instance(
        depot=Depot("D", 0, 0), customers=[Customer("A", x, y)], travel=Travel(rounding=rounding)
    )
    return check_plan(
        instance, Solution([Route(("A",))], claimed_cost=ClaimedCost(value, decimals))
    )


@pytest.mark.parametrize(
    ("value", "decimals", "valid"),
    [
        (283, 0, True),
        (282, 0, False),
        (282.84, 2, True),
        (282.85, 2, False),
        (282.8, 3, False),
        (282.84274291992188, 14, True),
        (282.8427, None, True),
        (282.844, None, False),
    ],
)
def test_a_stated_cost_is_judged_at_its_precision(value, decimals, valid):
    assert claiming(value, decimals).valid == valid


def test_whole_costs_have_no_noise():
    assert not claiming(4_000_001, 0, x=2e6, y=0, rounding="nearest").valid


def test_a_cost_under_another_rounding_is_recognised():
    report = claiming(282, 0)
    assert report.violations[0].message == (
        "the plan states a cost of 282, but it costs 283, which is 0.843 more"
    )
    assert report.notes == (
        "the stated cost is right if distances are rounded to the nearest integer "
        "(rounding 'nearest')",
    )


@pytest.mark.parametrize(("value", "valid"), [(282.86, True), (282.84, True), (282.85, False)])
def test_a_format_may_round_each_leg_up(value, valid):
    instance = Instance(depot=Depot("D", 0, 0), customers=[Customer("A", 100, 100)])
    claim = ClaimedCost(value, 2, legs_rounded_up=True)
    report = check_plan(instance, Solution([Route(("A",))], claimed_cost=claim))
    assert report.valid == valid
    assert any("rounds each leg up" in note for note in report.notes) == (value == 282.86)
