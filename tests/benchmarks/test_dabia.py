"""The built instances against the published plans."""

import importlib
import json
from pathlib import Path

import pytest

import evrp_exact as ee
from support.shared import shared_path


def test_the_published_plans_with_25_customers_have_their_durations(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    dabia = importlib.import_module("dabia")
    plans = json.loads(shared_path(f"{dabia.FOLDER}/solutions.json").read_text())
    plans = [plan for plan in plans if plan["instance_name"].endswith("_25")]
    assert len(plans) == 56
    for plan in plans:
        instance = dabia.instance(plan["instance_name"].removesuffix("_25"), 25)
        report = ee.validate(instance, [route["path"][1:-1] for route in plan["routes"]])
        assert report.valid
        assert report.objective == pytest.approx(plan["value"], abs=1e-3)
