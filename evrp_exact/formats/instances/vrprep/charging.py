"""Montoya's batteries, and his charging functions as a rate and its taper."""

import math
from itertools import pairwise
from typing import NamedTuple

from evrp_exact.formats.instances.vrprep.figures import Figures
from evrp_exact.formats.text.lines import located, quoted
from evrp_exact.formats.text.xml_text import Element
from evrp_exact.problem import Battery, InputError, UnsupportedError
from evrp_exact.problem.places import Taper


class Curve(NamedTuple):
    time_per_energy: float
    taper: Taper


def battery_of(profile: Element, figures: Figures) -> tuple[Battery | None, dict[str, Curve]]:
    """The battery of a vehicle profile, and how it charges at each type of station."""
    custom = profile.optional("custom")
    if custom is None or not custom.optional("battery_capacity"):
        return None, {}
    capacity = figures.one(custom, "battery_capacity")
    curves = {}
    functions = custom.optional("charging_functions")
    for function in functions.all("function") if functions else ():
        kind = function.attribute("cs_type").lower()
        points = [
            (figures.one(point, "battery_level"), figures.one(point, "charging_time"))
            for point in function.all("breakpoint")
        ]
        with located(f"{function.place}: the charging function {quoted(kind)}"):
            if kind in curves:
                raise InputError("it is given twice")
            curves[kind] = _curve(sorted({(0.0, 0.0), *points}), capacity)
    return Battery(capacity, figures.one(custom, "consumption_rate")), curves


def _curve(points: list[tuple[float, float]], capacity: float) -> Curve:
    """From the times at which a charge from empty reaches each level."""
    if points[-1][0] < capacity or len(points) < 2:
        raise UnsupportedError(f"it ends at {points[-1][0]:g}, before the battery is full")
    rates: list[tuple[float, float]] = []
    for (level, time), (next_level, next_time) in pairwise(points):
        if next_level == level or next_time < time:
            raise InputError(f"levels and times must rise from 0, but do not at level {level:g}")
        rate = (next_time - time) / (next_level - level)
        if rates and (level >= capacity or math.isclose(rate, rates[-1][1], rel_tol=1e-12)):
            continue
        if rates and not 0 < rates[-1][1] < rate:
            raise UnsupportedError(
                f"charging must take time and only get slower, but does not at level {level:g}"
            )
        rates.append((level, rate))
    plain = rates[0][1]
    return Curve(plain, tuple((level / capacity, rate / plain) for level, rate in rates[1:]))
