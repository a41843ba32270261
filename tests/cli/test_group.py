from importlib import metadata

import pytest

import evrp_exact as ee
from evrp_exact.cli.group import group
from support.command import run_command

pytestmark = pytest.mark.usefixtures("street_folder")


@pytest.mark.parametrize("command", group.commands)
def test_every_command_is_listed_and_has_help(command):
    assert f"\n  {command} " in run_command("--help").out
    status, out, _ = run_command(command, "-h", encoding="ascii")
    assert status == 0
    assert out.startswith(f"Usage: evrp-exact {command}")


def test_the_version_names_the_solvers():
    out = run_command("--version").out
    assert all(metadata.version(name) in out for name in ("evrp-exact", "highspy", "ortools"))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("slove town", "did you mean 'solve'?"),
        ("solve absent.txt", "absent.txt"),
        ("solve good.txt", "good.txt"),
        ("solve street.json --time-limit nan", "--time-limit"),
        ("solve street.json --time-limit -1", "--time-limit"),
        ("solve street.json --threads 0", "--threads"),
        ("solve street.json --recharge half", "--recharge"),
        ("solve street.json --initial flat.txt", "route 1"),
        ("solve street.json --method milp --solver absent", "absent"),
        ("solve street.json --plot map.doc", "map.doc"),
        ("solve street.json -o street.json", "overwrite an input"),
        ("solve street.json -o map.png --plot map.png", "the same file"),
        ("validate street.json absent.txt", "absent.txt"),
        ("validate street.json good.txt -o good.txt", "overwrite an input"),
        ("export street.json model.txt", ".lp or .mps"),
        ("export street.json copy.json --station-copies 2", "--station-copies"),
        ("plot street.json --kind charge -o map.png", "needs a SOLUTION"),
    ],
)
def test_bad_input_gets_one_message(line, cause):
    status, out, err = run_command(*line.split())
    assert (status, out) == (2, "")
    assert err.count("Error: ") == 1
    assert cause in err.splitlines()[-1]


def test_a_file_name_is_shown_safely_on_any_terminal():
    status, _, err = run_command("solve", "北\x1b[2J.txt", encoding="ascii")
    assert status == 2
    assert "\x1b" not in err
    assert r"\u5317" in err


def raising(error):
    def read(*_, **__):
        raise error

    return read


def test_a_fault_has_its_own_status_and_a_traceback_only_on_request(monkeypatch):
    monkeypatch.setattr(ee, "read", raising(KeyError("oops")))
    status, _, err = run_command("solve", "town")
    assert (status, err.count("\n")) == (3, 1)
    assert "Traceback" in run_command("--debug", "solve", "town").err


def test_ctrl_c_before_the_search(monkeypatch):
    monkeypatch.setattr(ee, "read", raising(KeyboardInterrupt()))
    assert run_command("solve", "town") == (130, "", "Interrupted.\n")
