"""The map and the vehicle behind the generated instances, in km, minutes, kWh and kg."""

import math
from random import Random

from evrp_exact.problem import Battery, Window

Point = tuple[float, float]

DEPOT: Point = (0.0, 0.0)
RADIUS = 60.0
DAY = 540.0
SPEED = 0.8
BATTERY = Battery(capacity=70.0, consumption=0.76)
TIME_PER_ENERGY = 0.6
RANGE = BATTERY.capacity / BATTERY.consumption

# Turning by this angle again and again spreads any number of points evenly round a circle.
GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


class Region:
    """A disc round the depot, with sites for stations. The first site is the depot's.

    Every site is within one charge of the depot, and every customer within half a charge of a
    site. So each customer can be served by way of its nearest site, there and back. A region
    without sites is for vehicles without a battery.
    """

    def __init__(self, sites: int, rng: Random) -> None:
        self._rng = rng
        turn = rng.uniform(0, math.tau)
        self.sites = [DEPOT][:sites]
        self.sites += [self._point(turn + k * GOLDEN_ANGLE, inner=0.4) for k in range(1, sites)]

    def customer_point(self) -> Point:
        while True:
            point = self._point(self._rng.uniform(0, math.tau), inner=0.0)
            if not self.sites or math.dist(point, self._base(point)) <= RANGE / 2:
                return point

    def depot_points(self, count: int) -> list[Point]:
        """One in each of as many equal sectors, so that each is the nearest for some customers."""
        turn = self._rng.uniform(0, math.tau)
        angles = (turn + math.tau * k / count for k in range(count))
        return [self._point(angle, inner=0.3, outer=0.7) for angle in angles]

    def safe_starts(self, point: Point, service: float) -> Window:
        """When service can start on that trip, which fills the battery at each stop."""
        base = self._base(point)
        far, near = math.dist(DEPOT, base), math.dist(base, point)
        drive = (far + near) / SPEED
        refill = 0.0 if base == DEPOT else TIME_PER_ENERGY * BATTERY.consumption
        return drive + refill * far, DAY - drive - refill * 2 * near - service

    def _base(self, point: Point) -> Point:
        """The last place to leave full on the way to `point`."""
        if not self.sites or math.dist(DEPOT, point) <= RANGE / 2:
            return DEPOT
        return min(self.sites, key=lambda site: math.dist(site, point))

    def _point(self, angle: float, inner: float, outer: float = 1.0) -> Point:
        """A point in this direction, uniform by area between these shares of the radius."""
        radius = RADIUS * math.sqrt(self._rng.uniform(inner**2, outer**2))
        return round(radius * math.cos(angle), 1), round(radius * math.sin(angle), 1)
