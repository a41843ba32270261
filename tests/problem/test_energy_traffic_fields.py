"""Tapers, energy matrices and periods are checked, and survive a file."""

import json
import math
import random
from itertools import pairwise, permutations

import pytest

from evrp_exact.formats import read, write
from evrp_exact.problem import (
    Alternative,
    Battery,
    Charger,
    Customer,
    Depot,
    InputError,
    Instance,
    Period,
    Station,
    Travel,
    VehicleType,
)
from support.random_curves import CURVE_KINDS, random_instance

SQUARE = [[0, 1], [2, 0]]
MATRIX = {"ids": ["D", "A"], "distance": SQUARE}
ONE_WAY = {"ids": ["D", "A"], "distance": [[0, 1], [None, 0]]}
TWO_ROADS = MATRIX | {"alternatives": [Alternative(distance=SQUARE, time=SQUARE)]}
PLUGS = [Station, Charger]


def terrain(*vans, **travel):
    """A depot D and customers A, B and so on, with a demand of 10 each."""
    size = len(travel.get("energy") or travel["energy_per_load"])
    ids = list("DABCE"[:size])
    return Instance(
        depot=Depot("D"),
        customers=[Customer(name, demand=10) for name in ids[1:]],
        vehicle_types=vans or [van()],
        travel=Travel(**{"ids": ids, "distance": [[1] * size] * size} | travel),
    )


def van(capacity=None, **battery):
    return VehicleType("van", capacity=capacity, battery=Battery(50, **battery))


@pytest.mark.parametrize("plug", PLUGS)
@pytest.mark.parametrize(
    ("taper", "cause"),
    [
        (None, "taper must be a list"),
        ("slow", "taper must be a list"),
        ({0.8: 2}, "taper must be a list"),
        ([0.8, 2], r"must hold pairs \[share, multiple\], not 0.8"),
        ([(0.8, 2, 3)], "must hold pairs"),
        (["12"], "must hold pairs"),
        ([(0.8, "2")], "taper must be a number"),
        ([(0.8, math.inf)], "taper must be finite"),
        ([(math.nan, 2)], "taper must be finite"),
        ([(-0.1, 2)], "taper must not be negative"),
        ([(0, 2)], "shares of taper must rise between 0 and 1"),
        ([(1, 2)], "shares of taper must rise between 0 and 1"),
        ([(85, 2)], "shares of taper must rise between 0 and 1"),
        ([(0.8, 2), (0.8, 3)], "shares of taper .* 0.8 follows 0.8"),
        ([(0.8, 0.5)], "multiples of taper must rise from 1"),
        ([(0.8, 3), (0.9, 2)], "multiples of taper .* 2 follows 3"),
    ],
)
def test_a_bad_taper(plug, taper, cause):
    with pytest.raises(InputError, match=f"'S': .*{cause}"):
        plug("S", time_per_energy=1, taper=taper)


@pytest.mark.parametrize(
    "fields", [{"chargers": [Charger("slow", time_per_energy=1)]}, {"reload_time": 5}]
)
def test_a_taper_needs_a_rate_of_its_own(fields):
    with pytest.raises(InputError, match="taper goes with time_per_energy"):
        Station("S", taper=[(0.8, 2)], **fields)


def test_a_station_hands_its_taper_to_its_charger():
    (charger,) = Station("S", time_per_energy=1, taper=[[0.5, 1], [0.8, 2]]).all_chargers
    assert charger.taper == ((0.5, 1), (0.8, 2))


@pytest.mark.parametrize("value", [-1, math.nan, math.inf, "3", True, None])
def test_numbers_out_of_range(value):
    with pytest.raises(InputError, match="load_consumption"):
        Battery(50, load_consumption=value)
    with pytest.raises(InputError, match="period: from"):
        Period(value, 1)
    with pytest.raises(InputError, match="period from 5: factor"):
        Period(5, value)


def test_a_factor_is_above_zero():
    with pytest.raises(InputError, match="factor must be above 0"):
        Period(5, 0)


@pytest.mark.parametrize("name", ["energy", "energy_per_load"])
@pytest.mark.parametrize(
    ("others", "matrix", "cause"),
    [
        ({}, SQUARE, "needs ids and a distance matrix"),
        (MATRIX, 3, "must be a list"),
        (MATRIX, [[0, 1]], "has 1 rows for 2 ids"),
        (MATRIX, [[0, 1], [2]], "row of 'A' has 1 entries"),
        (MATRIX, [[0, None], [2, 0]], "from 'D' to 'A' is null, but that road exists"),
        (MATRIX, [[0, 1], [math.nan, 0]], "from 'A' to 'D' must be finite"),
        (MATRIX, [[0, 1], [-math.inf, 0]], "from 'A' to 'D' must be finite"),
        (MATRIX, [[0, "1"], [2, 0]], "from 'D' to 'A' must be a number"),
        (TWO_ROADS, SQUARE, "alternatives do not combine with energy"),
    ],
)
def test_a_bad_energy_matrix(name, others, matrix, cause):
    with pytest.raises(InputError, match=cause) as error:
        Travel(**others, **{name: matrix})
    assert name in str(error.value)


