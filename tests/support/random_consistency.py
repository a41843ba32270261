"""Seeded instances with consistency, on which its rules often bind.

They hold no battery, no reloading and no spread with periods. Their sizes suit the oracle.
"""

import math
from dataclasses import replace

from evrp_exact.problem import (
    Consistency,
    Customer,
    Depot,
    Instance,
    Order,
    Period,
    Scenario,
    Shipment,
    VehicleType,
)
from support.random_rules import RuleDraw
from support.random_speeds import SpeedDraw

# The chances that each kind has a spread, and any other feature.
CHANCES = {
    "plain": {},
    "spread": {"spread": 1},
    "spread-0": {"spread": 1, "punctual": 1, "windows": 0.4},
    "windows": {"spread": 0.7, "windows": 1},
    "types": {"spread": 0.5, "types": 1, "windows": 0.3},
    "duration": {"spread": 0.6, "duration": 1, "windows": 0.4},
    "free-departure": {"spread": 0.25, "duration": 0.7, "wage": 1, "windows": 1},
    "depots": {"spread": 0.5, "depots": 1, "types": 0.4, "windows": 0.4},
    "matrix": {"spread": 0.5, "matrix": 1, "tolls": 0.4, "duration": 0.3, "windows": 0.3},
    "fleet-first": {"spread": 0.5, "fleet first": 1, "types": 0.3, "windows": 0.5},
    "load": {"spread": 0.5, "load": 1, "types": 0.2, "windows": 0.2},
    "shipments": {"spread": 0.5, "shipments": 1, "load": 0.3, "windows": 0.3},
    "alternatives": {"alternatives": 1, "matrix": 1, "tolls": 1, "windows": 0.7, "duration": 0.4},
    "speeds": {"speeds": 1, "wage": 0.7, "windows": 1},
    "periods": {"periods": 1, "wage": 0.6, "windows": 0.8, "duration": 0.3},
    "disjoint-days": {"spread": 0.5, "disjoint": 1, "types": 0.3, "windows": 0.4},
    "empty-days": {"spread": 0.5, "empty": 1, "windows": 0.4},
    "tight": {"spread": 0.6, "tight": 1, "types": 0.3, "windows": 0.4},
    "unix": {"spread": 0.7, "unix": 1, "windows": 1, "duration": 0.4, "wage": 0.4},
    "combined": dict.fromkeys(("spread", "windows", "types", "depots", "duration", "wage"), 0.55)
    | dict.fromkeys(("matrix", "tolls", "own travel", "load", "shipments", "fleet first"), 0.3),
}
KINDS = tuple(CHANCES)
SPREAD_KINDS = tuple(kind for kind in KINDS if "spread" in CHANCES[kind])
UNIX_TIME = 1_700_000_000
SLOW_FEATURES = {"alternatives", "speeds", "periods", "depots"}


def random_instance(seed, kind, customers=None):
    """The same instance for the same arguments. Without `customers` it has 4 to 7."""
    return _ConsistencyDraw(seed, kind, customers).instance()


