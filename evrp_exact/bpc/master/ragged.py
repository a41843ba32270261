"""Lists of lists as two arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from evrp_exact.network.arrays import Flags, Floats, Indices


@dataclass(frozen=True, eq=False)
class Ragged:
    offsets: Indices
    values: Indices

    @classmethod
    def of(cls, lists: Sequence[Sequence[int]]) -> "Ragged":
        lengths = np.array([len(values) for values in lists], dtype=np.int32)
        return cls(_offsets(lengths), np.fromiter(chain.from_iterable(lists), dtype=np.int32))

    @classmethod
    def joined(cls, parts: Sequence["Ragged"]) -> "Ragged":
        lengths = np.concatenate([part.lengths for part in parts])
        return cls(_offsets(lengths), np.concatenate([part.values for part in parts]))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int) -> list[int]:
        return list(self.values[self.offsets[index] : self.offsets[index + 1]].tolist())

    @cached_property
    def lengths(self) -> Indices:
        return self.offsets[1:] - self.offsets[:-1]

    @property
    def list_of_value(self) -> Indices:
        return np.repeat(np.arange(len(self), dtype=np.int32), self.lengths)

    def take(self, indices: Indices) -> "Ragged":
        lengths = self.lengths[indices]
        offsets = _offsets(lengths)
        shift = np.repeat(self.offsets[indices] - offsets[:-1], lengths)
        return Ragged(offsets, self.values[shift + np.arange(offsets[-1], dtype=np.int32)])

    def mapped(self, values: Indices, kept: Flags) -> "Ragged":
        """Replaces the values one for one, and leaves out those that are not kept."""
        return Ragged(_offsets(kept)[self.offsets], values[kept].astype(np.int32))

    def previous(self, entries: np.ndarray, *, at_start: int) -> np.ndarray:
        """Given an entry for each value, that of the value before it in its list."""
        shifted = np.roll(entries, 1)
        shifted[self.offsets[:-1][self.lengths > 0]] = at_start
        return shifted

    def sums(self, table: Floats) -> Floats:
        """The sum of `table[value]` over each list."""
        totals = np.bincount(self.list_of_value, table[self.values], minlength=len(self))
        return totals.astype(float, copy=False)


def _offsets(lengths: Indices | Flags) -> Indices:
    offsets = np.zeros(len(lengths) + 1, dtype=np.int32)
    np.cumsum(lengths, out=offsets[1:])
    return offsets