@pytest.mark.parametrize(
    ("others", "periods", "cause"),
    [
        ({}, [(0, 1)], "must hold Period objects"),
        ({}, Period(0, 1), "periods must be a list"),
        ({}, [Period(5, 1), Period(5, 2)], "in order, but 5 follows 5"),
        ({}, [Period(5, 1), Period(4, 2)], "in order, but 4 follows 5"),
        ({}, [Period(5, SQUARE)], "a matrix of factors needs ids"),
        (MATRIX, [Period(5, [[1, 1]])], "period from 5: factor has 1 rows for 2 ids"),
        (MATRIX, [Period(5, [1, 1])], "factor row of 'D' must be a list"),
        (MATRIX, [Period(5, [[1, 0], [1, 1]])], "factor from 'D' to 'A' must be above 0"),
        (MATRIX, [Period(5, [[1, None], [1, 1]])], "factor from 'D' to 'A' must be above 0"),
        (MATRIX, [Period(5, [[1, 1], [-1, 1]])], "from 'A' to 'D' must not be negative"),
        (TWO_ROADS, [Period(5, 1)], "alternatives do not combine with periods"),
    ],
)
def test_bad_periods(others, periods, cause):
    with pytest.raises(InputError, match=cause):
        Travel(**others, periods=periods)


def test_cells_without_a_road_may_be_null():
    cells = [[None, 2], [None, None]]
    travel = Travel(**ONE_WAY, energy=cells, energy_per_load=cells, periods=[Period(0, cells)])
    assert travel.energy == travel.periods[0].factor == ((None, 2), (None, None))
    assert travel in {travel}


@pytest.mark.parametrize("kind", [van(), VehicleType("diesel")])
def test_energy_per_load_needs_a_load_consumption(kind):
    with pytest.raises(InputError, match="no battery has a load_consumption"):
        terrain(kind, energy_per_load=SQUARE)
    other = VehicleType("other", battery=Battery(50, load_consumption=0.1))
    assert terrain(kind, other, energy_per_load=SQUARE).travel.energy_per_load


DOWNHILL = [[0, -3, 9], [9, 0, -3], [5, 9, 0]]


def test_a_cycle_that_gains_is_named_in_its_direction():
    with pytest.raises(InputError, match="'van' gains energy on the cycle") as error:
        terrain(energy=DOWNHILL)
    turns = "D - A - B - D", "A - B - D - A", "B - D - A - B"
    assert any(turn in str(error.value) for turn in turns)


def test_a_cycle_on_the_roads_of_one_type():
    own = terrain(VehicleType(), energy=DOWNHILL).travel
    with pytest.raises(InputError, match="'own' gains energy"):
        terrain(van(), VehicleType("own", battery=Battery(50), travel=own), energy=[[1] * 3] * 3)


@pytest.mark.parametrize(
    ("kind", "travel"),
    [
        (VehicleType(), {"energy": DOWNHILL}),
        (van(consumption=0), {"energy": DOWNHILL}),
        (van(), {"energy": DOWNHILL, "distance": [[0, 1, 1], [1, 0, 1], [None, 1, 0]]}),
        (van(), {"energy": DOWNHILL, "time": [[0, 1, 1], [1, 0, 1], [None, 1, 0]]}),
        (van(), {"energy": [[-1, 1], [1, -1]]}),
        # These sum to 0 on paper, but not as doubles.
        (van(), {"energy": [[0, -0.1, 9], [9, 0, -0.2], [0.3, 9, 0]]}),
        (van(4, load_consumption=0.5), {"energy_per_load": [[0, -2], [1, 0]]}),
    ],
)
def test_cycles_that_gain_nothing(kind, travel):
    assert terrain(kind, **travel).vehicle_types == (kind,)


@pytest.mark.parametrize(("capacity", "load"), [(5, 5), (None, 10)])
def test_a_cycle_that_gains_only_with_a_load(capacity, load):
    with pytest.raises(InputError, match=f"gains energy .* with a load of {load},"):
        terrain(van(capacity, load_consumption=0.5), energy_per_load=[[0, -2], [1, 0]])


def test_cycles_are_found_just_where_a_listing_has_one():
    rng, refused = random.Random(0), 0
    for _ in range(200):
        energy = [[rng.randint(-3, 12) for _ in range(5)] for _ in range(5)]
        cycles = [c for size in range(2, 6) for c in permutations(range(5), size)]
        if any(sum(energy[a][b] for a, b in pairwise((*c, c[0]))) < 0 for c in cycles):
            refused += 1
            with pytest.raises(InputError, match="gains energy"):
                terrain(energy=energy)
        else:
            terrain(energy=energy)
    assert 40 < refused < 160


@pytest.mark.parametrize("kind", CURVE_KINDS)
def test_what_is_written_is_read_back(kind, tmp_path):
    for instance in (random_instance(seed, kind) for seed in range(6)):
        write(instance, tmp_path / "copy.json")
        assert read(tmp_path / "copy.json") == instance


def test_a_file_says_from_without_the_underscore(tmp_path):
    path, travel = tmp_path / "rush.json", Travel(periods=[Period(96, 1.6)])
    write(Instance(depot=Depot("D", 0, 0), customers=[], travel=travel), path)
    document = json.loads(path.read_text())
    assert document["travel"]["periods"] == [{"from": 96, "factor": 1.6}]
    document["travel"]["periods"] = [{"factor": 1.6}]
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match=r"\bfrom\b"):
        read(path)
