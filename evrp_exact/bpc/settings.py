"""The switches of branch-price-and-cut. None of them changes an answer, only its cost."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    # Pricing.
    two_way: bool = True
    num_buckets: int = 48
    vectorised: bool = True
    heuristic_pricing: bool = True
    ng_size: int = 8
    dynamic_ng: bool = True
    lazy_load: bool = True  # where windows bind, pricing ignores load until the LP overloads
    forgetful_paths: bool = True
    scouted_arcs: float = 2000  # with more arcs, labeling without the battery first gives bounds
    anchored_length: float = 12  # with more customers a route, duals are held near an estimate
    smoothing: float = 0.8
    columns_per_round: int = 100

    # Cuts.
    capacity_cuts: bool = True
    rank1_rows: int = 5  # 0 for no rank-1 cuts, 3 for subset-row cuts only
    limited_memory: bool = True
    most_labels_with_cuts: int = 300_000  # beyond it, the last round of cuts is taken back

    # Reduced-cost arguments.
    fixing: bool = True
    most_enumerated: int = 150_000  # 0 for no enumeration; it needs fixing too
    granularity: bool = True  # uses that all costs are multiples of one step, where they are

    # Tree.
    strong_branching: bool = True
    ladder: bool = True  # cheap relaxations first, for a bound at any time
