"""Tiny instances at the edges of the rules for reloads, swaps, chargers, total time and reserves.

`AWKWARD_EXTENSIONS_OPTIMA` has (objective, vehicles), or None for an infeasible instance. The
defaults are those of `support.awkward`.
"""

from evrp_exact.problem import Battery, Charger, Station, Travel, VehicleType
from support.awkward import (
    A10,
    A20,
    B10_WEST,
    FEWEST,
    A,
    arcs,
    charger,
    customer,
    day,
    station,
    tiny,
)

AWKWARD_EXTENSIONS = {}
AWKWARD_EXTENSIONS_OPTIMA = {}


def case(name, optimum, *places, **fields):
    AWKWARD_EXTENSIONS[name] = tiny(name, *places, **fields)
    AWKWARD_EXTENSIONS_OPTIMA[name] = optimum


def policies(name, full, partial, *places, **fields):
    case(f"{name}-full", full, *places, recharge="full", **fields)
    case(f"{name}-partial", partial, *places, recharge="partial", **fields)


def both(name, optimum, *places, **fields):
    policies(name, optimum, optimum, *places, **fields)


def dock(name, x=0, y=0, time=0, **fields):
    return Station(name, x, y, reload_time=time, **fields)


def van(capacity=1, battery=None, **fields):
    kind = VehicleType(capacity=capacity, battery=battery and Battery(battery), **fields)
    return {"vehicle_types": [kind]}


TIME = {"objective": "vehicles-time"}
ENERGY = {"objective": "vehicles-cost", "energy_price": 1}

# Reloading

# D A R B R C D. A capacity cut would ask for three vehicles, or three entries into {A, B, C}.
LOADS = [customer(name, 10, demand=1) for name in "ABC"]
case("reload-beats-the-capacity-cut", (24, 1), LOADS, [dock("R", 11)], **van())
case("reload-beats-the-fleet-bound", (60, 1), LOADS, [dock("R")], **van(count=1))
case("reload-does-not-split-a-demand", None, LOADS, [dock("R", 10)], **van(0.9))
case("reload-just-in-time", (20, 1), LOADS, [dock("R", 10, time=5)], hours=(0, 30), **van())
case("time-for-one-reload", (40, 2), LOADS, [dock("R", 10, time=5)], hours=(0, 29), **van())
case("diesel-avoids-chargers", (60, 3), LOADS, [station("S", 10)], **van())
PAIR = LOADS[:2]
# The van stops for 2 + 3, however slow the charger that it does not use.
SLOW_DOCK = [dock("R", 10, time=3, stop_time=2, time_per_energy=100)]
both("diesel-at-a-combined-facility", (25, 1), PAIR, SLOW_DOCK, **van(), **TIME)
case("dock-as-short-cut", (12, 1), [A], [dock("R")], travel=arcs(DA=10, AD=10, DR=1, RA=1))
case("dock-does-not-charge", None, [A20], [dock("R", 10)], battery=30)
# The stop lasts 1 + max(7, 10) to fill up, or 1 + max(7, 4) for what is needed.
COMBINED = [dock("R", 10, time=7, stop_time=1, time_per_energy=1)]
policies("reloads-while-charging", (31, 1), (28, 1), PAIR, COMBINED, **van(1, 16), **TIME)
# No charge is needed, yet under full recharge a reload brings 10 of it.
policies("reload-forces-a-charge", (40, 2), (20, 1), PAIR, COMBINED, hours=(0, 28), **van(1, 20))
# The only way on leads through R, which takes its time from a vehicle that has room to spare.
THROUGH = {"travel": arcs(DR=1, RA=1, AD=1)}
case("every-stop-reloads", (8, 1), [A], [dock("R", time=5)], **THROUGH, **TIME)
# D R S R A D: the only way to the charger and back leads through the dock.
DEAD_END = {"travel": arcs(DR=5, RS=1, SR=1, RA=4, AD=5), "battery": 10}
both("dock-twice-in-one-gap", (16, 1), [A], [dock("R"), station("S")], **DEAD_END)
# Charger and dock for 1 + 1 may not share the site; a second vehicle costs 100 + 20.
SITE = [
    station("plug", 10, opening_cost=1, site="X"),
    dock("dock", 10, opening_cost=1, site="X"),
    dock("both", 10, time_per_energy=1, opening_cost=9, site="X"),
]
COSTLY = {"objective": "cost", **van(1, 10, fixed_cost=100)}
both("one-facility-a-site", (129, 1), PAIR, SITE, **COSTLY)
both("site-without-a-combined-form", (241, 2), PAIR, SITE[:2], **COSTLY)
both("sites-bind-without-costs", (40, 2), PAIR, SITE[:2], **van(1, 10), **FEWEST)
# Monday alone would rather pay 20 more for driving than 30 for the dock; two days would not.
case(
    "days-share-the-dock",
    (70, 1),
    PAIR,
    [dock("R", 10, opening_cost=30)],
    scenarios=[day("mon", "A", "B"), day("tue", "A", "B")],
    objective="cost",
    **van(),
)

