"""Seeded instances with taper, energy by load and slope, and speeds by time of day.

They hold no combination that a solver refuses. Most are feasible, and their sizes suit the oracle.
"""

import math
from dataclasses import replace

from evrp_exact.problem import Period, Station
from support import random_instances, random_rules

# How often each kind has each of FEATURES and EXTENSIONS in random_instances.py, of RULES in
# random_rules.py, and of CURVES.
CHANCES = {
    "taper": (1, 0.6, 0.25, 0.25, 0.1, 0.05, 0.2),
    "taper-prices": (1, 0.95, 0.25, 0.15, 0.1, 0.05, 0.15),
    "load-energy": (1, 0.8, 0.3, 0.25, 0.12, 0.05, 0.65),
    "slopes": (1, 0.8, 1, 0.2, 0.12, 0.05, 0.3),
    "load-taper": (1, 0.65, 0.35, 0.2, 0.1, 0.05, 0.3),
    "periods": (0, 0.85, 0.5, 0, 0.12, 0.08, 0.35),
    "periods-full": (1, 0.9, 0.35, 0.2, 0.1, 0.05, 0.2),
    "periods-partial": (1, 0.95, 0.35, 0.2, 0.1, 0, 0.2),
    "rates-shift": (1, 0.95, 0.25, 0.15, 0.1, 0.05, 0.2),
    "curves-mixed": (1, 0.85, 0.55, 0.2, 0.15, 0.08, 0.3),
}
EXTENSION_CHANCES = {
    "taper": (0.1, 0, 0.6, 0.3, 0.3),
    "taper-prices": (0.1, 0, 0.75, 0.3, 0.2),
    "load-energy": (0.2, 0.05, 0.2, 0.25, 0.25),
    "slopes": (0.12, 0.05, 0.2, 0.25, 0.3),
    "load-taper": (0.15, 0, 0.45, 0.25, 0.25),
    "periods": (0.12, 0, 0, 0.3, 0),
    "periods-full": (0.1, 0.05, 0.7, 0.3, 0.2),
    "periods-partial": (0.1, 0.03, 0.4, 0.3, 0.2),
    "rates-shift": (0.12, 0.05, 1, 0.3, 0.2),
    "curves-mixed": (0.18, 0.03, 0.45, 0.3, 0.25),
}
RULE_CHANCES = dict.fromkeys(CHANCES, (0.3, 0.15, 0.2, 0.1, 0, 0.15, 0)) | {
    "load-energy": (0.3, 0.15, 0.2, 0.1, 0, 0.4, 0),
    "periods": (0.7, 0.15, 0.3, 0.2, 0, 0.2, 0),
    "rates-shift": (0.7, 0.1, 0.2, 0.1, 0, 0.45, 0),
}
# Without "prices", all energy costs what it does at the depot. A "wage" runs from the opening,
# unless there is a "free start".
CURVES = ("taper", "load energy", "slopes", "periods", "prices", "wage", "free start")
CURVE_CHANCES = {
    "taper": (1, 0, 0, 0, 0, 0.9, 0),
    "taper-prices": (1, 0, 0, 0, 1, 0.7, 0.7),
    "load-energy": (0, 1, 0, 0, 0.2, 0.5, 0.2),
    "slopes": (0, 0.5, 1, 0, 0.2, 0.4, 0.2),
    "load-taper": (1, 1, 0.4, 0, 0, 0.85, 0),
    "periods": (0, 0, 0, 1, 0, 0.6, 0.75),
    "periods-full": (0, 0, 0, 1, 0.8, 0.55, 0.6),
    "periods-partial": (0, 0, 0, 1, 0, 0, 0),
    "rates-shift": (0, 0, 0, 0, 0.75, 0.8, 0.55),
    "curves-mixed": (0.75, 0.45, 0.35, 0.65, 0.6, 0.55, 0.5),
}
CURVE_KINDS = tuple(CHANCES)

COSTS, DISTANCES = ("cost", "vehicles-cost"), ("distance", "vehicles-distance")
TIME, DRIVING = "vehicles-time", "vehicles-driving-time"
EVERY_OBJECTIVE = (*COSTS, *COSTS, *DISTANCES, TIME, DRIVING, DRIVING)
OBJECTIVES = {
    "taper": (*COSTS, *COSTS, *DISTANCES, TIME, TIME, TIME),
    "taper-prices": COSTS,
    "load-energy": (*COSTS, *COSTS, *DISTANCES, TIME),
    "slopes": (*COSTS, *COSTS, *DISTANCES, TIME),
    "load-taper": (*COSTS, *COSTS, *DISTANCES, TIME),
    "periods-partial": (*DISTANCES, TIME, TIME),
    "rates-shift": COSTS,
}
RECHARGE = {"periods-full": "full", "periods-partial": "partial"}


