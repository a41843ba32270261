"""Lifts a cut to a larger design for which it still holds, so that it cuts off many more."""

import logging

from evrp_exact.bpc.benders.day import Day
from evrp_exact.bpc.benders.master import Design, Master
from evrp_exact.bpc.benders.witness import Witness
from evrp_exact.runtime.budget import Budget

logger = logging.getLogger(__name__)

SHORTFALL = 0.1
"""A design that lacks only this much of an order is not worth the search for a cut."""

_DAMAGE_PER_SEARCH = 0.1
_SLOW = 0.5  # seconds, each of which count as a further search


def add_lifted(master: Master, day: Day, design: Design, level: float, budget: Budget) -> Design:
    """The day is known not to beat the level under the design. Each cut is proved anew."""
    if not day.settings.lifting:
        return design
    larger = _with_more_stations(master, day, design, level, budget)
    larger = _with_more_vehicles(master, day, larger, level, budget)
    day.settings.uses["lifting"] += larger != design
    figures = day.number, larger.vehicles, len(master.largest.stations - larger.stations), level
    logger.debug("%.2fs day %d, %d vehicles, T=%d closed: %.3f", budget.elapsed, *figures)
    return larger


def _with_more_stations(
    master: Master, day: Day, design: Design, level: float, budget: Budget
) -> Design:
    """All open at first, and some close again for each witness that beats the level.

    The more time has gone, the more each closes, since a search is worth more than a few stations.
    """
    added, damage = master.largest.stations - design.stations, 0.0

    def needs_more(witness: Witness) -> bool:
        """Otherwise closing stations does not help, and the search must cut and branch."""
        return not witness.beats(level - day.slack, design)

    while added:
        trial, started = design.with_stations(added), budget.elapsed
        found = day.witness(trial, level, budget, shortfall=SHORTFALL, is_wanted=needs_more)
        if not isinstance(found, Witness):
            master.add(day.number, trial, found)
            return trial
        added = found.harmless(level - day.slack, design.stations, added, damage, budget)
        seconds = budget.elapsed - started
        damage += _DAMAGE_PER_SEARCH * (min(1.0, seconds / (day.seconds or 1)) + seconds / _SLOW)
    return design


def _with_more_vehicles(
    master: Master, day: Day, design: Design, level: float, budget: Budget
) -> Design:
    """Tries any number first, and then one more at a time."""
    most = master.largest.vehicles
    for vehicles in (most, *range(design.vehicles + 1, most)):
        if vehicles > design.vehicles:
            trial = Design(vehicles, design.stations)
            found = day.witness(trial, level, budget, shortfall=SHORTFALL)
            if not isinstance(found, Witness):
                master.add(day.number, design := trial, found)
            elif vehicles < most:
                break
    return design
