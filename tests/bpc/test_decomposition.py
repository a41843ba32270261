"""The decomposition, each of its cuts, and the joint search, against exhaustive search."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

import evrp_exact as ee
from evrp_exact.bpc.benders.master import Master
from evrp_exact.bpc.search.branching import Brancher
from support import oracle
from support.location import day_optimum, tight_fleet, with_charger_choice
from support.proving import assert_bounds_hold, assert_proves, prove
from support.random_instances import EXTENSION_KINDS, random_instance

best_plan = cache(oracle.best_plan)
ALONE = {"joint_search": False, "region_covers": 0}
SEARCHES = {"decomposition": ALONE, "joint": {"decomposition": False}, "both": {}}


def seeds(quick, total):
    return [pytest.param(s, marks=pytest.mark.slow if s >= quick else ()) for s in range(total)]


@pytest.fixture
def cuts(monkeypatch):
    """All that the days tell a master whose routes have a cost."""
    heard, add = [], Master.add

    def listening(master, day, design, bound):
        if master._network.classes[day].weight or bound == math.inf:
            heard.append((master._network, day, design, bound))
        add(master, day, design, bound)

    monkeypatch.setattr(Master, "add", listening)
    return heard


def assert_cuts_hold(cuts):
    strongest = {}
    for network, day, design, bound in sorted(cuts, key=lambda cut: cut[3]):
        strongest[day, design] = network, bound
    for (day, design), (network, bound) in strongest.items():
        assert bound <= day_optimum(network, day, design) + 1e-9


@pytest.mark.parametrize("first", [0, pytest.param(5, marks=pytest.mark.slow)])
def test_every_kind_of_cut_is_found_and_holds(first, cuts):
    uses, kinds = Counter(), set()
    for instance in map(tight_fleet, range(first, 5 + 12 * first)):
        cuts.clear()
        assert_proves(prove(instance, uses=uses, **ALONE), instance, best_plan(instance))
        assert_cuts_hold(cuts)
        kinds |= {(b == math.inf, d.vehicles < n.max_vehicles) for n, _, d, b in cuts}
    # Covers and cuts on cost, each for any fleet and for a small one.
    assert len(kinds) == 4
    assert all(uses[name] for name in ("order_covers", "region_covers", "lifting"))


@pytest.mark.parametrize("kind", ["elrp", "relrp", *EXTENSION_KINDS])
@pytest.mark.parametrize("seed", seeds(6, 80))
def test_each_search_alone_proves_the_optimum(kind, seed, cuts):
    instance = random_instance(seed, kind)
    for search in ("decomposition", "joint"):
        assert_proves(prove(instance, **SEARCHES[search]), instance, best_plan(instance))
    assert_cuts_hold(cuts)


@pytest.mark.parametrize("seed", seeds(3, 30))
def test_the_joint_search_starts_from_the_covers(seed):
    instance = tight_fleet(seed)
    optimum = best_plan(instance)
    assert_proves(prove(instance), instance, optimum)
    if optimum is not None:
        assert_bounds_hold(prove(instance, scope="root"), instance, optimum)


@pytest.mark.parametrize("seed", seeds(3, 30))
def test_the_carrier_takes_what_a_design_cannot_serve(seed, cuts):
    instance = tight_fleet(seed)
    customers = [replace(c, carrier_cost=20 * k or None) for k, c in enumerate(instance.customers)]
    instance = replace(instance, customers=customers)
    assert_proves(prove(instance, **ALONE), instance, best_plan(instance))
    assert_cuts_hold(cuts)


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("seed", seeds(10, 120))
def test_candidates_whose_chargers_differ(seed, search):
    instance = with_charger_choice(seed)
    assert_proves(prove(instance, **SEARCHES[search]), instance, best_plan(instance))


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize(("closes", "chosen", "cost"), [(400, "slow", 130), (200, "fast", 145)])
def test_a_site_gets_the_fast_charger_only_where_time_is_short(closes, chosen, cost, search):
    instance = ee.Instance(
        depot=ee.Depot("D", 0, 0, window=(0, closes)),
        customers=[ee.Customer("farm", 60, 0)],
        stations=[
            ee.Station("slow", 40, 0, time_per_energy=2, opening_cost=10, site="yard"),
            ee.Station("fast", 40, 0, time_per_energy=0.5, opening_cost=25, site="yard"),
        ],
        vehicle_types=[ee.VehicleType("van", battery=ee.Battery(70))],
        recharge="partial",
    )
    result = prove(instance, **SEARCHES[search])
    assert (result.status, result.solution.open_stations) == ("optimal", (chosen,))
    assert result.objective == pytest.approx(cost)


def test_a_station_in_the_middle_of_a_chain_is_paid_for(monkeypatch):
    """No linking row sees the middle one of three stops, so the tree has to branch on it."""
    sites = {"A": (10, 0, None), "B": (20, 0, 9), "B2": (20, 2, 3), "C": (30, 0, None)}
    instance = ee.Instance(
        depot=ee.Depot("D", 0, 0),
        customers=[ee.Customer("far", 35, 0)],
        stations=[
            ee.Station(name, x, y, time_per_energy=1 + x / 10, opening_cost=cost)
            for name, (x, y, cost) in sites.items()
        ],
        vehicle_types=[ee.VehicleType("van", battery=ee.Battery(11))],
        recharge="partial",
    )
    seen, unpaid = [], Brancher._unpaid_stations
    monkeypatch.setattr(
        Brancher, "_unpaid_stations", lambda *args: seen.extend(unpaid(*args)) or unpaid(*args)
    )
    result = prove(instance, decomposition=False, fixing=False)
    assert seen
    assert (result.status, result.solution.open_stations) == ("optimal", ("B2",))
    assert result.objective == pytest.approx(3 + 30 + 4 * math.hypot(10, 2))
