"""Seeded instances with depots, shifts, roads and places on the globe.

They hold no combination that a solver refuses. Most are feasible, and their sizes suit the oracle.
"""

import math
from dataclasses import replace

from evrp_exact.problem import Alternative, Depot
from support import random_instances

# How often each kind has each of FEATURES and EXTENSIONS in random_instances.py, and of RULES.
CHANCES = {
    "shift": (0, 0.85, 0.25, 0, 0.1, 0.1, 0.5),
    "shift-battery": (1, 0.95, 0.2, 0.3, 0.1, 0.05, 0.3),
    "shift-reloading": (0.5, 0.85, 0.2, 0.35, 0.1, 0.05, 0.3),
    "depots": (0, 0.6, 0.2, 0, 0.2, 0.15, 0.6),
    "depots-battery": (1, 0.9, 0.2, 0.25, 0.15, 0.1, 0.35),
    "roads": (0, 0.8, 1, 0, 0.1, 0.1, 0.6),
    "tolls-battery": (1, 0.9, 1, 0.3, 0.1, 0.05, 0.35),
    "globe": (0.5, 0.8, 0, 0.2, 0.1, 0.1, 0.3),
    "combined": (0.6, 0.85, 0.5, 0.35, 0.4, 0.3, 0.55),
}
EXTENSION_CHANCES = {
    "shift": (0, 0, 0, 0, 0),
    "shift-battery": (0, 0.05, 0, 0.4, 0.2),
    "shift-reloading": (1, 0.05, 0, 0.3, 0.1),
    "depots": (0, 0, 0, 0, 0),
    "depots-battery": (0.1, 0.05, 0.35, 0.25, 0.15),
    "roads": (0, 0, 0, 0, 0),
    "tolls-battery": (0.1, 0.05, 0.2, 0.25, 0.15),
    "globe": (0.1, 0, 0, 0.2, 0.1),
    "combined": (0.25, 0.05, 0.25, 0.3, 0.2),
}
RULES = ("shifts", "depots", "tolls", "own travel", "alternatives", "load", "globe")
RULE_CHANCES = {
    "shift": (1, 0, 0, 0, 0, 0.15, 0),
    "shift-battery": (1, 0, 0, 0, 0, 0.15, 0),
    "shift-reloading": (1, 0, 0, 0, 0, 0.5, 0),
    "depots": (0, 1, 0, 0, 0, 0, 0),
    "depots-battery": (0, 1, 0, 0, 0, 0, 0),
    "roads": (0.25, 0, 0.85, 0.7, 0.6, 0.6, 0),
    "tolls-battery": (0.2, 0, 1, 0.5, 0, 0.4, 0),
    "globe": (0, 0.2, 0, 0.3, 0, 0, 1),
    "combined": (0.75, 0.65, 0.7, 0.4, 0.7, 0.4, 0.25),
}
RULE_KINDS = tuple(CHANCES)
KM_PER_DEGREE = 111.2


def random_instance(seed, kind, customers=None):
    """As in random_instances.py, for its kinds and these."""
    if kind not in RULE_KINDS:
        return random_instances.random_instance(seed, kind, customers)
    return RuleDraw(seed, kind, customers).instance()


def without_depot_capacities(instance):
    """They limit a plan, but a solver may use them on a single route too, unlike the oracle."""
    return replace(instance, depots=[replace(depot, capacity=None) for depot in instance.depots])


