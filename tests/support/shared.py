"""Test data: our own cases, and public benchmark files that lie beside the checkout."""

import csv
from pathlib import Path

import pytest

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


EXPECTED_CASES = read_rows(CASES / "expected.csv")
