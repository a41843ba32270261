from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.models import method
from evrp_exact.models.graphs import contract
from evrp_exact.models.graphs.revisits import max_visits
from evrp_exact.network import rules
from evrp_exact.network.network import build_network
from support.awkward_extensions import AWKWARD_EXTENSIONS, AWKWARD_EXTENSIONS_OPTIMA
from support.milp import assert_is_optimum, assert_matches_oracle, outpost, slow_unless, solve_milp
from support.random_instances import EXTENSION_KINDS, random_instance


@pytest.mark.parametrize("name", AWKWARD_EXTENSIONS)
def test_awkward_instances(name):
    instance = AWKWARD_EXTENSIONS[name]
    assert_is_optimum(instance, solve_milp(instance), AWKWARD_EXTENSIONS_OPTIMA[name])


@pytest.mark.parametrize(
    "name", [slow_unless(index % 12 == 1, name) for index, name in enumerate(AWKWARD_EXTENSIONS)]
)
def test_enough_station_copies_find_the_same_plans(name, monkeypatch):
    monkeypatch.setattr(method, "_find_start", lambda *_: None)
    result = solve_milp(AWKWARD_EXTENSIONS[name], station_copies=3)
    optimum = AWKWARD_EXTENSIONS_OPTIMA[name]
    assert result.objective == (optimum and pytest.approx(optimum[0], rel=1e-6, abs=1e-5))


@pytest.mark.parametrize("kind", EXTENSION_KINDS)
@pytest.mark.parametrize("seed", [slow_unless(seed == 5, seed) for seed in range(2, 12)])
def test_agrees_with_the_oracle(kind, seed):
    instance = random_instance(seed, kind, customers=3)
    assert_matches_oracle(instance, solve_milp(instance))


@pytest.mark.parametrize("kind", EXTENSION_KINDS)
def test_starts_from_the_heuristic_and_agrees_with_branch_price_and_cut(kind):
    instance = random_instance(4, kind, customers=3)
    result, other = ee.solve(instance, method="milp", iterations=50), ee.solve(instance)
    assert_matches_oracle(instance, result)
    assert_matches_oracle(instance, other)


@pytest.mark.parametrize("kind", ["reload", "time"])
def test_waypoints_give_the_same_optimum_as_chains(kind, monkeypatch):
    monkeypatch.setattr(rules, "_ALL", ~rules.Property.INTERCHANGEABLE_STATIONS)
    monkeypatch.setattr(contract, "_MAX_PATHS_FROM_A_VERTEX", 0)
    instance = random_instance(5, kind, customers=2)
    assert_matches_oracle(instance, solve_milp(instance))


@pytest.mark.parametrize("recharge", ["full", "partial"])
def test_a_dock_that_is_the_only_way_to_the_charger_is_passed_twice(recharge):
    ids, legs = "DARS", {"DR": 8, "RS": 1, "SR": 1, "RA": 4, "AD": 4}
    instance = outpost(
        depot=ee.Depot("D"),
        customers=[ee.Customer("A")],
        stations=[ee.Station("R", reload_time=1), ee.Station("S", time_per_energy=1)],
        vehicle_types=[ee.VehicleType(battery=ee.Battery(10))],
        travel=ee.Travel(ids=list(ids), distance=[[legs.get(i + j) for j in ids] for i in ids]),
        recharge=recharge,
    )
    result = solve_milp(instance)
    assert (result.status, result.solution.routes[0].stops) == ("optimal", tuple("DRSRAD"))


def test_stations_with_the_same_chargers_need_two_visits_at_most():
    stations = [ee.Station(f"S{x}", x, 0, time_per_energy=1) for x in (40, 40.01, 40.02, 80)]
    network = build_network(
        ee.instances.with_chargers(outpost(stations=stations, recharge="partial"))
    )
    assert max_visits(network, network.classes[0]) == [2, 2, 2, 1]


def test_unlike_stations_on_one_spot_are_refused_by_name():
    stations = [ee.Station(f"S{k}", 40, 0, time_per_energy=k) for k in (1, 2, 3)]
    instance = outpost(stations=stations, recharge="partial")
    with pytest.raises(ee.UnsupportedError, match=r"station 'S2'.*--method bpc"):
        solve_milp(instance)
    assert solve_milp(replace(instance, recharge="full")).objective == 242
