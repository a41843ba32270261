"""Tiny instances at the edges of the rules, with optima that follow from a little reasoning.

`AWKWARD_OPTIMA` has (objective, vehicles), or None for an infeasible instance. Unless a case says
otherwise, places lie on a line with the depot at 0, a unit of distance takes a unit of time and
of energy, a unit of energy takes a unit of time to charge, and the objective is distance.
"""

from evrp_exact.problem import (
    Battery,
    Customer,
    Depot,
    Instance,
    Order,
    Scenario,
    Station,
    Travel,
    VehicleType,
)

AWKWARD = {}
AWKWARD_OPTIMA = {}


def tiny(name, customers, stations=(), *, battery=None, hours=None, energy_price=0, **fields):
    """An instance. Without `vehicle_types` it has one type, with this `battery` or capacity."""
    if isinstance(battery, int | float):
        battery = Battery(battery)
    defaults = {"objective": "distance", "vehicle_types": [VehicleType(battery=battery)]}
    depot = Depot("D", 0, 0, window=hours, energy_price=energy_price)
    return Instance(
        name=name, depot=depot, customers=customers, stations=stations, **defaults | fields
    )


def case(name, optimum, *places, **fields):
    AWKWARD[name] = tiny(name, *places, **fields)
    AWKWARD_OPTIMA[name] = optimum


def policies(name, full, partial, *places, **fields):
    case(f"{name}-full", full, *places, recharge="full", **fields)
    case(f"{name}-partial", partial, *places, recharge="partial", **fields)


def customer(name, x=0, y=0, **fields):
    return Customer(name, x, y, **fields)


def station(name, x=0, y=0, rate=1, **fields):
    return Station(name, x, y, time_per_energy=rate, **fields)


def charger(at, **fields):
    return Station(f"at-{at}", at=at, time_per_energy=1, **fields)


def arcs(**lengths):
    """One-way arcs between places with one-letter names: DA=3 leads from D to A."""
    ids = sorted(set("".join(lengths)))
    rows = [[0 if a == b else lengths.get(a + b) for b in ids] for a in ids]
    return Travel(ids=ids, distance=rows)


A10, A20, B10_WEST = customer("A", 10), customer("A", 20), customer("B", -10)
FEWEST = {"objective": "vehicles-distance"}

# Sizes

case("no-customers", (0, 0), [], [station("S", 5)], battery=10, **FEWEST)
case("no-customers-no-vehicles", (0, 0), [], max_vehicles=0)
case("one-customer", (10, 1), [customer("A", 3, 4)])
case("customer-at-the-depot", (0, 1), [customer("A")], battery=0, **FEWEST)
# Nothing but the rule itself stops a route from going round these for ever.
case("customers-on-one-spot", (20, 1), [customer(name, 10) for name in "ABC"], battery=20)
# A and B fill a vehicle each; C has no demand and must still be visited, on the way to neither.
case(
    "zero-demand",
    (50, 2),
    [customer("A", 10, demand=5), customer("B", 10, demand=5), customer("C", -5)],
    vehicle_types=[VehicleType(capacity=5)],
    **FEWEST,
)

# Batteries

