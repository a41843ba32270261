import random
import subprocess
import sys
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from evrp_exact.formats import read
from evrp_exact.insertion import siting
from evrp_exact.network.network import build_network
from evrp_exact.network.placement import place_stations
from evrp_exact.network.route import to_solution
from evrp_exact.problem import (
    Battery,
    ClaimedCost,
    Customer,
    Depot,
    InputError,
    Instance,
    Route,
    Solution,
    Station,
    UnsupportedError,
    VehicleType,
)
from evrp_exact.validate import validate
from evrp_exact.validation import check_plan
from support.awkward_extensions import AWKWARD_EXTENSIONS, AWKWARD_EXTENSIONS_OPTIMA
from support.oracle import best_plan, feasible_routes
from support.random_curves import CURVE_KINDS, random_instance
from support.random_rules import without_depot_capacities
from support.shared import read_rows, shared_path


def site(name, x, y=0, rate=1, **fields):
    return Station(name, x, y, time_per_energy=rate, **fields)


ROAD = Instance(
    depot=Depot("D", 0, 0),
    customers=[Customer("A", 10, 0), Customer("B", 24, 0)],
    stations=[site("near", 20), site("far", 17, 24)],
    vehicle_types=[VehicleType(battery=Battery(30))],
)


def test_stations_are_inserted():
    report = validate(ROAD, [[], ["A", "B"]], insert_stations=True)
    assert (report.valid, report.objective) == (True, 48)
    assert "near" in report.routes[0].stops
    assert report.notes[0] == "stations were placed anew on route 2"


def test_stations_that_are_as_good_as_any_stay():
    for stops in (("D", "A", "near", "B", "D"), ("D", "A", "B", "near", "D")):
        plan = Solution([Route(stops)], claimed_cost=ClaimedCost(47, 0))
        report = validate(ROAD, plan, insert_stations=True)
        assert report.routes[0].stops == stops
        assert [violation.kind for violation in report.violations] == ["claimed_cost"]
        assert validate(ROAD, [stops]).notes == ()


def test_better_stations_are_pointed_out():
    instance = replace(ROAD, vehicle_types=[VehicleType(battery=Battery(50))])
    report = validate(instance, [[], ["A", "far", "B"]])
    assert (report.valid, report.objective) == (True, 84)
    assert report.notes[-1].startswith("route 2 is 36 shorter with other stations: D, A, ")
    assert "near" in validate(ROAD, [["A", "B"]]).notes[-1]


def test_what_is_checked_but_not_optimised():
    instance = replace(
        ROAD,
        customers=[Customer("A", 10, 0, window=(20, 500)), Customer("B", 24, 0)],
        stations=[site("near", 20), site("far", 17, 24, rate=2)],
        vehicle_types=[VehicleType(battery=Battery(50), max_duration=400)],
    )
    report = validate(instance, [["A", "far", "B"]])
    assert (report.valid, report.notes) == (True, ())
    with pytest.raises(UnsupportedError, match="rates together with a max_duration"):
        validate(instance, [["A", "B"]], insert_stations=True)


def test_the_routes_of_frvcpy_get_their_least_durations():
    folder = shared_path("benchmarks/evrp-nl-montoya")
    instance = read(folder / "instances" / "tc0c40s8cf0.xml")
    # There, the depot is a fast charger, and durations include the service.
    fastest = min(instance.stations, key=lambda station: station.time_per_energy)
    at_depot = replace(fastest, id="depot", x=instance.depot.x, y=instance.depot.y)
    vehicle = replace(instance.vehicle_types[0], unpaid_service=False)
    instance = replace(instance, stations=[*instance.stations, at_depot], vehicle_types=[vehicle])
    rows = read_rows(folder / "frvcpy-routes.csv")
    assert len(rows) == 133
    for row in rows:
        order = row["customers_in_order"].split()[1:-1]
        own = replace(instance, customers=[instance.places[name] for name in order])
        report = validate(own, [order], insert_stations=True)
        assert report.valid
        assert report.objective == pytest.approx(float(row["hours_with_service"]), abs=1e-6)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"stations": [site("near", 2)]}, "keeps its battery from running flat"),
        ({"depot": Depot("D", 0, 0, window=(0, 47))}, "even without charging"),
        ({"depot": Depot("D", 0, 0, window=(0, 60))}, "the charging that it needs"),
    ],
)
def test_the_reason_that_no_stations_work(changes, cause):
    report = validate(replace(ROAD, **changes), [["A", "B"]], insert_stations=True)
    assert not report.valid
    assert cause in report.notes[0]
    assert report.notes[0].endswith("it could return after A, but not after B")


SITES = replace(
    ROAD,
    customers=[Customer("A", 20, 5), Customer("B", 20, -5)],
    stations=[
        Station("at-A", at="A", time_per_energy=1, opening_cost=10),
        Station("at-B", at="B", time_per_energy=1, opening_cost=10),
        site("between", 20, opening_cost=9),
    ],
)


