from dataclasses import replace
from pathlib import Path

import pytest

from evrp_exact.formats import write
from support.command import run_command
from support.outcomes import street

pytestmark = pytest.mark.usefixtures("street_folder")


def kinds(outcome):
    return [violation["kind"] for violation in outcome.document["violations"]]


def test_a_valid_plan():
    status, out, err = run_command("validate", "street.json", "good.txt")
    assert (status, err) == (0, "")
    assert "Valid: 1 vehicle, distance 80.00" in out


def test_a_flat_battery_is_explained_on_a_terminal_without_unicode():
    status, out, _ = run_command("validate", "street.json", "flat.txt", encoding="ascii")
    assert status == 1
    assert "-25" in out
    assert kinds(run_command("validate", "street.json", "flat.txt", "--json")) == ["battery"]


def test_inserted_stations_can_be_saved_as_a_valid_plan():
    line = ["validate", "street.json", "flat.txt", "--insert-stations", "--json", "-o", "new.json"]
    outcome = run_command(*line)
    assert outcome.status == 0
    assert "plug" in outcome.document["routes"][0]["stops"]
    assert run_command("validate", "street.json", "new.json").status == 0


def test_opened_depots_are_paid_for_and_closed_ones_are_not_to_be_used():
    Path("two.txt").write_text("D2, C3, C6, C2, C4, D2\nD3, C7, C5, C1, D3\n")
    line = ["validate", "depots", "two.txt", "--json", "--open-depots"]
    assert run_command(*line, "D1,D2,D3").document["objective"] == pytest.approx(221.78769 + 69)
    assert run_command(*line, "D2").status == 1
    drawn = run_command("plot", "depots", "two.txt", "--open-depots", "D2", "-o", "map.svg")
    assert "violation" in drawn.err


def test_gap():
    Path("two.txt").write_text("D, near, D\nD, plug, far, D\n")
    line = ["validate", "street.json", "two.txt", "--gap", "--objective", "distance", "--json"]
    document = run_command(*line).document
    assert (document["objective"], document["gap"]) == pytest.approx((100, 0.2))


@pytest.mark.parametrize(
    ("opened", "broken"),
    [("plug", []), ("a,b", ["closed_station"]), ("plug, spare", []), ("", ["closed_station"])],
)
def test_open_names_the_opened_stations(opened, broken):
    plug = replace(street().stations[0], opening_cost=5)
    stations = (plug, replace(plug, id="spare"), replace(plug, id="a,b"))
    write(street(stations=stations, objective="cost"), "sites.json")
    outcome = run_command("validate", "sites.json", "good.txt", "--open", opened, "--json")
    assert kinds(outcome) == broken


@pytest.mark.parametrize(
    ("options", "broken"),
    [
        ("--reserve 5 --stop-time 345", []),
        ("--reserve 6", ["battery"]),
        ("--stop-time 346", ["time_window"]),
    ],
)
def test_reserve_and_stop_time_apply(options, broken):
    outcome = run_command("validate", "street.json", "good.txt", "--json", *options.split())
    assert kinds(outcome) == broken
