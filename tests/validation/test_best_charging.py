"""A route's least energy cost and earliest return, against trying every choice of chargers."""

import math
import random
from dataclasses import replace
from itertools import pairwise, product

import highspy
import pytest

from evrp_exact.problem import Battery, Charger, Customer, Depot, Instance, Station, VehicleType
from evrp_exact.validation import check_plan

TOLERANCE = 1e-6
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 24))]
ROUTES_PER_SEED = {"full": 50, "partial": 15}
MAX_CHOICES = {"full": 300, "partial": 24}


def random_station(rng, draw, name, **where):
    fields = {"stop_time": rng.choice([0, 0, draw(1, 8)]), **where}
    if "at" not in where and rng.random() < 0.25:
        fields["reload_time"] = draw(0, 8)
        if rng.random() < 0.3:
            return Station(name, **fields)
    rates = sorted(rng.sample([0, 0.2, 0.5, 1, 2], rng.choice([1, 2, 2, 3])))
    prices = sorted((draw(0, 4) for _ in rates), reverse=True)
    if len(rates) == 1:
        return Station(name, time_per_energy=rates[0], price=rng.choice([None, *prices]), **fields)
    chargers = [
        Charger(f"{name}/{rate}", time_per_energy=rate, price=price)
        for rate, price in zip(rates, prices, strict=True)
    ]
    return Station(name, chargers=chargers, **fields)


def random_route(rng, recharge, objective):
    draw = rng.choice([rng.uniform, rng.randint])
    customers, stations, stops, clock = [], [], [], 0
    for index in range(rng.randint(2, 7)):
        x, y = draw(-10, 10), draw(-10, 10)
        clock += draw(10, 24)
        if index and rng.random() < 0.5:
            if not stations or rng.random() < 0.8:
                stations.append(random_station(rng, draw, f"S{index}", x=x, y=y))
            stops.append(stations[-1].id)
            continue
        window = rng.choice([None, (clock, clock + draw(0, 20)), (0, clock + draw(0, 20))])
        service = rng.choice([0, draw(1, 10)])
        customers.append(Customer(f"C{index}", x, y, service=service, window=window))
        for copy in range(rng.choice([0, 0, 1, 1, 2])):
            stations.append(random_station(rng, draw, f"at{index}-{copy}", at=f"C{index}"))
        stops.append(f"C{index}")
    capacity = draw(22, 36)
    initial, reserve = rng.choice([None, None, capacity * 0.7]), rng.choice([0, draw(1, 4)])
    battery = Battery(capacity, rng.choice([1, 0.8]), initial=initial, reserve=reserve)
    hours = (rng.choice([0, 5]), clock + draw(8, 35))
    instance = Instance(
        depot=Depot("D", 0, 0, window=hours, energy_price=draw(0, 3)),
        customers=customers,
        stations=stations,
        vehicle_types=[VehicleType(battery=battery, distance_cost=0)],
        recharge=recharge,
        objective=objective,
    )
    return instance, ["D", *stops, "D"]


def choices(instance, stops):
    """Each way to give the stops after the first a (station, charger), or None."""
    by_stop = []
    for name in stops[1:]:
        there = [(s, c) for s in instance.stations if name in (s.id, s.at) for c in s.all_chargers]
        is_station = isinstance(instance.places[name], Station)
        by_stop.append(there if is_station and there else [*there, None])
    return [
        plugs
        for plugs in product(*by_stop)
        if all(a == b for (s, a), (t, b) in pairwise(zip(stops[1:], plugs, strict=True)) if s == t)
    ]


def stay(instance, name):
    place = instance.places[name]
    if isinstance(place, Station):
        return 0, math.inf, place.stop_time + (place.reload_time or 0)
    return *(place.window or (0, math.inf)), getattr(place, "service", 0)


def price(instance, charger):
    return instance.depot.energy_price if charger.price is None else charger.price


def partial_value(instance, stops, plugs):
    battery, timed = instance.vehicle_types[0].battery, instance.objective == "vehicles-time"
    lp = highspy.Highs()
    lp.silent()
    lp.setOptionValue("primal_feasibility_tolerance", 1e-9)
    departure, level = instance.depot.window[0], battery.start_charge
    for (origin, name), plug in zip(pairwise(stops), plugs, strict=True):
        leg = instance.leg(origin, name)
        opens, closes, service = stay(instance, name)
        start = lp.addVariable(opens, closes + TOLERANCE, obj=timed and name == "D")
        charge, leaves = lp.addVariable(battery.reserve - TOLERANCE), lp.addVariable()
        lp.addConstr(start - departure >= leg.time)
        lp.addConstr(leaves - start >= service)
        lp.addConstr(charge - level == -battery.consumption * leg.distance)
        level = charge
        if plug:
            station, charger = plug
            amount = lp.addVariable(obj=0 if timed else price(instance, charger))
            charging = charger.time_per_energy * amount if charger.time_per_energy else 0
            lp.addConstr(leaves - departure - charging >= leg.time + station.stop_time)
            level = charge + amount
            lp.addConstr(level <= battery.capacity)
        departure = leaves
    refill = lp.addVariable(obj=0 if timed else instance.depot.energy_price)
    lp.addConstr(refill + level >= battery.start_charge)
    lp.run()
    if lp.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return math.inf
    assert lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return lp.getObjectiveValue() - timed * instance.depot.window[0]


