"""Array types, by what they hold, and the two node numbers that have a meaning."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Flags = NDArray[np.bool_]

DEPOT = 0
"""A vehicle class numbers its own depot first. Then come all customers, and then all stations."""

NONE = -1
"""No customer, station or chain."""
