"""What a vehicle's speed adds to the cost of an arc. A pace is the time for a unit of distance."""

import math

import numpy as np

from evrp_exact.network.arrays import Floats
from evrp_exact.network.matrices import RoadMatrices
from evrp_exact.problem import VehicleType


def paces_of(kind: VehicleType) -> tuple[float, float]:
    """The least and the greatest, or zeros where the travel's times hold."""
    return (1 / kind.speed_range[1], 1 / kind.speed_range[0]) if kind.speed_range else (0.0, 0.0)


def least_rate(drag_cost: float, time_cost: float, paces: tuple[float, float]) -> float:
    """The cost of a unit of distance, for drag and time, at the best of the paces."""
    best = (2 * drag_cost / time_cost) ** (1 / 3) if time_cost else math.inf
    pace = min(max(best, paces[0]), paces[1])
    return float(drag_cost / pace / pace + time_cost * pace)


def drag(road: RoadMatrices) -> Floats:
    """Each arc's distance times the square of its speed, and 0 where it is missing."""
    moves = np.isfinite(road.time) & (road.time > 0)
    speed = np.divide(road.distance, road.time, out=np.zeros_like(road.time), where=moves)
    return np.asarray(np.where(moves, road.distance, 0.0) * speed**2)
