"""From the words of a plan to the ids of its instance."""

import re
import unicodedata
from collections import Counter
from functools import cached_property

from evrp_exact.problem import Instance, Station

_COUNT = re.compile(r"[0-9]{1,9}")
_SEPARATOR = re.compile(r"[,;\t|→]|-{1,3}>|(?<=\s)-(?=\s)")


class Names:
    """A word that fits no id stays as it is, for validation to report."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.depots = [depot.id for depot in instance.all_depots]
        spellings = Counter(map(_folded, instance.places))
        self._by_spelling = {_folded(f"{depot}_end"): depot for depot in self.depots} | {
            _folded(name): name for name in instance.places if spellings[_folded(name)] == 1
        }

    def stop(self, word: str) -> str:
        if word in self.instance.places:
            return word
        return self._by_spelling.get(_folded(word), word)

    def knows(self, word: str) -> bool:
        return self.stop(word) in self.instance.places

    def stops(self, text: str) -> tuple[str, ...]:
        """The stops in a line. Spaces part them too, except within an id of the instance."""
        words: list[str] = []
        for part in _SEPARATOR.split(text):
            piece = part.strip() if self.knows(part.strip()) else part.strip().strip("\"'[]")
            words += [piece] if self.knows(piece) else piece.split()
        return tuple(map(self.stop, words))

    def numbered(self, word: str) -> str:
        """CVRPLIB counts the customers from 1, and calls the depot 0.

        Where several depots have the lowest numbers, PyVRP counts all nodes from 0.
        """
        if not _COUNT.fullmatch(word):
            return self.stop(word)
        if int(word) < len(self._counted):
            return self._counted[int(word)]
        # The bare number might be the id of a place that it does not mean.
        is_station = isinstance(self.instance.places.get(word), Station)
        return word if is_station and word not in self._counted else f"#{word}"

    @cached_property
    def _counted(self) -> list[str]:
        customers = [customer.id for customer in self.instance.customers]
        if all(map(_COUNT.fullmatch, customers)):
            # Numbered rows mean the same in any order.
            customers.sort(key=int)
        counted = [*self.depots, *customers]
        if len(self.depots) > 1 and not _is_rising(counted):
            # As in Cordeau's files, the depots follow the customers, so 0 names none of them.
            counted = ["#0", *customers, *self.depots]
        # Stations whose numbers follow the last customer's, as in .evrp files, are counted on.
        while _COUNT.fullmatch(counted[-1]) and isinstance(
            station := self.instance.places.get(str(int(counted[-1]) + 1)), Station
        ):
            counted.append(station.id)
        return counted


def _is_rising(ids: list[str]) -> bool:
    return all(map(_COUNT.fullmatch, ids)) and ids == sorted(ids, key=int)


def _folded(word: str) -> str:
    return unicodedata.normalize("NFKC", word).strip().casefold()
