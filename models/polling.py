"""Lets long loops end with the budget."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from evrp_exact.runtime.budget import Budget

Item = TypeVar("Item")


def polling(items: Iterable[Item], budget: Budget) -> Iterator[Item]:
    for item in items:
        budget.check()
        yield item
