"""A contradictory or out-of-range field of a depot, shift, road or place is refused by name."""

import math

import pytest

from evrp_exact.problem import (
    Alternative,
    Customer,
    Depot,
    InputError,
    Instance,
    Solution,
    Station,
    Travel,
    VehicleType,
)

SQUARE = [[0, 1], [2, 0]]
MATRIX = {"ids": ["D", "A"], "distance": SQUARE}
HOME, NORTH = Depot("D", 0, 0), Depot("north", 0, 9)
ON_GLOBE = Depot("D", lat=50, lon=8)
SOUND = {
    Customer: {"id": "A"},
    Station: {"id": "S", "time_per_energy": 1},
    Instance: {"depot": HOME, "customers": [Customer("A", 3, 4)]},
    Solution: {"routes": []},
}
AMOUNTS = {
    Depot: ("opening_cost", "capacity"),
    VehicleType: ("load_cost", "driving_cost", "time_cost", "max_duration", "max_distance"),
    Travel: ("detour",),
}


def make(kind, **fields):
    return kind(**SOUND.get(kind, {}) | fields)


def other_road(**fields):
    return MATRIX | {"alternatives": [Alternative(**{"distance": SQUARE, "time": SQUARE} | fields)]}


def van(**fields):
    return {"vehicle_types": [VehicleType("van", **fields)]}


@pytest.mark.parametrize(("kind", "field"), [(k, f) for k in AMOUNTS for f in AMOUNTS[k]])
def test_amounts_out_of_range(kind, field):
    for value in (-1, math.nan, math.inf, "3", True):
        with pytest.raises(InputError, match=field):
            make(kind, **{field: value})


@pytest.mark.parametrize("kind", [Depot, Customer, Station])
@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"lat": 50}, "lat and lon must be given together"),
        ({"lon": 8}, "lat and lon must be given together"),
        ({"lat": -90.1, "lon": 8}, "lat must be from -90 to 90"),
        ({"lat": 50, "lon": 181}, "lon must be from -180 to 180"),
        ({"lat": math.nan, "lon": 8}, "lat must be finite"),
        ({"lat": 50, "lon": "8"}, "lon must be a number"),
        ({"x": 0, "y": 0, "lat": 0, "lon": 0}, "either x and y or lat and lon"),
    ],
)
def test_coordinates(kind, fields, cause):
    with pytest.raises(InputError, match=cause):
        make(kind, **fields)


@pytest.mark.parametrize(
    ("kind", "fields", "cause"),
    [
        (Station, {"lat": 0, "lon": 0, "at": "A"}, "either coordinates or at"),
        (VehicleType, {"window": (5, 4)}, "window"),
        (VehicleType, {"window": (-1, 4)}, "window"),
        (VehicleType, {"window": 7}, "window"),
        (VehicleType, {"departure": "openning"}, "did you mean 'opening'"),
        (VehicleType, {"departure": None}, "departure must be one of any, opening"),
        (VehicleType, {"unpaid_service": 1}, "unpaid_service must be true or false"),
        (VehicleType, {"time_cost": None}, "time_cost must be a number"),
        (VehicleType, {"depots": []}, "depots must not be empty"),
        (VehicleType, {"depots": "D"}, "depots must be a list"),
        (VehicleType, {"depots": [HOME]}, "depots must hold"),
        (VehicleType, {"depots": ["D", "D"]}, "duplicate id 'D'"),
        (VehicleType, {"travel": MATRIX}, "travel must be a Travel"),
        (Travel, {"detour": 0}, "detour must be above 0"),
        (Travel, MATRIX | {"detour": 1.3}, "detour is for distances from lat and lon"),
        (Travel, {"cost": SQUARE}, "cost matrix needs ids"),
        (Travel, MATRIX | {"cost": [[0, 1]]}, "cost has 1 rows for 2 ids"),
        (Travel, MATRIX | {"cost": [[0, -1], [0, 0]]}, "cost from 'D' to 'A'"),
        (Travel, MATRIX | {"cost": [[0, None], [0, 0]]}, "null, but that road exists"),
        (Travel, {"alternatives": other_road()["alternatives"]}, "alternative needs ids"),
        (Travel, MATRIX | {"alternatives": [SQUARE]}, "must hold Alternative objects"),
        (Travel, other_road(time=None), "alternative 1: distance and time must both be given"),
        (Travel, other_road(distance=[[0, 1], [2]]), "alternative 1: distance row of 'A'"),
        (Travel, other_road(time=[[0, -1], [2, 0]]), "alternative 1: time from 'D' to 'A'"),
        (Travel, other_road(cost=[[0, 1], [None, 0]]), "alternative 1: cost from 'A' to 'D'"),
        (Instance, {"depot": None}, "depot is missing"),
        (Instance, {"depots": [NORTH]}, "either depot or depots"),
        (Instance, {"depot": None, "depots": HOME}, "depots must be a list"),
        (Instance, {"depot": None, "depots": ["D"]}, "must hold Depot objects"),
        (Instance, {"depot": None, "depots": [HOME, HOME]}, "duplicate id 'D'"),
        (Instance, {"depot": None, "depots": [HOME, Depot("A", 1, 1)]}, "duplicate id 'A'"),
        (Instance, {"depot": None, "depots": [HOME, Depot("E")]}, "depot 'E' needs x and y"),
        (Instance, van(depots=["A"]), "'van' lists 'A', which is not a depot"),
        (Instance, {"depot": NORTH} | van(depots=["nort"]), "did you mean 'north'"),
        (
            Instance,
            {"depot": None, "depots": [HOME, NORTH], "travel": Travel(**MATRIX)},
            "depot 'north' is missing from the ids of travel",
        ),
        (
            Instance,
            van(travel=Travel(ids=["D"], distance=[[0]])),
            "'A' is missing from the ids of the travel of vehicle type 'van'",
        ),
        (Instance, {"depot": ON_GLOBE}, "all places must use the same kind"),
        (Instance, {"depot": ON_GLOBE, "customers": [Customer("A")]}, "'A' needs lat and lon"),
        (Instance, {"travel": Travel(detour=1.3)}, "detour is only for places with lat and lon"),
        (Instance, van(travel=Travel(detour=1.3)), "'van': detour is only for places with lat"),
        (Solution, {"open_depots": "D"}, "open_depots must be a list"),
    ],
)
def test_contradictions(kind, fields, cause):
    with pytest.raises(InputError, match=cause):
        make(kind, **fields)


def test_the_ends_of_each_range_are_allowed():
    pole = Depot("D", lat=90, lon=-180, opening_cost=0, capacity=0)
    limits = van(max_duration=0, max_distance=0, window=(5, 5))
    instance = make(Instance, depot=pole, customers=[Customer("A", lat=-90, lon=180)], **limits)
    assert pole.is_candidate
    assert instance.leg("D", "A").distance == pytest.approx(math.pi * 6371.0088)
