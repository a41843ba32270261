"""Speed-ups are off unless what they require holds, and methods refuse what they do not list."""

from collections import Counter
from dataclasses import fields, replace
from pathlib import Path

import pytest

import evrp_exact as ee
from evrp_exact.bpc.settings import Settings
from evrp_exact.network import rules
from evrp_exact.network.build_graph import build_graph
from evrp_exact.network.cost_range import cost_ceiling
from evrp_exact.network.network import build_network
from evrp_exact.network.rules import SUPPORT, Property, Rule, SpeedUp, refusal
from support.oracle import best_plan
from support.proving import assert_proves, prove
from support.random_instances import random_instance

SWITCHES = [switch for switch in fields(Settings) if switch.name != "uses"]


@pytest.mark.parametrize("switch", SWITCHES, ids=lambda switch: switch.name)
def test_every_speed_up_declares_what_it_requires(switch):
    required = switch.metadata["requires"]
    assert getattr(Settings().within(required), switch.name) == switch.default
    for lacking in required:
        assert getattr(Settings().within(~lacking), switch.name) == switch.metadata["off"]
    assert switch.metadata["off"] != switch.default


def test_every_property_is_required_by_something():
    declared = [switch.metadata["requires"] for switch in SWITCHES]
    declared += [value for name, value in vars(SpeedUp).items() if name.isupper()]
    assert {one for required in declared for one in required} == set(Property)


def test_a_rule_that_declares_nothing_switches_off_all_that_requires_anything(monkeypatch):
    network = build_network(ee.read("village"))
    assert build_graph(network.classes[0]).chains
    monkeypatch.delitem(rules._KEEPS, Rule.BATTERY)
    network = build_network(ee.read("village"))
    assert network.properties == Property.NOTHING
    assert not build_graph(network.classes[0]).chains
    assert cost_ceiling(network) == float("inf")


@pytest.mark.parametrize(
    "kept", [*(~one for one in Property), Property.NOTHING], ids=range(len(Property) + 1)
)
def test_proofs_hold_without_each_property(kept, monkeypatch):
    monkeypatch.setattr(rules, "_ALL", kept)
    uses = Counter()
    for kind in ("evrptw", "matrix", "cvrp", "elrp", "vrppc", "reload", "time"):
        instances = (random_instance(seed, kind, 4) for seed in range(100, 110))
        instance, optimum = next((i, plan) for i in instances if (plan := best_plan(i)))
        assert_proves(prove(instance, uses=uses, ng_size=1), instance, optimum)
    assert uses.total() > 0
    assert [s.name for s in SWITCHES if uses[s.name] and s.metadata["requires"] not in kept] == []


@pytest.mark.parametrize("method", ["bpc", "milp", "alns"])
def test_a_method_refuses_a_rule_that_it_does_not_list(method, monkeypatch):
    monkeypatch.setitem(SUPPORT, method, SUPPORT[method]._replace(rules=set()))
    with pytest.raises(ee.UnsupportedError, match="cannot treat a battery"):
        ee.solve(ee.read("village"), method=method)


def test_a_combination_is_refused_by_name(monkeypatch):
    pairs = ((Rule.CANDIDATES, Rule.CHARGER_RATES),)
    monkeypatch.setitem(SUPPORT, "bpc", SUPPORT["bpc"]._replace(not_together=pairs))
    instance = ee.read("chargers")
    stations = [replace(station, opening_cost=1) for station in instance.stations]
    with pytest.raises(ee.UnsupportedError, match="candidate stations together with unequal"):
        ee.solve(replace(instance, stations=stations))


def test_the_manual_has_the_table_of_what_is_supported():
    rows = [(rule,) for rule in Rule]
    rows += [pair for support in SUPPORT.values() for pair in support.not_together]
    lines = [["Rule", *(f"`{method}`" for method in SUPPORT)], ["---"] * (1 + len(SUPPORT))]
    for row in dict.fromkeys(rows):
        answers = ("no" if refusal(method, set(row)) else "yes" for method in SUPPORT)
        lines.append([" together with ".join(rule.value for rule in row), *answers])
    table = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    manual = Path(__file__).parents[2] / "docs" / "extensions.md"
    assert table in manual.read_text(encoding="utf-8"), f"{manual.name} should have:\n{table}"
