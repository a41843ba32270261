"""The same driver, and about the same time, on all days."""

from dataclasses import dataclass

from evrp_exact.problem._checks import Fields


@dataclass(frozen=True)
class Consistency:
    """One vehicle serves a customer on all its days, which are the instance's scenarios.

    `arrival_spread` limits a customer's latest minus its earliest start of service. With one,
    vehicles leave at the opening, and idle only to wait for a window to open.
    """

    arrival_spread: float | None = None

    def __post_init__(self) -> None:
        Fields(self, "consistency").number("arrival_spread", optional=True)
