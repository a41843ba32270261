"""The Benders master against a list of all designs, under random cuts."""

import itertools
import math
import random

import pytest

import evrp_exact as ee
from evrp_exact.bpc.benders import master as benders
from evrp_exact.bpc.benders.master import Design, Master
from evrp_exact.bpc.master.blocks.covers import Cover, Covers
from evrp_exact.network.network import build_network
from evrp_exact.runtime.budget import Budget

STATIONS, DAYS, VEHICLES = 8, 3, 3


def random_network(rng):
    prices = rng.choice([[10], [0, 3, 10], [4.5, 7, 11, 1e12]])
    stations = [
        ee.Station(
            f"S{number}",
            number,
            0,
            time_per_energy=1,
            opening_cost=rng.choice(prices),
            site=rng.choice([None, None, None, "east", "west"]),
        )
        for number in range(STATIONS)
    ]
    customers = [ee.Customer(f"C{number}", 1, number) for number in range(VEHICLES)]
    orders = [ee.Order(customer.id) for customer in customers]
    return build_network(
        ee.Instance(
            depot=ee.Depot("D", 0, 0),
            customers=customers,
            stations=stations,
            vehicle_types=[ee.VehicleType("van", fixed_cost=rng.choice([0, 6, 25]))],
            scenarios=[ee.Scenario(f"day{day}", orders) for day in range(DAYS)],
            max_open_stations=rng.choice([None, None, 2, 3]),
        )
    )


def all_designs(network, decisions):
    for size in range(network.max_open + 1):
        for stations in map(frozenset, itertools.combinations(decisions, size)):
            if all(len(stations.intersection(site)) <= 1 for site in network.sites):
                yield from (Design(vehicles, stations) for vehicles in range(VEHICLES + 1))


@pytest.mark.parametrize("patience", [0, 10**6])
@pytest.mark.parametrize("seed", range(60))
def test_the_master_finds_the_cheapest_design(seed, patience, monkeypatch):
    monkeypatch.setattr(benders, "_PATIENCE", patience)
    rng = random.Random(seed)
    network = random_network(rng)
    master, cuts = Master(network, 0), []
    decisions = sorted(master.largest.stations)
    designs = list(all_designs(network, decisions))

    def cost(design):
        bounds = [0.0] * DAYS
        for day, vehicles, stations, bound in cuts:
            if design.vehicles <= vehicles and design.stations <= stations:
                bounds[day] = max(bounds[day], bound)
        fleet = design.vehicles * network.vehicle_types[0].fixed_cost
        return fleet + sum(network.opening_cost[s] for s in design.stations) + sum(bounds)

    for _ in range(4):
        for _ in range(8):
            stations = frozenset(s for s in decisions if rng.random() < 0.6)
            bound = rng.choice([math.inf, rng.uniform(0, 15), rng.uniform(0, 40)])
            cuts.append((rng.randrange(DAYS), rng.randint(0, VEHICLES), stations, bound))
            master.add(cuts[-1][0], Design(*cuts[-1][1:3]), bound)
        least = min(1000.0, *map(cost, designs))
        assert master.below(least - 1e-6, Budget()) is None
        assert least - 2e-6 <= master.bound <= least
        design = master.below(least + 5, Budget())
        assert master.bound <= (least if least < 1000 else 1005)
        assert (design is None) == (least == 1000)
        if design is not None:
            assert design in designs
            assert master.cost(design) == pytest.approx(cost(design))
            assert cost(design) <= (least + 1e-9 if patience else least + 5)
        else:
            break


@pytest.mark.parametrize("seed", range(20))
def test_cover_rows_allow_just_the_designs_that_the_covers_do(seed):
    rng, most = random.Random(seed), 4
    covers = [Cover(rng.randint(0, most), rng.sample(range(4), rng.randint(0, 3))) for _ in "abc"]
    rows = list(Covers(covers, [4], {station: station for station in range(4)}, most).rows())
    for *opened, vehicles in itertools.product(*[(0, 1)] * 4, range(most + 1)):
        values = [*opened, vehicles]
        sums = (sum(k * values[v] for v, k in row.variables.items()) - row.lower for row in rows)
        covered = (vehicles > c.vehicles or any(opened[s] for s in c.stations) for c in covers)
        assert all(surplus >= 0 for surplus in sums) == all(covered)
