"""By how much a plan may exceed a limit. The validator and every solver ask here."""

import sys
from typing import NamedTuple

TOLERANCE = 1e-6
"""The figure that the rules state, for a capacity, a window's end and an empty battery."""

# Data with six decimals exceeds limits by just 1e-6, where the order of a sum would decide. So the
# threshold lies a little above that, between two numbers of ten decimals.
_THRESHOLD = TOLERANCE + 2**-34.5

# Solvers add up in another order than the validator. A stop costs each a few roundings.
NOISE_PER_STOP = 16 * sys.float_info.epsilon


class Tolerance(NamedTuple):
    """The thresholds of one instance. They are the same for all routes, as solvers need."""

    max_stops: int  # of a route, as far as rounding errors are allowed for
    longest_charge: float
    horizon: float = 0.0  # the last moment at which a window opens or closes

    def on_amount(self, capacity: float) -> float:
        """For the load or the charge of a vehicle with this capacity."""
        return _THRESHOLD + NOISE_PER_STOP * self.max_stops * capacity

    def on_time(self, closes: float) -> float:
        """For a window that closes at this time."""
        return self.on_amount(closes + self.longest_charge)

    def on_duration(self, limit: float) -> float:
        """A duration is a difference of two moments, and has the rounding errors of those."""
        return self.on_time(self.horizon + limit)
