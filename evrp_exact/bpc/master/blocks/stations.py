"""Stations that are decisions: a binary variable for each, tied to routes by cuts/linking.py."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from evrp_exact.bpc.master.blocks.block import MasterBlock, Priority
from evrp_exact.bpc.master.rows import Row
from evrp_exact.network.fixed_costs import FixedCosts, Item
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, decisions_of


class Stations(MasterBlock):
    def __init__(self, network: Network, index: Mapping[Item, int], costs: FixedCosts) -> None:
        self._network = network
        self.variables = {item.number: v for item, v in index.items() if item.kind == "station"}
        self.upper = dict.fromkeys(self.variables.values(), 1)
        self._ruled_out = [s for s in self.variables if costs.limits.get(Item("station", s)) == 0]

    def rows(self) -> Iterator[Row]:
        if self._network.max_open < len(self.variables):
            yield Row(upper=self._network.max_open, variables=self._sum(self.variables))
        for site in self._network.sites:
            yield Row(upper=1, variables=self._sum(site))
        if self._ruled_out:
            yield self.closing(self._ruled_out)

    def branches(self) -> Iterator[tuple[Priority, Iterable[int]]]:
        yield "total", self.variables.values()
        yield from (("design", [variable]) for variable in self.variables.values())

    def allows(self, routes: Sequence[IndexedRoute]) -> bool:
        network = self._network
        used = decisions_of(network, routes)
        has_one_a_site = all(len(used.intersection(site)) <= 1 for site in network.sites)
        return has_one_a_site and len(used) <= network.max_open

    def closing(self, stations: Iterable[int]) -> Row:
        """The branch that closes these stations."""
        return Row(role="branch", upper=0, variables=self._sum(stations))

    def decided_by(self, rows: Iterable[Row]) -> list[int]:
        """The stations that branches open or close for certain."""
        decided: set[int] = set()
        for row in rows:
            if row.forbids or (row.role == "branch" and row.lower == len(row.variables)):
                decided.update(row.variables)
        return [station for station, variable in self.variables.items() if variable in decided]

    def _sum(self, stations: Iterable[int]) -> dict[int, float]:
        return {self.variables[station]: 1 for station in stations}