def full_value(instance, stops, plugs):
    battery = instance.vehicle_types[0].battery
    time, charge, paid = instance.depot.window[0], battery.start_charge, 0
    for (origin, name), plug in zip(pairwise(stops), plugs, strict=True):
        leg = instance.leg(origin, name)
        opens, closes, service = stay(instance, name)
        arrival, charge = time + leg.time, charge - battery.consumption * leg.distance
        if arrival > closes + TOLERANCE or charge < battery.reserve - TOLERANCE:
            return math.inf
        time = max(arrival, opens) + service
        if plug:
            (station, charger), amount = plug, battery.capacity - charge
            time = max(time, arrival + station.stop_time + charger.time_per_energy * amount)
            charge, paid = battery.capacity, paid + price(instance, charger) * amount
    if instance.objective == "vehicles-time":
        return time - instance.depot.window[0]
    return paid + instance.depot.energy_price * max(0, battery.start_charge - charge)


def values_of_schedule(instance, schedule):
    """Checks a schedule against the rules, and gives its energy cost and its duration."""
    battery, paid = instance.vehicle_types[0].battery, 0
    for before, visit in pairwise(schedule):
        leg = instance.leg(before.stop, visit.stop)
        opens, closes, service = stay(instance, visit.stop)
        level = before.charge + before.charged - battery.consumption * leg.distance
        assert (visit.arrival, visit.charge) == pytest.approx((before.departure + leg.time, level))
        assert max(opens, visit.arrival) == visit.start <= closes + TOLERANCE + 1e-10
        assert battery.reserve - TOLERANCE - 1e-10 <= visit.charge
        assert visit.charge + visit.charged <= battery.capacity + 1e-10
        assert visit.departure >= visit.start + service
        if before.stop == visit.stop and before.charged and visit.charged:
            assert before.charger == visit.charger
        if visit.charged:
            paid += visit.charged * min(
                price(instance, charger)
                for s in instance.stations
                for charger in s.all_chargers
                if visit.stop in (s.id, s.at)
                and visit.charger == (charger.id if s.chargers else None)
                and s.stop_time + charger.time_per_energy * visit.charged
                <= visit.departure - visit.arrival + 1e-9
            )
    paid += instance.depot.energy_price * max(0, battery.start_charge - schedule[-1].charge)
    return {"cost": paid, "vehicles-time": schedule[-1].arrival - schedule[0].arrival}


@pytest.mark.parametrize("objective", ["cost", "vehicles-time"])
@pytest.mark.parametrize("recharge", ["full", "partial"])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_best_of_all_chargers_and_amounts(seed, recharge, objective):
    rng, verdicts = random.Random(f"{seed}{objective}"), []
    value = full_value if recharge == "full" else partial_value
    while len(verdicts) < ROUTES_PER_SEED[recharge]:
        instance, stops = random_route(rng, recharge, objective)
        if not 1 < len(ways := choices(instance, stops)) <= MAX_CHOICES[recharge]:
            continue
        best = min(value(instance, stops, plugs) for plugs in ways)
        report = check_plan(instance, [stops])
        verdicts.append(report.valid)
        assert report.valid == (best < math.inf)
        assert report.valid == check_plan(replace(instance, objective="distance"), [stops]).valid
        if report.valid:
            assert report.objective == pytest.approx(best, abs=1e-7)
            shown = values_of_schedule(instance, report.routes[0].schedule)
            assert shown[objective] == pytest.approx(best, abs=1e-4)
    assert sum(verdicts) > len(verdicts) / 4


CHARGERS = [
    Charger("slow", time_per_energy=2, price=1),
    Charger("fast", time_per_energy=1, price=2),
    Charger("rapid", time_per_energy=0.5, price=4),
]


@pytest.mark.parametrize(
    ("recharge", "stops", "charging", "cost"),
    [
        ("full", 24, 480, 240),
        ("full", 24, 365, 360),
        ("partial", 24, 460, 240),
        ("partial", 8, 105, 120),
    ],
)
def test_a_long_route_with_a_choice_at_every_stop(recharge, stops, charging, cost):
    """Each leg empties the battery. A stop that changes from slow to fast saves 10 for 10.

    The last stop is at the depot, and under partial recharge it need not charge.
    """
    corners = [(10, 0), (10, 10), (0, 10), (0, 0)]
    instance = Instance(
        depot=Depot("D", 0, 0, window=(0, 10 * stops + charging), energy_price=1),
        customers=[Customer("A", 0, 0)],
        stations=[Station(f"S{i}", *corners[i % 4], chargers=CHARGERS) for i in range(stops)],
        vehicle_types=[VehicleType(distance_cost=0, battery=Battery(10))],
        recharge=recharge,
    )
    report = check_plan(instance, [[*(station.id for station in instance.stations), "A"]])
    assert report.valid
    assert report.objective == pytest.approx(cost, abs=1e-4)
