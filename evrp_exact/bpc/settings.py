"""The switches of branch-price-and-cut. None of them changes an answer, only its cost."""

from collections import Counter
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Settings:
    # Pricing.
    two_way: bool = True
    num_buckets: int = 48
    vectorised: bool = True
    heuristic_pricing: bool = True
    least_work: int = 200_000  # a pricer with less hands over to the next, as the LP takes longer
    patience: float = 4  # rounds in which a pricer's columns may leave the LP where it is
    thinned_arcs: float = 200_000  # with more arcs, the cheap pricers see only small detours
    ng_size: int = 8
    # The gap then comes from the stations, and large ng-sets only multiply the labels at waypoints.
    ng_size_with_candidates: int = 5
    dynamic_ng: bool = True
    lazy_load: bool = True  # where windows bind, pricing ignores load until the LP overloads
    stand_ins: bool = True  # routes that tighter pricing rules out stay, less their repeats
    stopped_clock: bool = True  # where nothing closes, labels do not differ in time
    forgetful_paths: bool = True
    scouted_arcs: float = 2000  # with more arcs, labeling without the battery first gives bounds
    anchored_length: float = 12  # with more customers a route, duals are held near an estimate
    smoothing: float = 0.8
    columns_per_round: int = 100

    # Cuts.
    capacity_cuts: bool = True
    rank1_rows: int = 5  # 0 for no rank-1 cuts, 3 for subset-row cuts only
    early_link_rows: int = 400  # up to this many rows, stations are linked during generation
    limited_memory: bool = True
    most_labels_with_cuts: int = 300_000  # beyond it, the last round of cuts is taken back

    # Reduced-cost arguments.
    route_limit: bool = True  # bounds count only as many routes as a better plan can afford
    fixing: bool = True
    most_enumerated: int = 150_000  # 0 for no enumeration; it needs fixing too
    tiny_days: bool = True  # days with few sets of customers are enumerated at any gap
    granularity: bool = True  # uses that all costs are multiples of one step, where they are

    # Tree.
    strong_branching: bool = True
    stations_first: bool = True  # no cuts on routes while part-open stations explain the gap
    sketches: bool = True  # the heuristic completes roundings of the LP
    ladder: bool = True  # cheap relaxations first, for a bound at any time

    # How often each switch has acted, by name. Copies share it. What the kernels do is not counted.
    uses: Counter[str] = field(default_factory=Counter, compare=False, repr=False)
