"""Seeded instances with a range of speeds, or with drag.

They hold no combination that a solver refuses. Most are feasible, and their sizes suit the oracle.
"""

from dataclasses import replace

from support.random_rules import RuleDraw, with_even_prices

# How often each kind has each of FEATURES and EXTENSIONS in random_instances.py, and of RULES in
# random_rules.py.
CHANCES = {
    "speeds": (0, 0.85, 0, 0, 0, 0, 0),
    "speeds-free": (0, 0.9, 0.1, 0, 0, 0, 0.1),
    "speeds-no-wage": (0, 0.9, 0.1, 0, 0, 0, 0.1),
    "speeds-shift": (0, 0.85, 0.2, 0, 0.1, 0.1, 0.25),
    "speeds-matrix": (0, 0.85, 1, 0, 0, 0, 0.3),
    "speeds-fleet": (0, 0.9, 0.2, 0, 0.35, 0.35, 0.9),
    "drag": (0.5, 0.85, 0.85, 0.2, 0.1, 0.1, 0.4),
    "top-speed": (1, 0.95, 0.3, 0.2, 0.1, 0.05, 0.3),
}
EXTENSION_CHANCES = dict.fromkeys(CHANCES, (0, 0, 0, 0, 0)) | {
    "drag": (0.15, 0.05, 0.2, 0.25, 0.15),
    "top-speed": (0.1, 0.05, 0.2, 0.3, 0.2),
}
RULE_CHANCES = {
    "speeds": (0, 0, 0, 0, 0, 0.4, 0),
    "speeds-free": (0, 0, 0, 0, 0, 0.3, 0),
    "speeds-no-wage": (0, 0, 0, 0, 0, 0.3, 0),
    "speeds-shift": (1, 0.1, 0.3, 0, 0, 0.5, 0),
    "speeds-matrix": (0.2, 0, 0.85, 0.4, 0, 0.4, 0),
    "speeds-fleet": (0.25, 0.65, 0.3, 0.15, 0, 0.4, 0.1),
    "drag": (0.3, 0.15, 0.4, 0.3, 0.6, 0.3, 0),
    "top-speed": (0.4, 0.15, 0.3, 0.15, 0, 0.2, 0),
}
SPEED_KINDS = tuple(CHANCES)
# These leave no speed to choose, so their times are constant.
STEADY_KINDS = ("drag", "top-speed")
DEPARTURES = {"speeds": "opening", "speeds-free": "any"}


class SpeedDraw(RuleDraw):
    features, extensions, rules = CHANCES, EXTENSION_CHANCES, RULE_CHANCES

    def __init__(self, seed, kind, size):
        super().__init__(seed, kind, size)
        if size is None and kind not in STEADY_KINDS:
            self.size = self.pick(4, 5, 5, 6) if "windows" in self.has else self.pick(3, 4, 5)

    def instance(self):
        instance = super().instance()
        equip = {"drag": self.with_drag, "top-speed": self.at_top_speed}.get(self.kind)
        kinds = [(equip or self.with_speeds)(kind, instance) for kind in instance.vehicle_types]
        return replace(instance, vehicle_types=kinds)

    def objective(self):
        if "carrier" in self.has:
            return "cost"
        if self.kind == "top-speed":
            return self.pick(super().objective(), "vehicles-time", "vehicles-driving-time", "cost")
        return self.pick("cost", "cost", "vehicles-cost")

    def window(self, x, y):
        """Without a battery, more are narrow, so that they force a hurry or a wait."""
        window = super().window(x, y)
        if window and "battery" not in self.has and self.chance(0.3):
            return max(0, window[1] - self.pick(0, 5, 20)), window[1]
        return window

    def roads(self, places):
        travel = super().roads(places)
        others = [_without_instant_legs(road) for road in travel.alternatives]
        return replace(_without_instant_legs(travel), alternatives=others)

    def with_drag(self, kind, _instance):
        return replace(kind, drag_cost=self.pick(0.05, 0.15, 0.3, 0.6, 1))

    def at_top_speed(self, kind, instance):
        """It has no drag, or one speed only, or an objective that ignores the drag."""
        top = self.pick(1, 2) if self.whole else self.pick(0.9, 1.2, 1.6, 2)
        lowest = self.pick(0.5, 0.5, top)
        if lowest == top or not instance.has_costs:
            kind = self.with_drag(kind, instance)
        kind = replace(kind, speed_range=(lowest, top), driving_cost=self.pick(0, 0.4, 1))
        return with_even_prices(kind, instance)

    def with_speeds(self, kind, instance):
        if kind.id != "type1" and self.chance(0.25):
            return self.pick(kind, self.with_drag(kind, instance))
        speeds = self.pick(0.25, 0.5, 0.5, 0.8), self.pick(1, 1.25, 1.6, 2)
        wages = (0.15, 0.4, 1.2) if self.kind in DEPARTURES else (0, 0.15, 0.4, 1.2)
        kind = replace(
            self.with_drag(kind, instance),
            speed_range=speeds,
            distance_cost=self.pick(0, 0.2, 0.5, kind.distance_cost),
            driving_cost=self.pick(0, 0.1, 0.3, 1),
            time_cost=0 if self.kind == "speeds-no-wage" else self.pick(*wages),
            unpaid_service=self.chance(0.25),
        )
        if "shifts" in self.has:
            return kind
        return replace(kind, departure=DEPARTURES.get(self.kind) or self.pick("any", "opening"))


def _without_instant_legs(road):
    """With a drag_cost, a leg that has a length must take time."""
    if road.time is None:
        return road
    rows = zip(road.time, road.distance, strict=True)
    return replace(road, time=[[t or d for t, d in zip(*row, strict=True)] for row in rows])
