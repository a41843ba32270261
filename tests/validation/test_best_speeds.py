"""The speeds of random routes are proved to be the best.

Drag is convex in a leg's time, so a linear program with a tangent in its place gives a lower
bound. With the tangents at the speeds of a feasible schedule, only the optimum meets that bound.
"""

import math
import random
from dataclasses import replace
from itertools import pairwise

import highspy
import pytest

from evrp_exact.problem import Customer, Depot, Instance, VehicleType
from evrp_exact.problem.instance import tolerance_of
from evrp_exact.validation import check_plan


def random_route(seed):
    """Its windows lie about a drive at random speeds. Some are points, and some legs are too."""
    rng = random.Random(seed)
    opens, lowest, highest = rng.choice([0, 7]), rng.choice([0.3, 1]), rng.choice([1.5, 3])
    customers, x, time = [], 0, opens + rng.choice([0, 40])
    for number in range(rng.choice([1, 2, 4, 8, 14])):
        step, service = (
            rng.choice([0, rng.randint(-20, 20), rng.uniform(-20, 20)]),
            rng.randrange(4),
        )
        x += step
        time += abs(step) / rng.uniform(0.5, 1.1 * highest) + rng.choice([0, 0, 0, 15])
        early, late = (rng.choice([0, 2, 10, 100]) for _ in range(2))
        window = max(0, time - early), time + late
        customers.append(Customer(f"C{number}", x, 0, service=service, window=window))
        time += service
    time += abs(x) / rng.uniform(0.5, highest)
    vehicle = VehicleType(
        speed_range=(lowest, highest),
        drag_cost=rng.uniform(0.1, 2),
        driving_cost=rng.choice([0, rng.uniform(0, 3)]),
        time_cost=rng.choice([0, rng.uniform(0, 3), 30]),
        departure=rng.choice(["any", "any", "opening"]),
        max_duration=rng.choice([None, rng.uniform(0.6, 1.1) * (time - opens) + 1]),
    )
    depot = Depot("D", 0, 0, window=(opens, rng.choice([None, time])))
    return Instance(depot=depot, customers=customers, vehicle_types=[vehicle])


def check(instance):
    return check_plan(instance, [[customer.id for customer in instance.customers]])


def lower_bound(instance, speeds):
    """Infinite if no speeds keep the limits."""
    (vehicle,), depot, tolerance = instance.vehicle_types, instance.depot, tolerance_of(instance)
    lp = highspy.Highs()
    lp.silent()
    for option in ("primal_feasibility_tolerance", "dual_feasibility_tolerance"):
        lp.setOptionValue(option, 1e-10)
    opens = depot.window[0]
    ready = leaves = lp.addVariable(opens, opens if vehicle.departure == "opening" else math.inf)
    cost, legs = 0, pairwise([depot, *instance.customers, depot])
    for (origin, place), speed in zip(legs, speeds, strict=True):
        distance, (opens, closes) = abs(place.x - origin.x), place.window
        driving = lp.addVariable(*(distance / limit for limit in reversed(vehicle.speed_range)))
        start = lp.addVariable(opens, closes + tolerance.on_time(closes))
        lp.addConstr(start >= ready + driving)
        ready = start + getattr(place, "service", 0)
        drag = 3 * distance * speed**2 - 2 * speed**3 * driving
        cost = cost + distance + vehicle.drag_cost * drag + vehicle.driving_cost * driving
    if limit := vehicle.max_duration:
        lp.addConstr(ready - leaves <= limit + tolerance.on_duration(limit))
    lp.minimize(cost + vehicle.time_cost * (ready - leaves))
    is_solved = lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return lp.getObjectiveValue() if is_solved else math.inf


def cost_of(instance, schedule):
    """Checks that the schedule keeps the rules, without the tolerance."""
    (vehicle,), places = instance.vehicle_types, instance.places
    duration = schedule[-1].arrival - schedule[0].start
    assert duration <= (vehicle.max_duration or math.inf) + 1e-9
    cost = vehicle.time_cost * duration
    for before, visit in pairwise(schedule):
        place = places[visit.stop]
        distance = abs(place.x - places[before.stop].x)
        assert vehicle.speed_range[0] <= visit.speed <= vehicle.speed_range[1]
        assert visit.arrival == pytest.approx(before.departure + distance / visit.speed)
        assert max(visit.arrival, place.window[0]) <= visit.start <= place.window[1] + 1e-9
        per_distance = 1 + vehicle.drag_cost * visit.speed**2 + vehicle.driving_cost / visit.speed
        cost += distance * per_distance
    return cost


@pytest.mark.parametrize(
    "seeds", [range(150), pytest.param(range(150, 4000), marks=pytest.mark.slow)]
)
def test_the_cost_meets_a_lower_bound(seeds):
    verdicts = set()
    for seed in seeds:
        instance = random_route(seed)
        report = check(instance)
        schedule = report.routes[0].schedule
        bound = lower_bound(instance, [visit.speed for visit in schedule[1:]])
        assert report.valid == (bound < math.inf), seed
        verdicts.add(report.valid)
        if report.valid:
            assert report.objective == pytest.approx(bound, rel=1e-9, abs=1e-9), seed
            assert cost_of(instance, schedule) == pytest.approx(bound, abs=1e-3), seed
    assert verdicts == {True, False}


def test_a_clock_in_unix_time_changes_no_speed():
    def later(place):
        return replace(place, window=tuple(time + 1.8e9 for time in place.window))

    for seed in range(150):
        instance = random_route(seed)
        customers = [later(customer) for customer in instance.customers]
        moved = replace(instance, depot=later(instance.depot), customers=customers)
        plain, shifted = check(instance), check(moved)
        assert shifted.valid == plain.valid, seed
        # The tolerance is a ten-thousandth on such a clock, and the value makes use of it.
        assert shifted.objective == pytest.approx(plain.objective, abs=0.05), seed
        visits = zip(plain.routes[0].schedule, shifted.routes[0].schedule, strict=True)
        for before, after in pairwise(visits):
            if after[0].arrival > before[0].departure:
                assert after[1].speed == pytest.approx(after[0].speed, rel=1e-4), seed
