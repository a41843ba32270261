"""The common carrier: a binary variable for each order that it may take, in that order's row."""

from collections.abc import Iterator, Mapping

from evrp_exact.bpc.master.blocks.block import MasterBlock, Priority
from evrp_exact.network.fixed_costs import Item
from evrp_exact.network.network import Network


class Carrier(MasterBlock):
    def __init__(self, network: Network, index: Mapping[Item, int]) -> None:
        self.variables: list[dict[int, int]] = [{} for _ in network.days]  # by day and customer
        for item, variable in index.items():
            if item.kind == "carrier":
                self.variables[item.day][item.number] = variable
        self.upper = {variable: 1 for day in self.variables for variable in day.values()}

    def branches(self) -> Iterator[tuple[Priority, list[int]]]:
        yield from (("total", list(day.values())) for day in self.variables)
        yield from (("routing", [variable]) for variable in self.upper)

    def terms(self, day: int, coefficients: Mapping[int, float]) -> dict[int, float]:
        """Coefficients by customer, moved to the variables of those that have one."""
        variables = self.variables[day]
        return {variables[c]: value for c, value in coefficients.items() if c in variables}