class _ConsistencyDraw(SpeedDraw):
    """It borrows places, windows, depots, roads and speeds from the other draws."""

    def __init__(self, seed, kind, size):
        super().__init__(f"{kind} {seed}", "speeds", size)
        self.name = f"consistency-{kind}-{seed}"
        self.has = self.some_of(CHANCES[kind], CHANCES[kind].values())
        usual = self.pick(4, 5, 5) if self.has & SLOW_FEATURES else self.pick(5, 6, 6, 7)
        self.size = usual if size is None else size
        self.closes = self.opens + self.pick(260, 340)

    def instance(self):
        customers = [self.customer(number) for number in range(1, self.size + 1)]
        shipments = self.shipments(customers) if "shipments" in self.has else []
        timed = "windows" in self.has
        instance = Instance(
            name=self.name,
            depot=Depot("D", 0, 0, window=(self.opens, self.closes) if timed else None),
            customers=customers,
            shipments=shipments,
            scenarios=self.days(customers, shipments),
            objective=self.objective(),
        )
        depots = self.depots(instance) if "depots" in self.has else [instance.depot]
        places = [*depots, *customers]
        kinds = [self.vehicle_type(i, instance, depots, places) for i in range(self.type_count())]
        instance = replace(
            instance,
            **{"depot": None, "depots": depots} if "depots" in self.has else {},
            vehicle_types=kinds,
            travel=self.roads(places),
            consistency=Consistency(self.spread()),
            max_vehicles=self.max_vehicles(),
        )
        return _later(instance, UNIX_TIME) if "unix" in self.has else instance

    def spread(self):
        if "spread" not in self.has:
            return None
        return 0 if "punctual" in self.has else self.pick(5, 10, self.number(3, 40))

    def objective(self):
        if "fleet first" in self.has:
            return "vehicles-" + self.pick("distance", "cost", "time", "driving-time")
        if self.has & {"types", "wage", "load", "depots", "tolls", "speeds"}:
            return self.pick("cost", "cost", "cost", "vehicles-cost")
        return self.pick("cost", "cost", "distance")

    def max_vehicles(self):
        if "tight" in self.has:
            return max(1, round(self.size * self.rng.uniform(0.3, 0.5)))
        return self.fleet_limit() if self.chance(0.15) else None

    def customer(self, number):
        x, y = self.point()
        return Customer(
            f"C{number}",
            x,
            y,
            demand=self.demand(),
            service=self.pick(0, 5, 10, 15),
            window=self.window(x, y),
        )

    def window(self, x, y):
        """Wide enough for several orders, and late enough for a wait."""
        window = RuleDraw.window(self, x, y)
        if window is None or self.chance(0.15):
            return None
        return max(0, window[1] - self.pick(10, 40, 80, 120, 160)), window[1]

    def shipments(self, customers):
        """It takes some of the demand off their ends. The earlier to close is the pickup."""
        ends = self.rng.sample(range(self.size), 2 * min(self.pick(1, 2, 2), self.size // 2))
        shipments = []
        for pair in zip(ends[::2], ends[1::2], strict=True):
            i, j = sorted(pair, key=lambda index: (customers[index].window or (0, math.inf))[1])
            customers[i] = replace(customers[i], demand=0)
            customers[j] = replace(customers[j], demand=self.pick(0, 5), window=None)
            shipments.append(Shipment(customers[i].id, customers[j].id, self.number(10, 30)))
        return shipments

    def days(self, customers, shipments):
        count = self.pick(2, 3, 3, 4)
        leader = {shipment.delivery: shipment.pickup for shipment in shipments}
        due = {customer.id: self.due_days(count) for customer in customers}
        if "empty" in self.has:
            count += 1
            due |= {c.id: [] for c in self.rng.sample(customers, min(self.pick(1, 2), self.size))}
        ends = {*leader, *leader.values()}
        days = [
            [
                Order(c.id) if c.id in ends else self.order(c)
                for c in customers
                if day in due[leader.get(c.id, c.id)]
            ]
            for day in range(count)
        ]
        self.rng.shuffle(days)
        weights = self.pick((1,), (1, 1, 1, 0.5, 0.2, 2, 0))
        return [Scenario(f"day{i}", o, weight=self.pick(*weights)) for i, o in enumerate(days, 1)]

    def due_days(self, count):
        if "disjoint" in self.has and self.chance(0.6):
            return [self.rng.randrange(count)]
        return [day for day in range(count) if self.chance(0.72)] or [self.rng.randrange(count)]

    def order(self, customer):
        return Order(
            customer.id,
            demand=self.demand() if self.chance(0.7) else None,
            service=self.pick(0, 5, 20) if self.chance(0.25) else None,
            window=self.shifted(customer.window) if customer.window and self.chance(0.2) else None,
        )

    def shifted(self, window):
        return max(0, window[0] - self.pick(0, 5, 20)), window[1] + self.pick(0, 10)

    def type_count(self):
        return self.pick(2, 2, 3) if "types" in self.has else 1

    def vehicle_type(self, index, instance, depots, places):
        counted = "types" in self.has and self.chance(0.8 if index else 0.4)
        roomy = 1.25 if "spread" in self.has else 1
        roomy *= 0.7 if "disjoint" in self.has else 1
        kind = VehicleType(
            f"type{index + 1}",
            count=(self.pick(0, 1, 1, 1, 2) if index else self.fleet_limit()) if counted else None,
            capacity=roomy * self.number(40, 65),
            fixed_cost=self.pick(0, self.number(5, 30), self.number(20, 80)),
            distance_cost=self.pick(1, 1, 0.5, 1.5),
        )
        kind = self.based(kind, depots, places)
        farthest = max((math.hypot(c.x, c.y) for c in instance.customers), default=0)
        if "load" in self.has and self.chance(0.7):
            kind = replace(kind, max_distance=self.number(2.6 * farthest, 3.8 * farthest))
        if "speeds" in self.has:
            kind = self.with_speeds(kind, instance)
        if "wage" in self.has:
            wage = self.pick(0.3, 1, 1, 2)
            kind = replace(kind, time_cost=wage, unpaid_service=self.chance(0.3))
        return self.with_duration(kind, instance, farthest) if "duration" in self.has else kind

    def with_duration(self, kind, instance, farthest):
        """From the opening, the limit must leave time to wait for the last window."""
        departure = self.pick("any", "any", "opening") if "wage" in self.has else "opening"
        least = 2.2 * farthest + 20
        if departure == "opening" or "spread" in self.has:
            opens = [c.window[0] - self.opens for c in instance.customers if c.window]
            least = max(least, max(opens, default=0) + 1.1 * farthest + 20)
        late = (self.opens + 10, None) if self.chance(0.25) else None
        longest = self.number(least, least + 50)
        return replace(kind, departure=departure, max_duration=longest, window=late)

    def roads(self, places):
        travel = super().roads(places)
        if "periods" not in self.has:
            return travel
        starts = sorted(self.rng.sample(range(0, 200, 10), self.pick(2, 3)))
        return replace(travel, periods=[Period(t, self.pick(0.6, 0.8, 1.5, 2)) for t in starts])

    def arc(self, origin, target, missing):
        """Far from metric, so that a customer may be reached only by way of another."""
        length = super().arc(origin, target, missing)
        return length and (3 * length if self.chance(0.15) else length)


def _later(instance, delay):
    """Every window of an instance with one depot, moved by the delay."""

    def moved(part):
        window = part.window and tuple(end + delay for end in part.window)
        return replace(part, window=window)

    return replace(
        instance,
        depot=moved(instance.depot),
        customers=list(map(moved, instance.customers)),
        vehicle_types=list(map(moved, instance.vehicle_types)),
        scenarios=[replace(s, customers=list(map(moved, s.customers))) for s in instance.scenarios],
    )