policies("arrives-empty", (20, 1), (20, 1), [A10], battery=20)
policies("just-out-of-range", None, None, [A10], battery=19.999)
# In doubles, 0.1 * 3 * 2 is a little more than 0.6.
case("empty-but-for-rounding", (6, 1), [customer("A", 3)], battery=Battery(0.6, 0.1))
case("no-station", (40, 2), [A10, B10_WEST], battery=20, **FEWEST)
policies("depot-station", (40, 1), (40, 1), [A10, B10_WEST], [station("S")], battery=20, **FEWEST)
# The depot's station charges but does not reload.
case(
    "depot-station-does-not-reload",
    (40, 2),
    [customer("A", 10, demand=1), customer("B", -10, demand=1)],
    [station("S")],
    vehicle_types=[VehicleType(capacity=1, battery=Battery(20))],
    **FEWEST,
)
# D S A S B S D: every second leg empties the battery.
SPOKES = [customer("A", 10, 5), customer("B", 10, -5)], [station("S", 10)]
policies("one-station-three-times", (40, 1), (40, 1), *SPOKES, battery=10)
# D S T A T S D
CHAIN = [customer("A", 25)], [station("S", 10), station("T", 20)]
policies("two-stations-in-a-row", (50, 1), (50, 1), *CHAIN, battery=10)
# 50 of driving; the four stops charge 40 in all, under either policy.
policies("chain-just-in-time", (50, 1), (50, 1), *CHAIN, battery=10, hours=(0, 90))
policies("chain-too-slow", None, None, *CHAIN, battery=10, hours=(0, 89.99))
TWINS = [station("S", 10, rate=0), station("T", 10, rate=0)]
policies("instant-twin-stations", (40, 1), (40, 1), [A20], TWINS, battery=20, hours=(0, 40))
# The first 2 units reach only the station behind the depot: 2 + 12 + 10.
BEHIND = [A10], [station("S", -2)]
policies("part-charged-start", (24, 1), (24, 1), *BEHIND, battery=Battery(22, initial=2))
policies("empty-start", (20, 1), (20, 1), [A10], [station("S")], battery=Battery(20, initial=0))
case("no-consumption", (20, 1), [A10], battery=Battery(0, 0))
# 2 units are missing, and there is time for 2. Filling up takes at least 10.
policies("time-for-a-top-up", None, (40, 1), [A20], [station("S", 10)], battery=38, hours=(0, 42))
# S is passed on the way out only. Charging 10 there fits in the wait at A; B then allows no delay.
policies(
    "charge-instead-of-waiting",
    None,
    (45, 1),
    [customer("A", window=(30, 30)), customer("B", window=(35, 35))],
    [station("S")],
    battery=35,
    travel=arcs(DS=15, SA=5, AB=5, BD=20),
)
# A's window leaves time to charge 5 at S, but 10 are needed.
policies(
    "window-caps-the-charge",
    None,
    None,
    [customer("A", window=(0, 25))],
    [station("S")],
    battery=35,
    travel=arcs(DS=15, SA=5, AD=25),
)

# Windows and fleets

case("window-bounds-the-start", (20, 1), [customer("A", 10, service=50, window=(10, 10))])
case("depot-opens-late", None, [customer("A", 10, window=(0, 14))], hours=(5, 100))
case("service-ends-too-late", None, [customer("A", 10, service=5)], hours=(0, 24))
# One vehicle must go A B C, 10 + 20 + 20 + 10; two need only 20 each.
ZIGZAG = [
    customer("A", 10, window=(10, 10)),
    customer("B", -10, window=(30, 30)),
    customer("C", 10, window=(50, 50)),
]
case("more-vehicles-drive-less", (40, 2), ZIGZAG)
case("fewest-vehicles-drive-more", (60, 1), ZIGZAG, **FEWEST)
case("limited-fleet", (60, 1), ZIGZAG, vehicle_types=[VehicleType(count=1)])
case("limited-fleet-in-all", (60, 1), ZIGZAG, max_vehicles=1)
# The total demand fits two vehicles, but no two customers share one.
BULKY = [customer(name, 10, demand=2) for name in "ABC"]
case("fleet-one-short", None, BULKY, vehicle_types=[VehicleType(count=2, capacity=3)])
case("demand-above-capacity", None, BULKY, vehicle_types=[VehicleType(capacity=1)])
# In doubles, 0.1 + 0.2 is a little more than 0.3.
TENTHS = [customer("A", 10, demand=0.1), customer("B", 10, demand=0.2)]
case("full-but-for-rounding", (20, 1), TENTHS, vehicle_types=[VehicleType(capacity=0.3)])

# Matrices

A, B, C = (customer(name) for name in "ABC")
case("asymmetric", (3, 1), [A, B], travel=arcs(DB=1, BA=1, AD=1, DA=9, AB=9, BD=9))
case("reachable-only-after-another", (6, 1), [A, B], travel=arcs(DA=1, AD=1, AB=2, BD=3))
SHORT_CUT = arcs(DA=1, AD=1, AB=1, DB=50, BD=1)
case("in-range-only-after-another", (3, 1), [A, B], battery=5, travel=SHORT_CUT)
case("in-time-only-after-another", (3, 1), [A, customer("B", window=(0, 5))], travel=SHORT_CUT)
# B and C both lie behind A, which can be passed only once.
case("no-passing-through", None, [A, B, C], travel=arcs(DA=1, AB=1, AC=1, BD=1, CD=1))
case("no-way-back", None, [A], travel=arcs(DA=1))
VIA_STATION = {"travel": arcs(DA=10, AD=10, DS=1, SA=1)}
policies("station-as-short-cut", (12, 1), (12, 1), [A], [station("S")], battery=99, **VIA_STATION)
case("no-battery-no-short-cut", (20, 1), [A], [station("S")], **VIA_STATION)
# The short way takes 1 + 50; the window forces the long, quick one.
case(
    "short-is-slow",
    (21, 2),
    [A, customer("B", window=(0, 20))],
    travel=Travel(
        ids=["D", "A", "B"],
        distance=[[0, 1, 18], [1, 0, 1], [1, None, 0]],
        time=[[0, 1, 5], [1, 0, 50], [1, None, 0]],
    ),
)

