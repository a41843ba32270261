from dataclasses import replace

import pytest

from evrp_exact.formats import read, write
from evrp_exact.problem import Depot, InputError, Period, Travel, VehicleType
from evrp_exact.problem.conventions import with_speed_profile
from support.command import run_command


@pytest.mark.parametrize(
    ("profile", "factors"),
    [
        ("A1", (1, 1.6, 1.05, 1.6, 1)),
        ("B2", (2, 1, 1.5, 1, 2)),
        ("c1", (1.6, 1.6, 1.05, 1, 1)),
        ("D3", (1, 1, 1.75, 2.5, 2.5)),
    ],
)
def test_a_profile_changes_only_the_periods(profile, factors):
    plain = read("village")
    travel = replace(plain.travel, periods=tuple(map(Period, range(0, 540, 108), factors)))
    assert read("village", speed_profile=profile) == replace(plain, travel=travel)


def test_a_profile_spans_all_depots_and_holds_for_every_type():
    depots = Depot("D", 0, 0, window=(100, 400)), Depot("E", 1, 0, window=(200, 600))
    fleet = VehicleType("van"), VehicleType("bike", travel=Travel(speed=0.3))
    plain = replace(read("village"), depot=None, depots=depots, vehicle_types=fleet)
    instance = with_speed_profile(plain, "A1")
    for kind in instance.vehicle_types:
        assert [p.from_ for p in instance.travel_of(kind).periods] == [100, 200, 300, 400, 500]


def test_where_no_profile_applies(tmp_path):
    write(read("village", speed_profile="A1"), timed := tmp_path / "timed.json")
    for source, profile, message in (
        (timed, "A1", "has periods already"),
        ("carrier", "A1", "the depot never closes"),
        ("village", "E1", "must be one of A1, A2, .*, D3, not 'E1'"),
        ("village", 1, "must be one of"),
    ):
        with pytest.raises(InputError, match=message):
            read(source, speed_profile=profile)


def test_the_command_passes_the_profile_on(tmp_path):
    options = "--speed-profile", "D3", "--objective", "vehicles-driving-time"
    assert run_command("export", "village", tmp_path / "a.json", *options).status == 0
    expected = read("village", speed_profile="D3", objective="vehicles-driving-time")
    assert read(tmp_path / "a.json") == expected
