"""Other people's plans, read and then judged by the validator."""

from dataclasses import replace
from functools import cache

import pytest

from evrp_exact.formats import read, read_solution
from evrp_exact.problem import InputError
from evrp_exact.validation import check_plan
from support.shared import read_rows, shared_path


@cache
def schneider(name, recharge):
    return read(shared_path(f"benchmarks/evrptw-schneider/{name}.txt"), recharge=recharge)


def faults(instance, path, *, claims=True):
    plan = read_solution(path, instance)
    assert (plan.claimed_cost is not None) == claims
    return {violation.kind for violation in check_plan(instance, plan).violations}


@pytest.mark.parametrize(
    ("folder", "recharge", "count"),
    [("tuwien-format", "full", 11), ("routingblocks", "partial", 56), ("alns-json", "partial", 92)],
)
def test_evrptw_plans_are_valid(folder, recharge, count):
    paths = sorted(shared_path(f"benchmarks/evrptw-solutions/{folder}").iterdir())
    assert len(paths) == count
    for path in paths:
        name = path.stem.removeprefix("solution-").removesuffix("_sol").replace(".sol", "_21")
        assert not faults(schneider(name, recharge), path, claims=folder != "alns-json"), path


def test_the_table_of_best_plans_is_valid():
    table = shared_path("benchmarks/evrptw-solutions/partial-recharge-tables/bks-evrptwpr.csv")
    names = [path.stem for path in shared_path("benchmarks/evrptw-schneider").glob("*_21.txt")]
    assert len(names) == 56
    assert [name for name in names if faults(schneider(name, "partial"), table)] == []
    with pytest.raises(InputError, match="no row for the instance 'c101C5'"):
        read_solution(table, schneider("c101C5", "partial"))


def test_desaulniers():
    folder = shared_path("benchmarks/evrptw-desaulniers")
    values = {(row["instance"], row["variant"]): row for row in read_rows(folder / "values.csv")}
    paths = sorted(folder.glob("solutions/*/*"))
    assert len(paths) == 38
    for path in paths:
        name, variant = path.name.removeprefix("solution"), path.parent.name
        family, size = name.rsplit("_", 1)
        instance = schneider(family, "full" if variant.endswith("F") else "partial")
        plan = read_solution(path, instance)
        assert plan.claimed_cost.value == float(values[name, variant]["cost"])
        assert len(plan.routes) == int(values[name, variant]["vehicles"])
        visited = {stop for route in plan.routes for stop in route.stops}
        served = [customer for customer in instance.customers if customer.id in visited]
        assert len(served) == int(size)
        # In the other instances the authors moved a customer.
        if family in ("c101_21", "c102_21", "rc102_21", "rc201_21"):
            assert not faults(replace(instance, customers=served), path), path


def test_cvrp_costs():
    paths = [
        path.with_suffix(".vrp")
        for path in shared_path("benchmarks/cvrp").glob("*/*.opt")
        if path.stem != "A-n45-k7_2"
    ]
    assert len(paths) == 92
    found = {path.stem: faults(read(path), path.with_suffix(".opt")) for path in paths}
    # B-n57-k9 and E-n76-k7 seem wrong too, unless their first line, "oute #1:", is read.
    assert {name: kinds for name, kinds in found.items() if kinds} == {
        "B-n50-k8": {"claimed_cost", "duplicate", "missing"},
        "B-n57-k7": {"claimed_cost"},
        "E-n30-k3": {"claimed_cost"},
        "M-n200-k17": {"claimed_cost"},
    }


def test_cmt_and_golden_plans_are_valid_without_rounding():
    paths = [path.with_suffix(".vrp") for path in shared_path("benchmarks/cvrp").glob("*/*.sol")]
    assert len(paths) == 34
    for path in paths:
        assert not faults(read(path, rounding="none"), path.with_suffix(".sol")), path


def test_solomon_plans_are_valid():
    paths = sorted(shared_path("benchmarks/solomon/100").glob("*.sol"))
    assert len(paths) == 56
    for path in paths:
        assert not faults(read(path.with_suffix(".txt")), path), path