# Stations at customers, and candidates

# Charging the 10 takes no time beyond the service.
BUSY = [customer("A", 10, service=10)], [charger("A")]
policies("charges-during-service", (20, 1), (20, 1), *BUSY, battery=10, hours=(0, 30))
# Of the 10, 4 are charged while waiting, 3 during service and 3 afterwards.
STAY = [customer("A", 10, service=3, window=(14, 14))], [charger("A")]
policies("charges-throughout-the-stay", (20, 1), (20, 1), *STAY, battery=10, hours=(0, 30))
# Filling up would take 10, where 2 will do.
policies(
    "leaves-full-or-not-at-all", None, (20, 1), [A10], [charger("A")], battery=18, hours=(0, 22)
)
policies("need-not-charge", (20, 1), (20, 1), [A10], [charger("A")], battery=20, hours=(0, 20))
PRICED = {"objective": "cost", "battery": 26}
# Either station is passed twice and paid once: 48 + 10, or 4 * 13 + 1.
TWO_SITES = (
    [customer("A", 24)],
    [station("on", 12, opening_cost=10), station("off", 12, 5, opening_cost=1)],
)
case("cheap-station-off-the-road", (53, 1), *TWO_SITES, **PRICED)
case("distance-ignores-opening-costs", (48, 1), *TWO_SITES, battery=26)
case("no-station-may-open", None, *TWO_SITES, max_open_stations=0, **PRICED)
BOTH_SIDES = [A20, customer("B", -20)], [charger(name, opening_cost=0) for name in "AB"]
case("one-station-too-few", None, *BOTH_SIDES, max_open_stations=1, battery=26)

# Scenarios, carrier and vehicle types


def day(name, *customers, weight=1):
    orders = [Order(c) if isinstance(c, str) else c for c in customers]
    return Scenario(name, orders, weight=weight)


# B never orders, but its site is the only way to reach A: 40 + 3.
case(
    "station-at-an-absent-customer",
    (43, 1),
    [A20, customer("B", 10)],
    [charger("B", opening_cost=3)],
    scenarios=[day("mon", "A")],
    **PRICED,
)
# One vehicle for both days: 100 + 20 + 0.5 * 20.
case(
    "days-share-the-fleet",
    (130, 1),
    [A10, B10_WEST],
    scenarios=[day("mon", "A"), day("tue", "B", weight=0.5), day("sun")],
    vehicle_types=[VehicleType(fixed_cost=100)],
    objective="cost",
)
case(
    "weightless-day-must-be-feasible",
    None,
    [A10],
    scenarios=[day("mon", "A"), day("tue", Order("A", window=(0, 9)), weight=0)],
)
# Only the lorry carries Monday's load, and only the van has Tuesday's range.
SPECIALISTS = {
    "customers": [customer("A", 10, demand=9), customer("B", 20, demand=1)],
    "scenarios": [day("mon", "A"), day("tue", "B")],
    "vehicle_types": [VehicleType("lorry", battery=Battery(20)), VehicleType("van", capacity=1)],
}
case("fleet-sums-over-types", (60, 2), **SPECIALISTS, **FEWEST)
case("fleet-limit-sums-over-types", None, **SPECIALISTS, max_vehicles=1)
OFFERS = [customer("A", 10, carrier_cost=15), customer("B", 10, carrier_cost=15)]
case("carrier-beaten-only-together", (20, 1), OFFERS, objective="cost")
case("carrier-takes-all", (30, 0), OFFERS, objective="cost", vehicle_types=[VehicleType(count=0)])
case("free-carrier", (0, 0), [customer("A", 10, carrier_cost=0)], objective="cost")
# The electric van takes A for 20; B is beyond its range and costs 5 + 2 * 40.
case(
    "diesel-for-the-far-customer",
    (105, 2),
    [A10, customer("B", -20)],
    vehicle_types=[
        VehicleType("electric", battery=Battery(20)),
        VehicleType("diesel", count=1, fixed_cost=5, distance_cost=2),
    ],
    objective="cost",
)
