"""Shipments, ranges of speeds and drag are checked, and survive a file."""

import json
import math

import pytest

from evrp_exact.formats import read, write
from evrp_exact.problem import (
    Alternative,
    Customer,
    Depot,
    InputError,
    Instance,
    Order,
    Period,
    Scenario,
    Shipment,
    Station,
    Travel,
    VehicleType,
)
from support.random_kinds import SHIPMENT_KINDS, SPEED_KINDS, random_instance

BAD_NUMBERS = [-1, math.nan, math.inf, "3", True, None]
PARCEL = Shipment("A", "B", 5)
SQUARE, INSTANT = [[0, 1], [2, 0]], [[0, 1], [0, 0]]


def town(*shipments, **fields):
    """Only E may go to a carrier."""
    return Instance(
        depot=Depot("D", 0, 0),
        customers=[*(Customer(name, 1, 0) for name in "ABC"), Customer("E", 1, 0, carrier_cost=9)],
        stations=[Station("S", 2, 0, time_per_energy=1)],
        shipments=shipments,
        **fields,
    )


def lane(van, **travel):
    return Instance(
        depot=Depot("D"),
        customers=[Customer("A")],
        vehicle_types=[van],
        travel=Travel(**{"ids": ["D", "A"], "distance": SQUARE} | travel),
    )


@pytest.mark.parametrize("value", BAD_NUMBERS)
def test_numbers_out_of_range(value):
    with pytest.raises(InputError, match="from 'A' to 'B': amount"):
        Shipment("A", "B", value)
    with pytest.raises(InputError, match="'van': drag_cost"):
        VehicleType("van", drag_cost=value)
    with pytest.raises(InputError, match="'van': speed_range"):
        VehicleType("van", speed_range=(0.5, value))


@pytest.mark.parametrize(
    ("ends", "cause"),
    [(("A", "A"), "two customers"), ((1, "B"), "pickup must"), (("A", None), "delivery must")],
)
def test_bad_ends(ends, cause):
    with pytest.raises(InputError, match=cause):
        Shipment(*ends, 5)


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (("C", "E", 1), "must hold Shipment objects"),
        (Shipment("C", "X", 1), "a shipment names 'X'"),
        (Shipment("D", "C", 1), "a shipment names 'D'"),
        (Shipment("C", "S", 1), "a shipment names 'S'"),
        (Shipment("B", "C", 1), "'B'.* shipments|shipments.* 'B'"),
        (Shipment("A", "C", 1), "'A'.* shipments|shipments.* 'A'"),
        (Shipment("C", "E", 1), "'E' is in a shipment, so it takes no carrier_cost"),
    ],
)
def test_a_bad_second_shipment(other, cause):
    with pytest.raises(InputError, match=cause):
        town(PARCEL, other)


@pytest.mark.parametrize("end", "AB")
def test_a_scenario_lists_both_ends_or_neither(end):
    days = [Scenario(names, [Order(name) for name in names]) for names in ("BA", "C", end)]
    assert town(PARCEL, scenarios=days[:2]).shipment_of == {"A": PARCEL, "B": PARCEL}
    with pytest.raises(InputError, match=f"scenario '{end}' must list both ends .* 'A' to 'B'"):
        town(PARCEL, scenarios=days)


@pytest.mark.parametrize("speeds", [5, "12", (), (5,), (1, 2, 3), (0, 5), (5, 4)])
def test_a_bad_range(speeds):
    with pytest.raises(InputError, match="'van': speed_range must"):
        VehicleType("van", speed_range=speeds)


def test_a_range_may_hold_one_speed():
    assert {VehicleType(speed_range=[2, 2])} == {VehicleType(speed_range=(2.0, 2.0))}


def test_a_range_does_not_combine_with_the_periods_of_its_own_travel():
    rush = lane(VehicleType(), periods=[Period(5, 2)]).travel
    with pytest.raises(InputError, match="'van': speed_range does not combine with periods"):
        lane(VehicleType("van", speed_range=(1, 2)), periods=rush.periods)
    with pytest.raises(InputError, match="'van': speed_range does not combine with periods"):
        lane(VehicleType("van", speed_range=(1, 2), travel=rush))
    van = VehicleType(speed_range=(1, 2), travel=lane(VehicleType()).travel)
    assert lane(van, periods=rush.periods).vehicle_types == (van,)


@pytest.mark.parametrize(
    "travel", [{"time": INSTANT}, {"alternatives": [Alternative(distance=SQUARE, time=INSTANT)]}]
)
def test_with_drag_a_leg_that_has_a_length_takes_time(travel):
    with pytest.raises(InputError, match=r"'van' has a drag_cost, .* from 'A' to 'D' has a length"):
        lane(VehicleType("van", drag_cost=1), **travel)


@pytest.mark.parametrize(
    ("van", "travel"),
    [
        (VehicleType(), {}),
        (VehicleType(drag_cost=1, speed_range=(1, 2)), {}),
        (VehicleType(drag_cost=1), {"distance": INSTANT}),
        (VehicleType(drag_cost=1), {"distance": [[0, 1], [None, 0]]}),
        (VehicleType(drag_cost=1), {"distance": [[7, 1], [0.4, 7]], "rounding": "nearest"}),
    ],
)
def test_times_of_zero_that_make_no_infinite_drag(van, travel):
    assert lane(van, time=INSTANT, **travel).vehicle_types == (van,)


@pytest.mark.parametrize("kind", SHIPMENT_KINDS + SPEED_KINDS)
def test_what_is_written_is_read_back(kind, tmp_path):
    for instance in (random_instance(seed, kind) for seed in range(3)):
        write(instance, tmp_path / "copy.json")
        assert read(tmp_path / "copy.json") == instance


def test_the_names_in_a_file(tmp_path):
    path, van = tmp_path / "town.json", VehicleType(speed_range=(5.5, 25), drag_cost=0.25)
    write(town(Shipment("A", "B", 0), vehicle_types=[van]), path)
    document = json.loads(path.read_text())
    assert document["shipments"] == [{"pickup": "A", "delivery": "B", "amount": 0}]
    (written,) = document["vehicle_types"]
    assert (written["speed_range"], written["drag_cost"]) == ([5.5, 25], 0.25)
    del document["shipments"][0]["amount"]
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match="amount"):
        read(path)


def test_a_file_without_them_does_not_name_them(tmp_path):
    write(town(), tmp_path / "plain.json")
    text = (tmp_path / "plain.json").read_text()
    assert not [name for name in ("shipments", "speed_range", "drag_cost") if name in text]
