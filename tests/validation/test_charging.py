"""One route's charging, against a linear program and against trying every choice."""

import math
import random
from dataclasses import replace
from itertools import pairwise, product

import highspy
import pytest

from evrp_exact.problem import Battery, Customer, Depot, Instance, Station, VehicleType
from evrp_exact.validation import check_plan

TOLERANCE = 1e-6
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 50))]
ROUTES_PER_SEED = 60


def random_route(rng, recharge):
    """An instance and its one route, with unequal rates and up to two stations at a customer."""
    draw = rng.choice([rng.uniform, rng.randint])
    rates = rng.choice([(1,), (0, 0.5, 2), (0.2, 0.7, 1.3, 3)])
    customers, stations, stops, clock = [], [], [], 0
    for index in range(rng.randint(1, 8)):
        x, y = draw(-10, 10), draw(-10, 10)
        clock += draw(10, 30)
        if index and rng.random() < 0.4:
            stations.append(Station(f"S{index}", x, y, time_per_energy=rng.choice(rates)))
        else:
            window = rng.choice([None, (clock, clock + draw(0, 40)), (0, clock + draw(0, 30))])
            service = rng.choice([0, draw(1, 10)])
            customers.append(Customer(f"C{index}", x, y, service=service, window=window))
            stations += [
                Station(f"at{index}-{copy}", at=f"C{index}", time_per_energy=rng.choice(rates))
                for copy in range(rng.choice([0, 0, 1, 2]))
            ]
        stops.append(f"C{index}" if customers[-1].id == f"C{index}" else f"S{index}")
    capacity = draw(20, 40)
    battery = Battery(capacity, rng.choice([1, 0.8]), initial=rng.choice([None, capacity / 2]))
    instance = Instance(
        depot=Depot("D", 0, 0, window=(rng.choice([0, 5]), clock + draw(10, 70))),
        customers=customers,
        stations=stations,
        vehicle_types=[VehicleType(battery=battery)],
        recharge=recharge,
    )
    return instance, ["D", *stops, "D"]


def random_routes(seed, recharge):
    rng = random.Random(seed)
    return [random_route(rng, recharge) for _ in range(ROUTES_PER_SEED)]


def chargers(instance, name):
    return [s.time_per_energy for s in instance.stations if name in (s.id, s.at)]


def limits(instance, name):
    place = instance.places[name]
    return *(getattr(place, "window", None) or (0, math.inf)), getattr(place, "service", 0)


def closing_at(instance, time):
    return replace(instance, depot=replace(instance.depot, window=(instance.depot.window[0], time)))


def lp_optimum(instance, stops, minimise, tolerance=0.0):
    """The earliest "return" or the least "energy" charged, or None if no amounts work."""
    battery = instance.vehicle_types[0].battery
    lp = highspy.Highs()
    lp.silent()
    lp.setOptionValue("primal_feasibility_tolerance", 1e-9)
    departure, level = instance.depot.window[0], battery.start_charge
    for origin, name in pairwise(stops):
        leg = instance.leg(origin, name)
        opens, closes, service = limits(instance, name)
        is_goal = name == "D" and minimise == "return"
        start = lp.addVariable(opens, closes + tolerance, obj=is_goal)
        charge = lp.addVariable(-tolerance, battery.capacity)
        leaves, full = lp.addVariable(), lp.addVariable(-tolerance, battery.capacity)
        rates = chargers(instance, name)
        amounts = [lp.addVariable(obj=minimise == "energy") for _ in rates]
        charging = sum(rate * amount for rate, amount in zip(rates, amounts, strict=True) if rate)
        lp.addConstr(start - departure >= leg.time)
        lp.addConstr(charge - level == -battery.consumption * leg.distance)
        lp.addConstr(full - charge - sum(amounts) == 0)
        lp.addConstr(leaves - start >= service)
        lp.addConstr(leaves - departure - charging >= leg.time)
        departure, level = leaves, full
    lp.run()
    status = lp.getModelStatus()
    assert status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    return lp.getObjectiveValue() if status == highspy.HighsModelStatus.kOptimal else None


def full_returns(instance, stops, tolerance=0.0):
    """(charges, return time) of every feasible choice under full recharge."""
    battery = instance.vehicle_types[0].battery
    choices = [
        chargers(instance, name) + [None] * (not isinstance(instance.places[name], Station))
        for name in stops[1:]
    ]
    for rates in product(*choices):
        time, charge = instance.depot.window[0], battery.start_charge
        for (origin, name), rate in zip(pairwise(stops), rates, strict=True):
            leg = instance.leg(origin, name)
            opens, closes, service = limits(instance, name)
            arrival, charge = time + leg.time, charge - battery.consumption * leg.distance
            if arrival > closes + tolerance or charge < -tolerance:
                break
            time = max(arrival, opens) + service
            if rate is not None:
                time = max(time, arrival + rate * (battery.capacity - charge))
                charge = battery.capacity
        else:
            yield sum(rate is not None for rate in rates), time


def check_schedule(instance, schedule, tolerance):
    battery = instance.vehicle_types[0].battery
    for before, visit in pairwise(schedule):
        leg = instance.leg(before.stop, visit.stop)
        opens, closes, service = limits(instance, visit.stop)
        level = before.charge + before.charged - battery.consumption * leg.distance
        assert visit.arrival == pytest.approx(before.departure + leg.time, abs=1e-9)
        assert visit.charge == pytest.approx(level, abs=1e-9)
        assert max(opens, visit.arrival) == visit.start <= closes + tolerance + 1e-10
        assert -tolerance - 1e-11 <= visit.charge <= battery.capacity - visit.charged + 1e-11
        assert visit.departure >= visit.start + service
        if visit.charged:
            charging = min(chargers(instance, visit.stop)) * visit.charged
            assert visit.departure >= visit.arrival + charging - 1e-9
            if instance.recharge == "full":
                assert visit.charge + visit.charged == pytest.approx(battery.capacity)


