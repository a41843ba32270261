"""The rules beyond plain routing: which methods support them, and what each leaves true of routes.

A rule is refused by every method, and switches off every speed-up, until it is listed here.
"""

from collections.abc import Set
from enum import Enum, Flag, auto
from itertools import product
from typing import Literal, NamedTuple


class Rule(Enum):
    BATTERY = "a battery"
    RELOADING = "reloading"
    CANDIDATES = "candidate stations"
    CHARGER_RATES = "unequal charging rates"
    ENERGY_PRICES = "energy whose cost depends on where it is bought"
    TOTAL_TIME = "the objective 'vehicles-time'"
    DEPOTS = "several depots, or one with an opening_cost or a capacity"
    TIME_COST = "a time_cost"
    LOAD_COST = "a load_cost"
    MAX_DURATION = "a max_duration from a free departure"
    MAX_DISTANCE = "a max_distance"
    ALTERNATIVES = "alternative roads"
    TAPER = "a taper"
    LOAD_CONSUMPTION = "a load_consumption"
    SLOPES = "legs that give energy back"
    PERIODS = "periods"
    SHIPMENTS = "shipments"
    SPEEDS = "a drag_cost at a speed that can vary"
    CONSISTENCY = "consistency"
    ARRIVAL_SPREAD = "an arrival_spread"
    ROUTE_RULE = "a route_rule"


SHIFT_RULES = Rule.TIME_COST, Rule.LOAD_COST, Rule.MAX_DURATION, Rule.MAX_DISTANCE
CURVE_RULES = Rule.TAPER, Rule.LOAD_CONSUMPTION, Rule.SLOPES, Rule.PERIODS


class Property(Flag):
    """What a speed-up may require of a vehicle class."""

    NOTHING = 0
    TIME_BOUNDS = auto()
    """An arc takes at least its time; a vehicle may wait; earlier is always feasible."""
    CONSTANT_TIMES = auto()
    """An arc always takes its time, or a slower road's."""
    ENERGY_BOUNDS = auto()
    """An arc takes at least its energy, which is not negative."""
    CONSTANT_ENERGY = auto()
    """An arc always takes just that."""
    LOAD_BOUNDS = auto()
    """The sum of a route's demands is within the capacity."""
    ADDITIVE_LOAD = auto()
    """Any such sum fits."""
    ADDITIVE_COST = auto()
    """A route costs the sum of its arcs."""
    ARC_COST_BOUNDS = auto()
    """A route costs at least its arcs, and only gets easier without a battery and reloads."""
    BOUNDED_COST = auto()
    """The legs between two customers, and what each can cost, are bounded as in extremes.py."""
    CONSTANT_RATE = auto()
    """Energy takes the same time and money everywhere."""
    PLAIN_LIMITS = auto()
    """Windows, the load and the charge are all that limits a route."""
    INTERCHANGEABLE_STATIONS = auto()
    """A station that does not reload matters only through cost, time and energy."""
    INTERCHANGEABLE_ROUTES = auto()
    """In any plan, a route can give way to a cheaper one over the same customers and candidates."""
    SEPARABLE_CUSTOMERS = auto()
    """What is left of a route without some of its customers is a route, if it is feasible."""
    MODELLED = auto()
    """The route model alone says whether a route is allowed, and what it costs."""


_ALL = ~Property.NOTHING
_KEEPS = {
    Rule.BATTERY: _ALL,
    Rule.RELOADING: ~(Property.LOAD_BOUNDS | Property.ADDITIVE_LOAD),
    Rule.CANDIDATES: ~Property.INTERCHANGEABLE_STATIONS,
    Rule.CHARGER_RATES: ~Property.CONSTANT_RATE,
    Rule.ENERGY_PRICES: ~(Property.CONSTANT_RATE | Property.ADDITIVE_COST),
    Rule.TOTAL_TIME: ~Property.ADDITIVE_COST,
    Rule.DEPOTS: _ALL,
    Rule.TIME_COST: ~Property.ADDITIVE_COST,
    Rule.LOAD_COST: ~(Property.ADDITIVE_COST | Property.INTERCHANGEABLE_STATIONS),
    Rule.MAX_DURATION: ~Property.PLAIN_LIMITS,
    Rule.MAX_DISTANCE: ~(Property.PLAIN_LIMITS | Property.INTERCHANGEABLE_STATIONS),
    Rule.ALTERNATIVES: ~Property.ADDITIVE_COST,
    Rule.TAPER: ~Property.CONSTANT_RATE,
    Rule.LOAD_CONSUMPTION: ~(Property.CONSTANT_ENERGY | Property.ADDITIVE_COST),
    Rule.SLOPES: ~(Property.CONSTANT_ENERGY | Property.ENERGY_BOUNDS),
    Rule.PERIODS: ~(Property.CONSTANT_TIMES | Property.ADDITIVE_COST),
    Rule.SPEEDS: ~(Property.CONSTANT_TIMES | Property.ADDITIVE_COST),
    Rule.SHIPMENTS: ~(Property.ADDITIVE_LOAD | Property.SEPARABLE_CUSTOMERS),
    Rule.CONSISTENCY: ~(Property.INTERCHANGEABLE_ROUTES | Property.SEPARABLE_CUSTOMERS),
    Rule.ARRIVAL_SPREAD: _ALL,
    Rule.ROUTE_RULE: ~(Property.ADDITIVE_COST | Property.BOUNDED_COST | Property.MODELLED),
}


def properties_under(rules: Set[Rule]) -> Property:
    properties = _ALL
    for rule in rules:
        properties &= _KEEPS.get(rule, Property.NOTHING)
    return properties


