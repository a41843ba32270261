"""Unequal chargers close together give a label's region dozens of corners."""

import math
import random

import pytest

import evrp_exact as ee
from evrp_exact import Battery, Charger, Customer, Depot, Instance, Station, VehicleType
from evrp_exact.network.network import build_network
from evrp_exact.network.route import IndexedRoute, route_cost
from evrp_exact.validation import check_plan

INSTANCE = Instance(
    recharge="partial",
    depot=Depot("D", 30, 30, window=(0, 300), energy_price=1),
    customers=[
        Customer("C1", 48, 33, demand=20, service=20, window=(39, 69)),
        Customer("C2", 60, 15),
        Customer("C3", 31, 48, demand=10, window=(130, 160)),
        Customer("C4", 4, 36, demand=10),
    ],
    stations=[
        Station("S1", 30, 30, time_per_energy=0.2, price=0.1, reload_time=0),
        Station(
            "S2",
            42,
            58,
            chargers=(
                Charger("slow", time_per_energy=0.6, price=0),
                Charger("fast", time_per_energy=0.1, price=1.5),
            ),
            reload_time=0,
        ),
        Station("S3", 40, 59, time_per_energy=1, price=0.1),
    ],
    vehicle_types=[
        VehicleType("van", capacity=40, battery=Battery(85, 0.8), fixed_cost=100, distance_cost=0)
    ],
)


def test_the_optimum_is_proved():
    result = ee.solve(INSTANCE)
    assert (result.status, result.objective) == ("optimal", pytest.approx(103.877522))


def test_routes_cost_what_the_validator_says():
    network, draw, feasible = build_network(INSTANCE), random.Random(0), 0
    for _ in range(60):
        stops = []
        for customer in ("C1", "C3", draw.choice(["C2", "C4"])):
            stops += [
                customer,
                *["S1", "S2", "S3", "S2", "S3"][draw.randrange(3) :][: draw.randrange(5)],
            ]
        cost = route_cost(network, IndexedRoute(0, tuple(map(network.ids.index, stops))))
        report = check_plan(INSTANCE, [["D", *stops, "D"]])
        assert math.isfinite(cost) == all(v.route is None for v in report.violations)
        if math.isfinite(cost):
            feasible += 1
            assert 100 + cost == pytest.approx(report.objective, abs=1e-5)
    assert feasible > 15