# Swaps and stop times

# D S A S D
SWAP = [A20], [station("S", 10, rate=0, stop_time=5)]
both("two-swaps-just-in-time", (40, 1), *SWAP, battery=20, hours=(0, 50))
both("two-swaps-too-slow", None, *SWAP, battery=20, hours=(0, 49.99))
# Two stops on the road take 48 + 20, two beside it 52 + 2.
QUEUE = [station("on", 12, rate=0, stop_time=10), station("off", 12, 5, rate=0, stop_time=1)]
both("quick-swap-off-the-road", (52, 1), [customer("A", 24)], QUEUE, battery=26, hours=(0, 60))
# Filling up at the plug takes 10 and a swap 5, but the 2 that are missing take 2.
RIVALS = [station("plug", 10), station("swap", 10, rate=0, stop_time=5)]
policies("swap-or-plug", (25, 1), (22, 1), [A10], RIVALS, battery=18, **TIME)
# Passing through S costs its stop time even if nothing is charged.
case(
    "stop-time-without-charging",
    (20, 1),
    [customer("A", window=(0, 10))],
    [station("S", rate=0, stop_time=9)],
    battery=99,
    recharge="partial",
    travel=arcs(DA=10, AD=10, DS=1, SA=1),
)
# Plugging in overlaps the wait and the service, which end at 17: 10 + 5 + 10 + 10.
PLUG = [customer("A", 10, service=3, window=(14, 14))], [charger("A", stop_time=5)]
both("plugs-in-while-waiting", (35, 1), *PLUG, battery=10, **TIME)
both("no-charge-no-stop-time", (20, 1), [A10], [charger("A", stop_time=50)], battery=20, **TIME)
# Plugging in must not delay the service, which has to start on arrival.
PROMPT = [customer("A", 10, service=20, window=(10, 10))], [charger("A", stop_time=5)]
both("plugs-in-during-service", (40, 1), *PROMPT, battery=10, **TIME)

# Charger types

SLOW = Charger("slow", time_per_energy=2, price=1)
FAST = Charger("fast", time_per_energy=0.5, price=3)


def hub(name, x=0, y=0):
    return Station(name, x, y, chargers=(SLOW, FAST))


def electric(capacity, **fields):
    """A vehicle whose only cost is energy."""
    return {"vehicle_types": [VehicleType(distance_cost=0, battery=Battery(capacity, **fields))]}


