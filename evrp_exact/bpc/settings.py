"""The speed-ups of branch-price-and-cut. None of them changes an answer, only its cost."""

from collections import Counter
from dataclasses import dataclass, field, fields, replace
from math import inf
from typing import TypeVar

from evrp_exact.network.rules import Property, SpeedUp

_Value = TypeVar("_Value", bool, int, float)

# For what only orders the work, or only proposes routes and plans that are checked anyway.
_NOTHING = Property.NOTHING
_TIMES = Property.TIME_BOUNDS
_RELAXATION = SpeedUp.ROUTING_RELAXATION
_SEPARABLE = Property.SEPARABLE_CUSTOMERS


def _switch(on: _Value, *, off: _Value, requires: Property) -> _Value:
    return field(default=on, metadata={"off": off, "requires": requires})


def _flag(requires: Property) -> bool:
    return _switch(True, off=False, requires=requires)


@dataclass(frozen=True)
class Settings:
    """Each speed-up declares what it requires. docs/algorithms.md says what each does."""

    # Pricing.
    bidirectional: bool = _flag(_TIMES)
    num_buckets: int = _switch(48, off=1, requires=_NOTHING)
    vectorised: bool = _flag(_NOTHING)
    partial_dominance: bool = _flag(_TIMES)
    heuristic_pricing: bool = _flag(_NOTHING)
    min_work: int = _switch(200_000, off=0, requires=_NOTHING)
    patience: float = _switch(4.0, off=inf, requires=_NOTHING)
    thinned_arcs: float = _switch(200_000.0, off=inf, requires=_NOTHING)
    ng_size: int = _switch(8, off=1, requires=_NOTHING)
    # The gap then comes from the stations, and large ng-sets only multiply the labels at waypoints.
    ng_size_with_candidates: int = _switch(5, off=8, requires=_NOTHING)
    # Where time is the cost, cycles through the few forgotten customers multiply the labels.
    full_ng_with_curves: float = _switch(1.5, off=1.0, requires=_NOTHING)  # times `ng_size`
    dynamic_ng: bool = _flag(_NOTHING)
    lazy_load: bool = _flag(
        SpeedUp.LOAD_FILTERS | Property.ADDITIVE_LOAD | Property.CONSTANT_ENERGY
    )
    lazy_rule: bool = _flag(_NOTHING)
    repaired_columns: bool = _flag(_SEPARABLE)
    stopped_clock: bool = _flag(
        Property.CONSTANT_TIMES
        | Property.CONSTANT_ENERGY
        | Property.CONSTANT_RATE
        | Property.ADDITIVE_COST
        | Property.PLAIN_LIMITS
    )
    forgetful_paths: bool = _flag(_TIMES | Property.ADDITIVE_COST)
    completion_bounds: float = _switch(2000.0, off=inf, requires=_RELAXATION)  # from so many arcs
    box_stabilisation: float = _switch(12.0, off=inf, requires=_NOTHING)  # customers a route
    smoothing: float = _switch(0.8, off=0.0, requires=_NOTHING)
    columns_per_round: int = _switch(100, off=1, requires=_NOTHING)
    split_prices: bool = _flag(_NOTHING)  # the bound in the search for clusters

    # Cuts. Where load does not add up, a class has no route capacity, which leaves subtour cuts.
    capacity_cuts: bool = _flag(_NOTHING)
    depot_covers: bool = _flag(_NOTHING)
    rank1_rows: int = _switch(5, off=0, requires=_NOTHING)
    early_linking_rows: int = _switch(400, off=0, requires=_NOTHING)
    limited_memory: bool = _flag(_NOTHING)
    max_labels_with_cuts: int = _switch(300_000, off=2**30, requires=_NOTHING)

    # Reduced-cost arguments.
    route_limit: bool = _flag(_RELAXATION)
    fixing: bool = _flag(_TIMES)
    max_enumerated: int = _switch(150_000, off=0, requires=_TIMES | Property.INTERCHANGEABLE_ROUTES)
    tiny_days: bool = _flag(_TIMES | Property.INTERCHANGEABLE_ROUTES)
    granularity: bool = _flag(SpeedUp.GRANULARITY)

    # Decomposition over the fleet and the stations.
    decomposition: bool = _flag(
        Property.INTERCHANGEABLE_ROUTES | Property.BOUNDED_COST | Property.MODELLED | _SEPARABLE
    )
    joint_search: bool = _flag(_NOTHING)
    order_covers: bool = _flag(_SEPARABLE | _TIMES | Property.CONSTANT_ENERGY)
    region_covers: float = _switch(24.0, off=inf, requires=_NOTHING)  # from so many decisions
    lifting: bool = _flag(_NOTHING)
    heuristic_witnesses: float = _switch(0.05, off=inf, requires=_NOTHING)  # seconds of a search

    # Tree.
    strong_branching: bool = _flag(_NOTHING)
    stations_first: bool = _flag(_NOTHING)
    rounding: bool = _flag(_SEPARABLE)
    fallback_relaxations: bool = _flag(_RELAXATION)

    # How often each switch has acted, by name. Copies share it. What the kernels do is not counted.
    uses: Counter[str] = field(default_factory=Counter, compare=False, repr=False)

    def within(self, properties: Property) -> "Settings":
        """The same, less the speed-ups that require more than this."""
        switches = (switch for switch in fields(self) if switch.compare)
        unmet = (switch for switch in switches if switch.metadata["requires"] not in properties)
        return replace(self, **{switch.name: switch.metadata["off"] for switch in unmet})
