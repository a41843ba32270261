"""The limits of one run."""

import copy
import math
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

import numpy as np

from evrp_exact.problem import StopReason

Item = TypeVar("Item")


class OutOfBudget(Exception):
    """Unwinds a search whose budget has ended. What it found is in the ledger."""


class Budget:
    """One deadline, one memory limit and one stop flag, which the kernels poll too."""

    def __init__(
        self,
        seconds: float = math.inf,
        memory_bytes: float = math.inf,
        threads: int = 1,
        seed: int = 0,
    ) -> None:
        self.started = time.monotonic()
        self.deadline = self.started + seconds
        self.memory_bytes = memory_bytes
        self.threads = threads
        self.seed = seed
        self.flag = np.zeros(1, dtype=np.uint8)
        self._reasons: list[StopReason] = []

    def within(self, seconds: float) -> "Budget":
        """A share of this budget, which ends after `seconds` or when this one does."""
        share = copy.copy(self)
        share.deadline = min(self.deadline, time.monotonic() + seconds)
        return share

    def end(self) -> None:
        """Ends this share alone."""
        self.deadline = -math.inf

    def stop(self, reason: StopReason) -> None:
        """Ends the whole run, every share included."""
        self._reasons.append(reason)
        self.flag[0] = 1

    @property
    def stopped_by(self) -> StopReason | None:
        if self._reasons:
            return self._reasons[0]
        return "time_limit" if self.expired else None

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return 0.0 if self.flag[0] else max(0.0, self.deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    def check(self) -> None:
        if self.expired:
            raise OutOfBudget

    def polling(self, items: Iterable[Item]) -> Iterator[Item]:
        """The items, for a long loop that must end with the budget."""
        for item in items:
            self.check()
            yield item