# Each stop takes 10 in 20 or 5 of time, for 10 or 30. The depot refills the last 10.
TWO_STOPS = [A], [hub("S"), hub("T")]
RING = {"travel": arcs(DS=10, SA=5, AT=5, TD=10), **electric(10), **ENERGY}
both("slow-is-enough", (30, 1), *TWO_STOPS, hours=(0, 70), **RING)
both("types-mixed-on-a-route", (50, 1), *TWO_STOPS, hours=(0, 55), **RING)
both("fast-at-every-stop", (70, 1), *TWO_STOPS, hours=(0, 54), **RING)
both("even-fast-is-too-slow", None, *TWO_STOPS, hours=(0, 39), **RING)
# Half of the 10 from each charger would fit in the 12.5 and cost 10 less.
ONE_STOP = {"hours": (0, 32.5), **electric(10), **ENERGY}
both("one-charger-a-visit", (40, 1), [A], [hub("S")], travel=arcs(DS=10, SA=5, AD=5), **ONE_STOP)
# Two stations on one spot do allow that, and so does a stop before or after the service.
TWIN_HUBS = [A], [hub("S"), hub("T")]
TWIN_ARCS = arcs(DS=10, ST=0, TA=5, AD=5)
policies("twin-stations-mix-types", (40, 1), (30, 1), *TWIN_HUBS, travel=TWIN_ARCS, **ONE_STOP)
AT_A = [Station("at-A", at="A", chargers=(SLOW, FAST))]
policies("service-parts-two-visits", (40, 1), (30, 1), [A10], AT_A, **ONE_STOP)
# Of the 10 that are missing, 4 fit in the time at the slow charger: 20 + 4 + 3 * 6.
policies(
    "cheap-here-fast-there",
    None,
    (42, 1),
    [A],
    [station("S", rate=2, price=1), station("T", rate=0.5, price=3)],
    travel=arcs(DS=10, ST=5, TA=5, AD=10),
    hours=(0, 41),
    **electric(20),
    **ENERGY,
)
# D S T S A D. All 20 at S would take 200. Instead 1 at S takes 10, 20 at T no time, and the 1
# that the way back uses 10 more, so 42 of driving and 20 of charging.
LOOP = [A], [station("S", rate=10), station("T", rate=0)]
LOOP_ARCS = {"travel": arcs(DS=20, ST=1, TS=1, SA=10, AD=10), "battery": 20}
policies("loop-to-a-faster-station", None, (42, 1), *LOOP, hours=(0, 62), **LOOP_ARCS)
policies("loop-saves-time", (240, 1), (62, 1), *LOOP, **LOOP_ARCS, **TIME)
# Energy is free at T: 20 from the depot, and 1 at S before the loop and 1 after it, at 5 each.
EXPENSIVE_LOOP = [A], [station("S", price=5), station("T", price=0)]
LOOP_FOR_PRICE = {"travel": LOOP_ARCS["travel"], **electric(20), **ENERGY}
policies("loop-to-a-cheaper-station", (120, 1), (30, 1), *EXPENSIVE_LOOP, **LOOP_FOR_PRICE)
# D S T S U S A D. T is near but far to return from, and U is the opposite. S charges 2, 1 and 1;
# with either loop left out it would have to charge 12.
policies(
    "three-visits-in-one-gap",
    None,
    (64, 1),
    [A],
    [station("S", rate=10), station("T", rate=0), station("U", rate=0)],
    travel=arcs(DS=20, ST=2, TS=10, SU=11, US=1, SA=10, AD=10),
    battery=20,
    hours=(0, 104),
)
# No charge is needed, but a stop at S on the way home replaces 15 of the depot's by free energy.
FREE = [station("S", 5, price=0)]
both("station-cheaper-than-the-depot", (5, 1), [A10], FREE, **electric(30), **ENERGY)
# The detour to a free station at the depot leaves nothing to pay, and earns nothing either.
HOME = [station("S", price=0)]
both("surplus-earns-nothing", (0, 1), [A10], HOME, **electric(40, initial=20), **ENERGY)
# Filling up at A buys 35 and brings 30 home, where only 15 were taken.
PART = [A10], [charger("A")]
policies("surplus-is-paid-for", (35, 1), (20, 1), *PART, **electric(40, initial=15), **ENERGY)
both("distance-ignores-prices", (20, 1), [A10], AT_A, battery=10, energy_price=7)
both(
    "diesel-buys-no-energy",
    (20, 1),
    [A10],
    vehicle_types=[VehicleType()],
    **ENERGY,
)
both(
    "energy-is-weighted-by-day",
    (50, 1),
    [A10],
    scenarios=[day("mon", "A", weight=2), day("tue", "A", weight=0.5)],
    **electric(20),
    **ENERGY,
)
# One vehicle must open the station at the depot for 100; two would cost 40 in all.
EXPENSIVE_SITE = [A10, B10_WEST], [station("S", opening_cost=100)]
both("fleet-before-cost", (140, 1), *EXPENSIVE_SITE, battery=20, objective="vehicles-cost")

# Total time

LATE = [customer("A", 10, service=5, window=(50, 60))]
case("clock-starts-at-the-opening", (45, 1), LATE, hours=(20, 100), **TIME)
# A then B is the short way round, 3, but waits for A until 20; B then A is home at 21.
case(
    "longer-is-sooner",
    (21, 1),
    [customer("A", window=(20, 30)), customer("B")],
    travel=arcs(DA=1, AB=1, BD=1, DB=5, BA=5, AD=1),
    **TIME,
)
# One vehicle charges 20 at the depot; two would be out for only 40 in all.
both("fleet-before-time", (60, 1), [A10, B10_WEST], [station("S")], battery=20, **TIME)
# Charging the 10 that are missing fits in the wait; filling up on the way out does too.
WAIT = [customer("A", 20, window=(30, 40))], [station("S", 10)]
policies("waiting-time-charges", (50, 1), (50, 1), *WAIT, battery=30, **TIME)
policies("time-counts-only-the-top-up", (50, 1), (42, 1), [A20], WAIT[1], battery=38, **TIME)
case(
    "time-is-weighted-by-day",
    (50, 1),
    [A10],
    scenarios=[day("mon", "A", weight=2), day("tue", "A", weight=0.5), day("sun")],
    **TIME,
)
case("time-is-not-distance", (5, 1), [A10], travel=Travel(speed=4), **TIME)

# Reserve

both("arrives-with-the-reserve", (20, 1), [A10], battery=Battery(25, reserve=5))
both("reserve-holds-at-the-depot", None, [A10], battery=Battery(25, reserve=5.001))
both("reserve-holds-at-a-station", None, [A10], [charger("A")], battery=Battery(14, reserve=5))
EMPTY = Battery(25, initial=5, reserve=5)
both("starts-with-the-reserve", (40, 1), [A10], [station("S")], battery=EMPTY, **TIME)
both("battery-is-all-reserve", None, [A10], [station("S")], battery=Battery(25, reserve=25))
both("reserve-is-not-paid-for", (20, 1), [A10], **electric(30, reserve=10), **ENERGY)