@pytest.mark.parametrize("seed", SEEDS)
def test_partial_recharge_agrees_with_the_lp(seed):
    verdicts = []
    for instance, stops in random_routes(seed, "partial"):
        report = check_plan(instance, [stops])
        earliest = lp_optimum(instance, stops, "return")
        verdicts.append(report.valid)
        assert report.valid == (earliest is not None)
        if report.valid:
            schedule = report.routes[0].schedule
            check_schedule(instance, schedule, tolerance=0)
            assert schedule[-1].arrival == pytest.approx(earliest, abs=1e-7)
            least = lp_optimum(instance, stops, "energy")
            assert sum(visit.charged for visit in schedule) == pytest.approx(least, abs=1e-7)
    assert 0.2 < sum(verdicts) / len(verdicts) < 0.8


@pytest.mark.parametrize("seed", SEEDS)
def test_partial_recharge_uses_the_whole_tolerance_and_no_more(seed):
    tested = 0
    for instance, stops in random_routes(seed, "partial"):
        earliest = lp_optimum(instance, stops, "return", TOLERANCE)
        if earliest is None or earliest < instance.depot.window[0] + 1:
            continue
        report = check_plan(closing_at(instance, earliest - TOLERANCE + 2e-8), [stops])
        assert report.valid
        check_schedule(instance, report.routes[0].schedule, TOLERANCE)
        assert not check_plan(closing_at(instance, earliest - TOLERANCE - 2e-8), [stops]).valid
        tested += 1
    assert tested > 0


@pytest.mark.parametrize("seed", SEEDS)
def test_full_recharge_finds_the_fewest_charges_that_work(seed):
    verdicts = []
    for instance, stops in random_routes(seed, "full"):
        report = check_plan(instance, [stops])
        choices = list(full_returns(instance, stops, tolerance=1e-9))
        verdicts.append(report.valid)
        assert report.valid == bool(choices)
        if report.valid:
            schedule = report.routes[0].schedule
            check_schedule(instance, schedule, tolerance=0)
            charges = sum(bool(visit.charged) or visit.stop[0] == "S" for visit in schedule)
            assert (charges, schedule[-1].arrival) == pytest.approx(min(choices))
            earliest = min(time for _, time in full_returns(instance, stops, TOLERANCE))
            if earliest > instance.depot.window[0] + 1:
                assert check_plan(closing_at(instance, earliest - TOLERANCE), [stops]).valid
                assert not check_plan(
                    closing_at(instance, earliest - 1.01 * TOLERANCE), [stops]
                ).valid
    assert 0.1 < sum(verdicts) / len(verdicts) < 0.8


def line(battery, closes, rate=10):
    """Two round trips of 20 from a station at the depot."""
    return Instance(
        depot=Depot("D", 0, 0, window=(0, closes)),
        customers=[Customer("A", 10, 0), Customer("B", -10, 0)],
        stations=[Station("S", 0, 0, time_per_energy=rate)],
        vehicle_types=[VehicleType(battery=Battery(battery))],
        recharge="partial",
    )


def test_the_tolerance_on_charge_can_save_more_time_than_that_on_time():
    (route,) = check_plan(line(20, 240 - 5e-6), [["A", "S", "B"]]).routes
    assert [visit.charge < 0 for visit in route.schedule] == [False] * 4 + [True]
    assert route.schedule[-1].arrival <= 240 - 5e-6
    assert check_plan(line(20, 240 - 11e-6), [["A", "S", "B"]]).valid
    assert not check_plan(line(20, 240 - 11.001e-6), [["A", "S", "B"]]).valid


@pytest.mark.parametrize(("short", "valid"), [(0, True), (1e-6, True), (1.0001e-6, False)])
def test_a_battery_may_be_short_by_the_tolerance(short, valid):
    assert check_plan(line(20 - short, 1000), [["A"], ["B"]]).valid == valid


@pytest.mark.parametrize(("late", "valid"), [(1e-6, True), (1e-4, False)])
def test_timestamps_do_not_blunt_the_verdict(late, valid):
    epoch = 1.7e9
    instance = replace(line(20, 0), depot=Depot("D", 0, 0, window=(epoch, epoch + 240 - late)))
    assert check_plan(replace(instance, recharge="full"), [["A", "S", "B"]]).valid == valid


@pytest.mark.parametrize(("closes", "charges"), [(180, 40), (None, 1)])
def test_a_long_route_with_a_station_at_every_customer(closes, charges):
    """Service just covers one leg's energy, so only charging at each stop loses no time."""
    customers = [Customer(f"C{x}", x, 0, service=1) for x in range(1, 61)]
    instance = Instance(
        depot=Depot("D", 0, 0, window=(0, closes)),
        customers=customers,
        stations=[Station(f"at-{c.id}", at=c.id, time_per_energy=1) for c in customers],
        vehicle_types=[VehicleType(battery=Battery(80))],
    )
    report = check_plan(instance, [[customer.id for customer in customers]])
    assert report.valid
    assert sum(visit.charged > 0 for visit in report.routes[0].schedule) == charges
