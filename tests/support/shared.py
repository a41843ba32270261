"""Test data: our own cases, and public benchmark files that lie beside the checkout."""

import csv
from pathlib import Path

import pytest

from evrp_exact.formats import read
from support.oracle import OraclePlan, best_plan

CASES = Path(__file__).parents[1] / "cases"
SHARED = Path(__file__).parents[3] / "shared"


def shared_path(relative):
    """The path of a public file. Skips the calling test when it is absent."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"{relative} is not beside the checkout")
    return path


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _by_instance(path):
    return {row["instance"]: row for row in read_rows(path)}


EXPECTED_CASES = read_rows(CASES / "expected.csv")
# Large enough to branch and cut. Their optima are from exhaustive search too.
MIDSIZE = CASES / "midsize"
EXPECTED_MIDSIZE = _by_instance(MIDSIZE / "expected.csv")
# Depots, shifts, roads and places on the globe.
RULE_CASES = CASES / "rules"
EXPECTED_RULE_CASES = _by_instance(RULE_CASES / "expected.csv")
# Taper, energy by load and slope, and periods.
EXPECTED_CURVE_CASES = _by_instance(RULE_CASES / "expected-curves.csv")
EXPECTED_SHIPMENT_CASES = _by_instance(RULE_CASES / "expected-shipments.csv")
EXPECTED_SPEED_CASES = _by_instance(RULE_CASES / "expected-speeds.csv")
EXPECTED_CONSISTENCY_CASES = _by_instance(RULE_CASES / "expected-consistency.csv")


def midsize(name):
    return _with_optimum(MIDSIZE, EXPECTED_MIDSIZE[name])


def rule_case(name):
    rows = EXPECTED_RULE_CASES | EXPECTED_CURVE_CASES
    rows |= EXPECTED_SHIPMENT_CASES | EXPECTED_SPEED_CASES | EXPECTED_CONSISTENCY_CASES
    return _with_optimum(RULE_CASES, rows[name])


def assert_oracle_solves(name):
    instance, expected = rule_case(name)
    plan = best_plan(instance)
    assert (plan and plan.objective) == pytest.approx(expected and expected.objective, abs=1e-6)
    assert not (plan and instance.fleet_first) or plan.vehicles == expected.vehicles


def _with_optimum(folder, row):
    """The instance, and its optimum or None. `vehicles` is known only where the fleet is first."""
    instance = read(folder / f"{row['instance']}.json")
    if row["status"] == "infeasible":
        return instance, None
    vehicles = int(row["vehicles"]) if row["vehicles"] else None
    return instance, OraclePlan(float(row["objective"]), vehicles, None)