def opened(instance, **options):
    report = validate(instance, [["A"], ["B"]], insert_stations=True, **options)
    return report.valid, report.solution.open_stations


def test_opening_costs_are_weighed_against_detours():
    assert opened(SITES) == (True, ("between",))
    assert opened(replace(SITES, objective="distance")) == (True, ("at-A", "at-B"))
    assert opened(replace(SITES, objective="distance", max_open_stations=1)) == (True, ("between",))
    assert opened(SITES, open_stations=["at-A", "at-B"]) == (True, ("at-A", "at-B"))
    assert not opened(replace(SITES, max_open_stations=0))[0]


def test_one_station_a_site_is_opened():
    rivals = [replace(s, site="X") if s.at else s for s in SITES.stations]
    instance = replace(SITES, stations=rivals, objective="distance")
    valid, stations = opened(instance)
    assert valid
    assert stations in (("at-A", "between"), ("at-B", "between"))
    apart = [Customer("A", 20, 0), Customer("B", -20, 0)]
    instance = replace(instance, customers=apart, stations=rivals[:2])
    report = validate(instance, [["A"], ["B"]], insert_stations=True)
    assert [violation.kind for violation in report.violations] == ["site"]
    assert "no choice of stations within the limit of one a site suits these routes" in report.notes


@pytest.mark.parametrize("name", ["quick-swap-off-the-road-full", "stop-time-without-charging"])
def test_inserted_stations_mind_stop_times(name):
    report = validate(AWKWARD_EXTENSIONS[name], [["A"]], insert_stations=True)
    assert (report.valid, report.objective) == (True, AWKWARD_EXTENSIONS_OPTIMA[name][0])


def test_reloads_are_inserted_and_pointed_out():
    instance, plan = AWKWARD_EXTENSIONS["reload-beats-the-capacity-cut"], [["A", "B", "C"]]
    report = validate(instance, plan, insert_stations=True)
    assert report.routes[0].stops == ("D", "A", "R", "B", "R", "C", "D")
    assert "keeps its load, battery and windows with" in validate(instance, plan).notes[-1]
    heavy = AWKWARD_EXTENSIONS["reload-does-not-split-a-demand"]
    assert "no choice of reloads" in validate(heavy, plan, insert_stations=True).notes[0]


def test_a_search_for_stations_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(siting, "MAX_BRANCHES", 1)
    report = validate(SITES, [["A"], ["B"]], insert_stations=True)
    assert report.valid
    assert any("a better choice may exist" in note for note in report.notes)


def random_tours(instance, rng):
    """Each a depot and customers that some vehicle can serve, with the oracle's ways to do so."""
    for index, day in enumerate(instance.days):
        ways = {}
        for kind, vehicle in enumerate(instance.vehicle_types):
            for route in feasible_routes(instance, index, vehicle):
                ways.setdefault((route.depot, *route.customers), []).append((kind, route))
        left = {customer.id for customer in day.customers}
        while choices := [tour for tour in ways if left.issuperset(tour[1:])]:
            tour = rng.choice(choices)
            left -= set(tour)
            yield day, tour, ways[tour]


def best_completion(instance, tours):
    has_costs, kinds = instance.has_costs, instance.vehicle_types
    for ways in product(*(ways for _, _, ways in tours)):
        runs = [(day, kind) for (day, _, _), (kind, _) in zip(tours, ways, strict=True)]
        fleet = [max(runs.count((day, k)) for day in instance.days) for k in range(len(kinds))]
        used = set().union(*(route.candidates for _, route in ways))
        limits = [(sum(fleet), instance.max_vehicles), (len(used), instance.max_open_stations)]
        limits += [(size, kind.count) for size, kind in zip(fleet, kinds, strict=True)]
        sites = [site for name in used if (site := instance.places[name].site)]
        limits.append((len(sites), len(set(sites))))
        if any(limit is not None and size > limit for size, limit in limits):
            continue
        cost = sum(
            day.weight * route.cost for (day, _, _), (_, route) in zip(tours, ways, strict=True)
        )
        opened = used | {route.depot for _, route in ways}
        cost += has_costs * sum(instance.places[name].opening_cost or 0 for name in opened)
        cost += has_costs * sum(n * kind.fixed_cost for n, kind in zip(fleet, kinds, strict=True))
        yield sum(fleet) * instance.fleet_first, cost


