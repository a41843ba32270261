"""Seeded rules of the user's own, scaled to an instance. Most change its optimum."""

import math
import random
from hashlib import blake2b
from itertools import pairwise

FAMILIES = (
    "goods",
    "most-stops",
    "least-stops",
    "precedence",
    "hashed-costs",
    "hashed-bans",
    "last-stop",
    "type-and-day",
    "huge",
    "mixed",
)


def random_rule(seed, instance, family=None):
    """A pure function, of the families in turn unless one is named."""
    return _RuleDraw(seed, instance).rule(family or FAMILIES[seed % len(FAMILIES)])


def _share(*key):
    """A number in [0, 1) that depends on nothing but the key."""
    return int.from_bytes(blake2b(repr(key).encode(), digest_size=6).digest()) / 2**48


def _usual_leg(instance):
    """About what one leg adds to the objective."""
    kind, names = instance.vehicle_types[0], [customer.id for customer in instance.customers]
    legs = [leg for ends in pairwise(names) if (leg := instance.leg(*ends, kind))]
    distance, time = (sum(leg[i] for leg in legs) / max(len(legs), 1) for i in (0, 1))
    if not instance.has_costs:
        return (time if instance.objective.endswith("time") else distance) or 1.0
    return kind.distance_cost * distance + (kind.time_cost + kind.driving_cost) * time or 1.0


class _RuleDraw:
    def __init__(self, seed, instance):
        self.rng = random.Random(f"rule {seed} {instance.name}")
        self.salt = self.rng.random()
        self.names = [customer.id for customer in instance.customers]
        self.leg = _usual_leg(instance)
        # A shipment needs a route with two stops.
        self.shortest = 2 if instance.shipments else 1

    def rule(self, family):
        return getattr(self, family.replace("-", "_"))()

    def penalty(self):
        """A ban, or a surcharge that is at times worth paying."""
        return self.rng.choice([math.inf, math.inf, self.rng.uniform(0.2, 2) * self.leg])

    def goods(self):
        goods = {name: self.rng.choice(["food", "poison"] * 2 + [None]) for name in self.names}
        penalty = self.penalty()
        return lambda route, _kind, _day: (
            penalty if {"food", "poison"} <= {goods[name] for name in route} else 0
        )

    def most_stops(self):
        most, penalty = self.shortest + self.rng.choice([0, 1, 1]), self.penalty()
        return lambda route, _kind, _day: penalty * (len(route) - most) if len(route) > most else 0

    def least_stops(self):
        least = self.shortest + self.rng.choice([1, 2, 2, 3])
        # Few instances have a plan of long routes alone.
        penalty = min(self.penalty(), math.inf if least == 2 else 3 * self.leg)
        return lambda route, _kind, _day: (
            penalty * (least - len(route)) if len(route) < least else 0
        )

    def precedence(self):
        rank = {name: self.rng.randrange(4) for name in self.names}
        penalty = self.penalty()
        return lambda route, _kind, _day: sum(
            penalty for a, b in pairwise(route) if rank[a] > rank[b]
        )

    def hashed_costs(self):
        """Whole multiples of a step make ties, and routes that are free."""
        steps, top = self.rng.choice([3, 1000]), self.rng.choice([0.5, 2, 5]) * self.leg
        return lambda route, _kind, _day: int(steps * _share(self.salt, *route)) * top / steps

    def hashed_bans(self):
        banned = self.rng.choice([0.3, 0.5, 0.7])
        alone = self.rng.choice([0, 0.2, banned])
        return lambda route, _kind, _day: (
            math.inf
            if _share("ban", self.salt, *route) < (banned if len(route) > self.shortest else alone)
            else 0.0
        )

    def last_stop(self):
        """A further stop may take the surcharge away."""
        penalties = {name: self.penalty() for name in self.names if self.rng.random() < 0.4}
        return lambda route, _kind, _day: penalties.get(route[-1], 0)

    def type_and_day(self):
        def rule(route, kind, day):
            share = _share(self.salt, kind, day, *route)
            dear = _share(self.salt, kind, day)
            return math.inf if share < 0.25 else 4 * self.leg * dear * share

        return rule

    def huge(self):
        """Far above any other cost, and at times not to be avoided."""
        huge, dear = self.rng.choice([1e5, 1e6, 1e8]), self.rng.choice([0.4, 0.7])
        return lambda route, _kind, _day: huge * (_share("huge", self.salt, *route) < dear)

    def mixed(self):
        rules = [self.rule(family) for family in self.rng.sample(FAMILIES[:-1], 2)]
        return lambda *route: sum(rule(*route) for rule in rules)
