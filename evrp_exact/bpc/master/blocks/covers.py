"""The cover cuts that the decomposition has found: rows on the stations and the fleet."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from evrp_exact.bpc.master.blocks.block import MasterBlock, Priority
from evrp_exact.bpc.master.rows import Row


class Cover(NamedTuple):
    """With at most so many vehicles, one of the stations must open."""

    vehicles: int
    stations: Sequence[int]


class Covers(MasterBlock):
    def __init__(
        self, covers: Sequence[Cover], fleet: Sequence[int], stations: Mapping[int, int], most: int
    ) -> None:
        self.upper = {}
        self._covers, self._stations, self._most = covers, stations, most
        self._fleet = dict.fromkeys(fleet, 1.0)

    def rows(self) -> Iterator[Row]:
        fewest = max((c.vehicles + 1 for c in self._covers if not c.stations), default=0)
        if fewest:
            yield Row(lower=fewest, variables=self._fleet)
        for vehicles, stations in self._covers:
            variables = [self._stations[station] for station in stations]
            if vehicles >= self._most and stations:
                yield Row(lower=1, variables=dict.fromkeys(variables, 1.0))
            elif vehicles >= fewest:
                # One station makes up for all the vehicles that the fleet can be short of.
                opened = dict.fromkeys(variables, float(vehicles + 1 - fewest))
                yield Row(lower=vehicles + 1, variables=self._fleet | opened)

    def branches(self) -> Iterator[tuple[Priority, list[int]]]:
        return iter(())
