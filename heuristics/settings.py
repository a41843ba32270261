"""The switches of the search."""

from dataclasses import asdict, dataclass


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Every operator is on by default. docs/heuristic.md says what each does."""

    string_removal: bool = True
    shipment_removal: bool = True
    tail_exchange: bool = True
    type_change: bool = True

    sorted_insertion: bool = True
    blinks: bool = True
    sequence_insertion: bool = True
    carrier_noise: bool = True
    resizing: bool = True

    station_opening: bool = True
    station_closing: bool = True
    station_swap: bool = True
    fleet_change: bool = True

    adaptive_weights: bool = True
    annealing: bool = True
    missing_penalty: bool = True
    overload_penalty: bool = True
    local_search: bool = True
    fleet_reduction: bool = True
    station_reduction: bool = True
    depot_choice: bool = True
    exact_placement: bool = True
    set_partitioning: bool = True

    @property
    def enabled(self) -> list[str]:
        return [name for name, is_on in asdict(self).items() if is_on]
