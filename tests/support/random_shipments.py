"""Seeded instances with shipments.

They hold no combination that a solver refuses. Most are feasible, and their sizes suit the oracle.
"""

import math
from dataclasses import replace

from evrp_exact.problem import Order, Shipment
from support.random_rules import RuleDraw, with_even_prices

# How often each kind has each of FEATURES and EXTENSIONS in random_instances.py, and of RULES in
# random_rules.py.
CHANCES = {
    "shipments": (0, 0.65, 0, 0, 0, 0, 0),
    "shipments-matrix": (0, 0.65, 1, 0, 0, 0, 0.2),
    "shipments-fleet": (0, 0.65, 0.2, 0, 0.45, 0.45, 0.8),
    "shipments-shift": (0, 0.85, 0.25, 0, 0.1, 0.1, 0.3),
    "shipments-battery": (1, 0.85, 0.25, 0, 0, 0, 0.15),
    "shipments-battery-shift": (1, 0.9, 0.2, 0.15, 0.1, 0.05, 0.2),
    "shipments-location": (1, 0.9, 0.2, 0.85, 0.35, 0.25, 0.4),
}
EXTENSION_CHANCES = {
    kind: (0, 0.08, 0, 0.35, 0.25) if chances[0] else (0, 0, 0, 0, 0)
    for kind, chances in CHANCES.items()
}
RULE_CHANCES = {
    "shipments": (0, 0, 0, 0, 0, 0, 0),
    "shipments-matrix": (0, 0, 0.5, 0.2, 0.25, 0.2, 0),
    "shipments-fleet": (0, 0.7, 0.3, 0.15, 0, 0.15, 0),
    "shipments-shift": (1, 0.1, 0.3, 0, 0.2, 0.7, 0),
    "shipments-battery": (0, 0, 0, 0, 0, 0, 0),
    "shipments-battery-shift": (1, 0.1, 0.3, 0, 0, 0.5, 0),
    "shipments-location": (0.1, 0.45, 0.3, 0.1, 0, 0.1, 0),
}
SHIPMENT_KINDS = tuple(CHANCES)


class ShipmentDraw(RuleDraw):
    features, extensions, rules = CHANCES, EXTENSION_CHANCES, RULE_CHANCES

    def __init__(self, seed, kind, size):
        super().__init__(seed, kind, size)
        if size is None and self.has & {"candidates", "alternatives"}:
            self.size = self.pick(4, 4, 5)
        elif size is None:
            self.size = self.pick(4, 5, 5, 6) if "battery" in self.has else self.pick(5, 6, 6, 7)
        self.shipments, self.partner, self.longest_trip = [], {}, 0.0

    def instance(self):
        instance = super().instance()
        kinds = [with_even_prices(kind, instance) for kind in instance.vehicle_types]
        return replace(instance, vehicle_types=kinds, shipments=self.shipments)

    def customers(self):
        customers = super().customers()
        count = self.size // 2
        if count > 1 and self.size % 2 == 0 and ("carrier" in self.has or self.chance(0.25)):
            count -= 1
        if self.large:
            count = self.pick(count, 2 * count // 3)
        ends = self.rng.sample(range(self.size), 2 * count)
        for pair in zip(ends[::2], ends[1::2], strict=True):
            i, j = sorted(pair, key=lambda index: (customers[index].window or (0, 0))[1])
            customers[i], customers[j] = self.paired(customers[i], customers[j])
        # A trip with two stops takes longer.
        self.closes += 80
        return customers

    def paired(self, pickup, delivery):
        """The two as the ends of a new shipment, which a vehicle has the time to carry."""
        amount = 0 if self.chance(0.1) else self.number(15, 30)
        self.shipments.append(Shipment(pickup.id, delivery.id, amount))
        self.partner |= {pickup.id: delivery.id, delivery.id: pickup.id}
        out, home = (math.hypot(end.x, end.y) for end in (pickup, delivery))
        apart = math.dist((pickup.x, pickup.y), (delivery.x, delivery.y))
        self.longest_trip = max(self.longest_trip, out + apart + home)
        if delivery.window:
            ready = max(self.opens + 1.4 * out, (pickup.window or (0,))[0]) + pickup.service
            soonest = ready + 1.4 * apart + (25 if "battery" in self.has else 0)
            opens, closes = delivery.window
            closes = max(closes, self.number(soonest, soonest + 30))
            delivery = replace(delivery, window=(opens, closes))
        return [
            replace(end, demand=self.number(3, 12) if self.chance(0.35) else 0, carrier_cost=None)
            for end in (pickup, delivery)
        ]

    def order(self, customer):
        order = super().order(customer)
        if customer.id not in self.partner:
            return order
        window = order.window and customer.window and (order.window[0] / 2, self.closes)
        return replace(order, demand=order.demand and self.number(0, 12), window=window)

    def scenarios(self, customers):
        return [self.with_both_ends(scenario) for scenario in super().scenarios(customers)]

    def with_both_ends(self, scenario):
        listed = [order.id for order in scenario.customers]
        others = [self.partner.get(name, name) for name in listed]
        missing = [Order(name) for name in others if name not in listed]
        return replace(scenario, customers=[*scenario.customers, *missing])

    def vehicle_types(self):
        """Two shipments just about fit, or just about do not."""
        return [
            replace(kind, capacity=kind.capacity and self.number(36, 52))
            for kind in super().vehicle_types()
        ]

    def battery(self):
        battery = super().battery()
        # A shift leaves little room for detours to stations.
        more = 10 * battery.consumption if "shifts" in self.has else 0
        initial = battery.initial and battery.initial + more
        return replace(battery, capacity=battery.capacity + more, initial=initial)

    def depots(self, instance):
        # Both ends of a shipment draw on one depot.
        return [
            replace(depot, capacity=depot.capacity and depot.capacity + 5)
            for depot in super().depots(instance)
        ]

    def on_shift(self, kind, instance):
        """The limits grow by what a shipment's trip is longer than one to a single customer."""
        kind = super().on_shift(kind, instance)
        farthest = max((math.hypot(c.x, c.y) for c in instance.customers), default=0)
        trip = max(self.longest_trip, 2 * farthest)
        extra = (trip - 2 * farthest) * (1.2 if kind.battery else 1)
        longer = self.number(extra + 5, extra + 30)
        window = kind.window
        if window and window[1] is not None:
            window = window[0], window[1] + longer
        return replace(
            kind,
            window=window,
            max_duration=kind.max_duration and kind.max_duration + longer,
            max_distance=self.number(1.05 * trip, 1.2 * trip) if self.chance(0.7) else None,
        )
