import pytest

from evrp_exact import instances, solve, write
from support.command import run_command


def test_the_robust_plan_is_the_optimum(tmp_path):
    instance = instances.generate("relrp", 5, scenarios=2)
    write(instance, tmp_path / "days.json")
    outcome = run_command("compare-plans", tmp_path / "days.json", "--json")
    plans = outcome.document["plans"]
    assert outcome.status == 0
    assert [p["rule"] for p in plans] == ["robust", "scenario", "scenario", "mean", "worst-case"]
    assert plans[0]["cost"] == pytest.approx(solve(instance).objective)


def test_an_instance_without_scenarios_is_refused():
    status, _, err = run_command("compare-plans", "village")
    assert status == 2
    assert "scenarios" in err