class SpeedUp:
    """What the speed-ups of this package and of the MILP require. bpc's are in its settings."""

    STATION_CHAINS = (
        Property.CONSTANT_TIMES
        | Property.CONSTANT_ENERGY
        | Property.CONSTANT_RATE
        | Property.ADDITIVE_COST
        | Property.PLAIN_LIMITS
        | Property.INTERCHANGEABLE_STATIONS
    )
    WINDOW_FILTERS = Property.TIME_BOUNDS
    RANGE_FILTERS = Property.ENERGY_BOUNDS
    LOAD_FILTERS = Property.LOAD_BOUNDS
    HOST_FILTERS = Property.CONSTANT_TIMES | Property.CONSTANT_ENERGY | Property.CONSTANT_RATE
    ROUTING_RELAXATION = Property.ARC_COST_BOUNDS | Property.TIME_BOUNDS
    SET_TABLES = ROUTING_RELAXATION | Property.LOAD_BOUNDS | Property.MODELLED
    COST_CEILING = Property.BOUNDED_COST
    GRANULARITY = Property.ADDITIVE_COST

    # Of the MILP, which also uses the filters above, and LOAD_FILTERS for its capacity cuts.
    CHAIN_CONTRACTION = Property.CONSTANT_TIMES | Property.CONSTANT_ENERGY | Property.CONSTANT_RATE
    LOOP_EXCHANGES = Property.CONSTANT_TIMES | Property.CONSTANT_ENERGY
    TWO_PATH_SEARCH = Property.CONSTANT_TIMES | Property.CONSTANT_ENERGY | Property.CONSTANT_RATE


Method = Literal["bpc", "milp", "alns", "insert-stations"]


class Support(NamedTuple):
    refusal: str
    rules: Set[Rule]
    not_together: tuple[tuple[Rule, ...], ...] = ()  # in one vehicle class


_STATIONS = {Rule.BATTERY, Rule.RELOADING, Rule.CANDIDATES}
_CHARGING = {Rule.CHARGER_RATES, Rule.ENERGY_PRICES, Rule.TOTAL_TIME}
_EVERY = {*_STATIONS, *_CHARGING, *SHIFT_RULES, *CURVE_RULES}
_EVERY |= {Rule.DEPOTS, Rule.ALTERNATIVES, Rule.SHIPMENTS, Rule.SPEEDS}
# A label would have to tell time, charge and cost for each departure.
_NO_DEPARTURES = (
    *product((Rule.TAPER, Rule.LOAD_CONSUMPTION, Rule.SLOPES), (Rule.MAX_DURATION,)),
    (Rule.PERIODS, Rule.BATTERY, Rule.MAX_DURATION),
)
_NO_SHIPMENTS = tuple(
    product(
        (Rule.SHIPMENTS,),
        (Rule.RELOADING, Rule.CHARGER_RATES, Rule.ENERGY_PRICES, *CURVE_RULES, Rule.SPEEDS),
    )
)
_NO_MODEL = (
    *_NO_DEPARTURES,
    *_NO_SHIPMENTS,
    *product((Rule.CHARGER_RATES, Rule.ENERGY_PRICES), (Rule.MAX_DURATION,)),
    *product((Rule.BATTERY, Rule.RELOADING), (Rule.ALTERNATIVES,)),
    *product((Rule.SPEEDS,), (Rule.BATTERY, Rule.RELOADING, Rule.ALTERNATIVES, Rule.PERIODS)),
)
# A route may then come back to a station more often than linking rows allow for.
_REVISITS = product((Rule.RELOADING,), (Rule.CANDIDATES,), (Rule.LOAD_COST, Rule.LOAD_CONSUMPTION))
_CONSISTENT = {Rule.CONSISTENCY, Rule.ARRIVAL_SPREAD}
_NO_CLUSTERS = (
    *product((Rule.CONSISTENCY,), (Rule.BATTERY, Rule.RELOADING, Rule.ROUTE_RULE)),
    (Rule.ARRIVAL_SPREAD, Rule.PERIODS),
)
# A delay may keep a spread, but the MILP drops slow ways by stations and may overstate a period's.
_NO_DELAYS = (
    (Rule.CONSISTENCY, Rule.ARRIVAL_SPREAD, Rule.RELOADING),
    (Rule.ARRIVAL_SPREAD, Rule.PERIODS),
)

SUPPORT: dict[Method, Support] = {
    "bpc": Support(
        "branch-price-and-cut cannot treat",
        _EVERY | _CONSISTENT | {Rule.ROUTE_RULE},
        (*_NO_MODEL, *_REVISITS, *_NO_CLUSTERS),
    ),
    "milp": Support(
        "the compact model cannot treat",
        (_EVERY | _CONSISTENT) - {Rule.ALTERNATIVES, Rule.TAPER, Rule.SPEEDS},
        (*_NO_DEPARTURES, *_NO_SHIPMENTS, *_NO_DELAYS),
    ),
    "alns": Support(
        "the heuristic cannot treat",
        _EVERY | _CONSISTENT | {Rule.ROUTE_RULE},
        (*_NO_MODEL, *_NO_CLUSTERS),
    ),
    "insert-stations": Support(
        "the best stations cannot be placed exactly with",
        _EVERY - {Rule.ALTERNATIVES} | {Rule.ROUTE_RULE},
        _NO_MODEL,
    ),
}


def refusal(method: Method, rules: Set[Rule]) -> str | None:
    """Why the method cannot treat these rules exactly, if it cannot."""
    support = SUPPORT[method]
    causes = [(rule,) for rule in reversed(Rule) if rule not in support.rules]
    for cause in (*causes, *support.not_together):
        if rules >= set(cause):
            return f"{support.refusal} {' together with '.join(rule.value for rule in cause)}"
    return None