class RuleDraw(random_instances.ExtendedDraw):
    features, extensions, rules = CHANCES, EXTENSION_CHANCES, RULE_CHANCES

    def __init__(self, seed, kind, size):
        super().__init__(seed, kind, size)
        self.has |= self.some_of(RULES, self.rules[kind])
        has_stations = self.has & {"battery", "reloads"}
        if has_stations:
            self.has.discard("alternatives")
        if "choice" in self.has or {"reloads", "candidates"} <= self.has:
            self.has.discard("load")
        if size is None and "choice" in self.has:
            self.size = self.pick(2, 3, 3)
        elif size is None and has_stations:
            self.size = self.pick(3, 4) if self.has & {"reloads", "candidates"} else self.pick(4, 5)
        elif size is None:
            self.size = self.pick(4, 5) if "alternatives" in self.has else self.pick(4, 5, 5, 6)

    def instance(self):
        instance = super().instance()
        depots = self.depots(instance) if "depots" in self.has else [instance.depot]
        places = [*depots, *instance.customers, *(s for s in instance.stations if not s.at)]
        kinds = [self.based(kind, depots, places) for kind in instance.vehicle_types]
        where = {"depot": None, "depots": depots} if "depots" in self.has else {}
        instance = replace(instance, **where, vehicle_types=kinds, travel=self.roads(places))
        if "shifts" in self.has:
            kinds = [self.on_shift(kind, instance) for kind in kinds]
        if self.has & {"shifts", "load"} and "choice" not in self.has:
            kinds = [with_even_prices(kind, instance) for kind in kinds]
        instance = replace(instance, vehicle_types=kinds)
        return self.on_globe(instance) if "globe" in self.has else instance

    def objective(self):
        if "carrier" in self.has or self.chance(0.45):
            return "cost"
        return self.pick(*["vehicles-cost"] * 3, "vehicles-distance", "distance", "vehicles-time")

    def fleet_limit(self):
        return max(1, round(self.size * self.rng.uniform(0.6, 1)))

    def stations(self, customers):
        # The oracle is slow where a route can go to and fro between many unequal chargers.
        return super().stations(customers)[: 2 if "choice" in self.has and not self.large else None]

    def depots(self, instance):
        first = instance.depot
        depots = [first]
        for number in range(2, self.pick(3, 3, 4)):
            hours = self.opens + self.pick(0, 20, 40), self.closes - self.pick(0, 30, 60)
            window = hours if first.window and self.chance(0.7) else first.window
            price = self.pick(0, 0.25, 1) if "battery" in self.has else 0
            depots.append(Depot(f"D{number}", *self.point(0.4), window=window, energy_price=price))
        self.rng.shuffle(depots)
        busiest = max(sum(c.demand for c in day.customers) for day in instance.days)
        share, dear = busiest / len(depots), self.chance(0.2)
        for index, depot in enumerate(depots):
            cost = self.number(5_000, 40_000) if dear else self.cost(5, 60)
            depots[index] = replace(
                depot,
                opening_cost=cost if self.chance(0.65) else None,
                capacity=self.number(1.1 * share, 1.9 * share) if self.chance(0.6) else None,
            )
        return depots

    def based(self, kind, depots, places):
        """The type with its own depots, roads and costs of driving."""
        if len(depots) > 1 and self.chance(0.15 if kind.id == "type1" else 0.6):
            allowed = self.rng.sample(depots, len(depots) - 1)
            kind = replace(kind, depots=[depot.id for depot in allowed])
            if self.chance(0.5):
                # Its own matrices need not know the other depots.
                places = [place for place in places if place in allowed or place not in depots]
        return replace(
            kind,
            travel=self.roads(places) if "own travel" in self.has and self.chance(0.75) else None,
            load_cost=self.pick(0, 0.005, 0.02, 0.05, 0.1) if "load" in self.has else 0,
            driving_cost=self.pick(0, 0, 0.4, 1) if self.has & {"shifts", "tolls"} else 0,
        )

    def roads(self, places):
        places = list(places)
        travel = self.travel(places)
        if travel.ids is None:
            return travel
        count = self.pick(1, 1, 2) if "alternatives" in self.has else 0
        others = [self.alternative(places) for _ in range(count)]
        return replace(travel, cost=self.tolls(travel.distance), alternatives=others)

    def tolls(self, distance):
        if "tolls" not in self.has or self.chance(0.1):
            return None
        return [
            [d and self.pick(0, self.number(0, d), self.number(0, 20)) for d in row]
            for row in distance
        ]

    def alternative(self, places):
        missing = self.pick(0.1, 0.3, 0.6)
        distance = [[self.arc(a, b, missing) for b in places] for a in places]
        time = [[d and self.number(0.3 * d, 1.6 * d) for d in row] for row in distance]
        return Alternative(distance=distance, time=time, cost=self.tolls(distance))

    def on_shift(self, kind, instance):
        """The first type's limits just about let it serve each customer alone; others' may not."""
        orders = [c for day in instance.days for c in day.customers]
        speed = instance.travel_of(kind).speed
        stretch = 1.2 if "matrix" in self.has else 1.1 if kind.battery else 1
        away = [(c, stretch * math.hypot(c.x, c.y)) for c in orders]
        farthest = max((distance for _, distance in away), default=0)
        trip = 2 * farthest / speed + 15
        if kind.battery:
            trip += 0.3 * farthest * self.rate
        timed = [(c.window, distance / speed) for c, distance in away if c.window]
        start_by = min((window[1] - time for window, time in timed), default=self.opens + 60)
        busy_until = max((window[0] + 15 + time for window, time in timed), default=0)
        opens = max(0, min(start_by, self.opens + 120) - self.pick(0, 5, 10, 40))
        closes = max(busy_until, opens + trip) + self.number(0, 30)
        if kind.id != "type1" and self.chance(0.6):
            opens, closes = self.pick((opens + 60, closes + 60), (opens, (opens + closes) / 2 + 30))
        opens, closes = self.number(opens, opens), self.number(closes, closes)
        window = (opens, self.pick(closes, closes, None)) if self.chance(0.55) else None
        departure = self.pick("any", "any", "opening")
        if departure == "opening":
            trip = max(trip, busy_until - (opens if window else self.opens))
        kind = replace(
            kind,
            window=window,
            departure=departure,
            max_duration=self.number(trip, 1.25 * trip) if self.chance(0.7) else None,
            unpaid_service=self.chance(0.4),
        )
        if "choice" in self.has:
            return kind if departure == "opening" else replace(kind, max_duration=None)
        return replace(
            kind,
            max_distance=self.number(2.05 * farthest, 2.8 * farthest) if self.chance(0.5) else None,
            time_cost=self.pick(0, 0.2, 0.5, 1, 1, 3),
            distance_cost=0 if self.chance(0.15) else kind.distance_cost,
        )

    def on_globe(self, instance):
        """The same map in km, at times across the date line or far to the north."""
        lat = self.pick(0, 78, round(self.rng.uniform(-60, 60), 3))
        lon = self.pick(180, -179.95, 0, round(self.rng.uniform(-180, 180), 3))
        detour = 1 if "matrix" in self.has else self.pick(1, 1.2, 1.45)

        def moved(place):
            if place.x is None:
                return place
            north, east = (km / detour / KM_PER_DEGREE for km in (place.y, place.x))
            east = (lon + east / math.cos(math.radians(lat)) + 180) % 360 - 180
            return replace(place, x=None, y=None, lat=round(lat + north, 5), lon=round(east, 5))

        def winding(travel):
            return travel and replace(travel, detour=detour)

        parts = ("depots", "customers", "stations")
        return replace(
            instance,
            **{part: [moved(place) for place in getattr(instance, part)] for part in parts},
            depot=instance.depot and moved(instance.depot),
            travel=winding(instance.travel),
            vehicle_types=[replace(k, travel=winding(k.travel)) for k in instance.vehicle_types],
        )


def with_even_prices(kind, instance):
    """Full recharge after a part-charged start makes the cost depend on where energy is bought."""
    priced = any(depot.energy_price for depot in instance.all_depots)
    if kind.battery and priced and instance.recharge == "full":
        return replace(kind, battery=replace(kind.battery, initial=None))
    return kind
