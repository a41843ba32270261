"""Goeke's dataset D as it is built from the public files."""

import importlib
from pathlib import Path

import pytest

from support.shared import shared_path


@pytest.mark.parametrize(
    ("name", "last", "limit"), [("6_19_0.5", 19, 200), ("6_29_0.7", 30, 200), ("7_20_0.9", 20, 160)]
)
def test_dataset_d(monkeypatch, name, last, limit):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    convrp = importlib.import_module("convrp")
    shared_path(convrp.FOLDER)
    instance = convrp.dataset_d(name)
    ids = {customer.id for customer in instance.customers}
    assert (len(ids), max(map(int, ids))) == (int(name.split("_")[1]), last)
    assert {customer.id for day in instance.days for customer in day.customers} == ids
    assert all(round(leg.time, 2) == leg.time for leg in (instance.leg("0", c) for c in ids))
    assert (instance.vehicle_types[0].max_duration, instance.arrival_spread) == (limit, None)
    other = convrp.dataset_d(name, duration_limit=False, arrival_spread=7)
    assert (other.vehicle_types[0].max_duration, other.arrival_spread) == (None, 7)