def random_instance(seed, kind, customers=None):
    """As in random_rules.py, for its kinds and these."""
    if kind not in CURVE_KINDS:
        return random_rules.random_instance(seed, kind, customers)
    return _CurveDraw(seed, kind, customers).instance()


class _CurveDraw(random_rules.RuleDraw):
    features, extensions, rules = CHANCES, EXTENSION_CHANCES, RULE_CHANCES

    def __init__(self, seed, kind, size):
        super().__init__(seed, kind, size)
        self.has |= self.some_of(CURVES, CURVE_CHANCES[kind])
        # The kinds before these have a choice of chargers with neither candidates nor load costs.
        self.has |= self.some_of(
            ["choice"], ["candidates" in self.has and EXTENSION_CHANCES[kind][2]]
        )
        self.has |= self.some_of(["load"], ["choice" in self.has and RULE_CHANCES[kind][5]])
        if self.has & {"load", "load energy"} and "reloads" in self.has:
            self.has.discard("candidates")
        if "slopes" in self.has:
            self.has.add("matrix")
        if kind == "taper-prices" and "choice" not in self.has:
            self.has |= {"wage", "free start"}
        if kind == "rates-shift" and "load" not in self.has:
            self.has.add(self.pick("wage", "wage", "shifts"))
        # Times, charges and costs then all trade against each other, which slows the oracle.
        trades = self.has >= {"choice", "prices"} and kind in ("taper-prices", "curves-mixed")
        trades |= kind == "curves-mixed" and self.has >= {"periods", "wage", "load energy"}
        if size is None and trades:
            self.size = 3 if "windows" in self.has else 2
        elif size is None and "battery" in self.has:
            self.size = self.pick(3, 3, 4) if "choice" in self.has else self.pick(3, 4, 4)
        if self.has & {"slopes", "load energy"}:
            self.energy_price = self.pick(0, 0.5, 1) or self.energy_price
        self.heights = {}
        # The customers lie far out on one side, and hardly a route gets home without charging.
        self.remote = "battery" in self.has and not self.large and self.chance(0.8)

    def instance(self):
        instance = super().instance()
        kinds = [self.staffed(kind, instance) for kind in instance.vehicle_types]
        recharge = RECHARGE.get(self.kind) or self.pick("partial", "partial", instance.recharge)
        if self.kind in ("load-energy", "slopes"):
            recharge = self.pick("full", "partial")
        return replace(instance, vehicle_types=kinds, recharge=recharge)

    def fleet_limit(self):
        return max(1, round(self.size * self.rng.uniform(0.7, 1.1)))

    def objective(self):
        if "carrier" in self.has:
            return "cost"
        objective = self.pick(*OBJECTIVES.get(self.kind, EVERY_OBJECTIVE))
        # Without windows, a taper would have no bearing on a distance.
        is_idle = objective in DISTANCES and "taper" in self.has and "windows" not in self.has
        return TIME if is_idle else objective

    def point(self, nearest=0.0, farthest=1.0, angle=None):
        if self.remote and angle is None and nearest == 0 and farthest == 1:
            nearest, angle = 0.75, self.rng.uniform(-0.6, 0.6)
        return super().point(nearest, farthest, angle)

    def battery(self):
        battery = super().battery()
        if self.remote:
            spare = self.number(32, 42) * battery.consumption
            initial = battery.initial and battery.reserve + 0.8 * spare
            battery = replace(battery, capacity=battery.reserve + spare, initial=initial)
        if "load energy" not in self.has:
            return battery
        rate = battery.consumption * self.pick(0.005, 0.01, 0.01, 0.015)
        initial = battery.initial and battery.initial + 5
        return replace(
            battery, capacity=battery.capacity + 5, initial=initial, load_consumption=rate
        )

    def stations(self, customers):
        stations = random_instances.ExtendedDraw.stations(self, customers)
        if self.large:
            return stations
        # The oracle is slow where a route can go to and fro between many unequal chargers.
        stations = stations[: 2 if self.has >= {"periods", "load energy"} else 3]
        if self.remote and all(station.x in (None, 0) for station in stations):
            place = self.point(0.5, 0.8, self.rng.uniform(-0.3, 0.3))
            stations[:1] = [self.equipped(Station("S8", *place, time_per_energy=self.rate))]
        unequal = self.has >= {"choice", "prices"}
        return (
            stations[:2] if unequal and sum(len(s.all_chargers) for s in stations) > 3 else stations
        )

    def equipped(self, station):
        station = super().equipped(station)
        if station.chargers:
            return replace(station, chargers=[self.curved(one) for one in station.chargers])
        return self.curved(station)

    def curved(self, plug):
        """A charger, or a station that has just one."""
        if "prices" not in self.has:
            plug = replace(plug, price=None)
        if "taper" not in self.has or self.chance(0.12):
            return plug
        first = self.pick(0.125, 0.25, 0.25, 0.4, 0.5), self.pick(2, 2, 3)
        second = self.pick(0.6, 0.75, 0.85), self.pick(3, 4, 6.7)
        taper = self.pick([first], [second], *[[first, second]] * 4)
        # Quicker at first, so that a full battery takes about as long as it did.
        rate = plug.time_per_energy / 2 or self.pick(0, 0.25, 0.25, 0.25)
        return replace(plug, taper=taper, time_per_energy=rate)

    def facilities(self, stations):
        tapers = {station.id: station.taper for station in stations}
        return [
            replace(station, taper=tapers.get(station.site or station.id, ()))
            if station.time_per_energy is not None
            else station
            for station in super().facilities([replace(one, taper=()) for one in stations])
        ]

    def roads(self, places):
        travel = super().roads(places)
        if "slopes" in self.has:
            by_id = {place.id: place for place in places}
            heights = [self.height(by_id[name]) for name in travel.ids]
            per_load = "load energy" in self.has and self.chance(0.75)
            travel = replace(
                travel,
                energy=self.climbs(travel.distance, heights),
                energy_per_load=self.climbs(travel.distance, heights) if per_load else None,
            )
        if "periods" in self.has:
            travel = replace(travel, periods=self.periods(travel.distance))
        return travel

    def height(self, place):
        return self.heights.setdefault((place.x, place.y), self.number(0, 45))

    def climbs(self, distance, heights):
        """A descent gives back at most what the climb took, so that no cycle gains energy."""
        flat, regained = self.pick(0.25, 0.5, 0.6), self.pick(0.6, 0.8, 1)

        def energy(length, rise):
            return math.ceil(100 * (flat * length + max(rise, regained * rise))) / 100

        return [
            [
                None if d is None else energy(d, to - start)
                for d, to in zip(row, heights, strict=True)
            ]
            for row, start in zip(distance, heights, strict=True)
        ]

    def periods(self, distance):
        start, periods = self.pick(0, 0, self.opens + 30), []
        by_arc = distance and self.chance(0.5)
        speeds = [(0.5, 0.6, 0.8, 0.8), (1, 1.25, 1.6, 2, 2)]
        self.rng.shuffle(speeds)
        for number in range(self.pick(2, 3, 3, 4)):
            factors = speeds[number % 2]
            factor = self.pick(*factors)
            if by_arc and self.chance(0.8):
                factor = [[d if d is None else self.pick(*factors, 1) for d in r] for r in distance]
            periods.append(Period(start, factor))
            start = round(start + self.number(20, 90), 2)
        return periods

    def staffed(self, kind, instance):
        """The type with its wage, and without a limit on a duration that no solver treats."""
        if "choice" in self.has and "shifts" in self.has and self.chance(0.6):
            farthest = max((math.hypot(c.x, c.y) for c in instance.customers), default=0)
            kind = replace(kind, max_distance=self.number(2.3 * farthest, 3.2 * farthest))
        if "periods" in self.has and self.chance(0.5):
            kind = replace(kind, driving_cost=self.pick(0.5, 1, 2))
        timed = self.has & {"windows", "periods"}
        free = "free start" in self.has or not (timed or self.chance(0.5))
        if free and kind.battery and timed:
            kind = replace(kind, max_duration=None)
        return replace(
            kind,
            departure="any" if free else "opening",
            time_cost=self.pick(0.2, 0.5, 1, 1, 3) if "wage" in self.has else 0,
            unpaid_service=self.chance(0.3),
        )
