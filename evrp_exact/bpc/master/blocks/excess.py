"""For each tier of huge fixed costs that is split off, the units paid beyond its least number."""

import math
from collections.abc import Iterator, Mapping

from evrp_exact.bpc.master.blocks.block import MasterBlock, Priority
from evrp_exact.bpc.master.rows import Row
from evrp_exact.network.fixed_costs import FixedCosts, Item


class Excess(MasterBlock):
    def __init__(self, index: Mapping[Item, int], costs: FixedCosts) -> None:
        self._index, self._costs = index, costs
        self.upper = {v: math.inf for item, v in index.items() if item.kind == "excess"}

    def rows(self) -> Iterator[Row]:
        for coefficients, total in self._costs.equations():
            variables = {self._index[item]: float(k) for item, k in coefficients.items()}
            yield Row(lower=total, upper=total, variables=variables)

    def branches(self) -> Iterator[tuple[Priority, list[int]]]:
        return (("total", [variable]) for variable in self.upper)