@pytest.mark.parametrize(
    "kind",
    [
        "evrptw",
        "matrix",
        "elrp",
        "relrp",
        "mixed",
        "reload",
        "swap",
        "reserve",
        "shift-battery",
        "shift-reloading",
        "depots-battery",
        "tolls-battery",
        "chargers",
        "time",
        *(kind for kind in CURVE_KINDS if kind != "periods"),
    ],
)
@pytest.mark.parametrize("seeds", [range(7), pytest.param(range(7, 120), marks=pytest.mark.slow)])
def test_inserted_stations_are_the_best_of_all(kind, seeds):
    completed = 0
    for seed in seeds:
        instance = without_depot_capacities(
            random_instance(
                seed, kind, 3 if "reload" in kind or kind in ("reserve", *CURVE_KINDS) else 4
            )
        )
        network = build_network(instance)
        if network.refusal("insert-stations"):
            continue
        tours = list(random_tours(instance, random.Random(seed)))
        if sum(len(tour) - 1 for _, tour, _ in tours) < sum(
            len(d.customers) for d in instance.days
        ):
            continue
        plan = [Route((*tour, tour[0]), scenario=day.scenario) for day, tour, _ in tours]
        report = validate(instance, plan, insert_stations=True)
        best = min(best_completion(instance, tours), default=None)
        assert report.valid == (best is not None), seed
        if best:
            completed += 1
            assert report.objective == pytest.approx(best[1]), seed
    assert completed > len(seeds) / 4


def last_placement(instance, customers, closes, start=0.0):
    """The instance whose depot closes as early as the solvers accept, to the last bit."""

    def attempt(time):
        variant = replace(instance, depot=replace(instance.depot, window=(start, time)))
        network = build_network(variant)
        trip = place_stations(network, 0, customers, np.ones(network.num_stations, dtype=bool))
        return trip and (variant, to_solution(network, [trip]))

    early, best = start, attempt(closes)
    while best and early < (middle := (early + closes) / 2) < closes:
        if found := attempt(middle):
            best, closes = found, middle
        else:
            early = middle
    return best


@pytest.mark.parametrize("recharge", ["full", "partial"])
@pytest.mark.parametrize("start", [0.0, 1.7e9])
def test_the_tolerance_is_that_of_the_solvers(recharge, start):
    rng = random.Random(0)
    for _ in range(4):
        rate = rng.choice([1e-3, 0.7, 3.47, 500])
        customers = [
            Customer(f"C{i}", rng.uniform(-9, 9), rng.uniform(-9, 9), service=rng.uniform(0, 5))
            for i in range(6)
        ]
        stations = [Station(f"at-{c.id}", at=c.id, time_per_energy=rate) for c in customers[::2]]
        instance = replace(
            ROAD,
            customers=customers,
            stations=[*stations, site("S", 0, rate=rate)],
            vehicle_types=[VehicleType(battery=Battery(27.3, 0.9))],
            recharge=recharge,
        )
        tight, plan = last_placement(instance, [1, 2, 3, 4, 5, 6], start + 1e6, start)
        # Both have one threshold, so only the last bits of their sums can differ.
        noise = 1e-14 * (tight.depot.window[1] + 27.3 * rate)
        for shift, is_valid in ((noise, True), (-noise, False)):
            depot = replace(tight.depot, window=(start, tight.depot.window[1] + shift))
            assert check_plan(replace(tight, depot=depot), plan).valid == is_valid


@pytest.mark.parametrize("objective", ["cost", "vehicles-distance"])
def test_gap(objective):
    instance = replace(ROAD, objective=objective)
    report = validate(instance, [["A"], ["near", "B"]], gap=True)
    assert report.lower_bound == pytest.approx(best_plan(instance).objective)
    assert report.gap == pytest.approx(20 / 68)
    if objective == "vehicles-distance":
        assert (report.vehicles, report.vehicles_lower_bound) == (2, 1)


def test_the_distance_bound_holds_for_the_plans_own_fleet():
    instance = Instance(
        depot=Depot("D", 0, 0),
        customers=[
            Customer("A", 10, 0, window=(0, 10)),
            Customer("B", -10, 0, window=(30, 30)),
            Customer("C", 11, 0, window=(60, 60)),
        ],
        objective="vehicles-distance",
    )
    assert best_plan(instance).objective == 62
    report = validate(instance, [["A", "C"], ["B"]], gap=True)
    assert (report.objective, report.lower_bound, report.vehicles_lower_bound) == (42, 42, 1)
    assert "at most 2 vehicles" in report.notes[-1]


def test_an_infeasible_plan_gets_a_bound_but_no_gap():
    report = validate(ROAD, [["A"]], gap=True)
    assert (report.lower_bound, report.gap) == (pytest.approx(48), None)
    report = validate(replace(ROAD, stations=[]), [["A", "B"]], gap=True)
    assert report.notes[-1].startswith("the instance has no plan at all: customer B")


def test_a_bad_time_limit_is_refused():
    with pytest.raises(InputError, match="time_limit"):
        validate(ROAD, [["A"]], gap=True, time_limit=-1)


def test_a_plain_check_loads_no_solver():
    code = (
        "import sys, evrp_exact as ee;"
        "ee.validate(ee.Instance(depot=ee.Depot('D', 0, 0), customers=[]), []);"
        "assert not {'numpy', 'evrp_exact.network'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
