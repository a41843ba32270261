"""The fleet: a variable for each vehicle type, which covers its routes on every day."""

import math
from collections.abc import Iterator, Mapping, Sequence

from evrp_exact.bpc.master.blocks.block import MasterBlock, Priority
from evrp_exact.bpc.master.rows import Flow, Row
from evrp_exact.network.arrays import DEPOT
from evrp_exact.network.fixed_costs import Item
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, fleet_of

_SMALL_REMAINDER = 1e-3  # dividing by less would magnify rounding errors


class Fleet(MasterBlock):
    def __init__(self, network: Network, index: Mapping[Item, int], min_vehicles: int) -> None:
        self._network, self._min_vehicles = network, min_vehicles
        self.variables = [index[Item("vehicle", k)] for k in range(len(network.vehicle_types))]
        self._counts = [min(kind.count, network.max_vehicles) for kind in network.vehicle_types]
        self.upper = dict(zip(self.variables, self._counts, strict=True))

    def rows(self) -> Iterator[Row]:
        network = self._network
        routes = Flow.leaving(network.first_station, DEPOT)
        # With several days, a vehicle may be idle on some.
        lower = 0 if len(network.days) == 1 else -math.inf
        for day in range(len(network.days)):
            for kind, variable in enumerate(self.variables):
                classes = network.classes_with(day, vehicle_type=kind)
                yield Row(
                    lower=lower, upper=0, term=routes, classes=classes, variables={variable: -1}
                )
        total = dict.fromkeys(self.variables, 1)
        yield Row(lower=self._min_vehicles, upper=network.max_vehicles, variables=total)
        yield from self._capacity_rows()

    def _capacity_rows(self) -> Iterator[Row]:
        """The fleet holds the busiest day's demand: by mixed-integer rounding, in units of a type.

        With one capacity, `min_vehicles` says the same.
        """
        network, capacities = self._network, dict.fromkeys(self.variables, 0.0)
        demand = network.max_own_demand * (1 - 1e-12)  # less only weakens a row
        for vehicle in network.classes:
            variable = self.variables[vehicle.vehicle_type]
            capacities[variable] = max(capacities[variable], min(demand, vehicle.route_capacity))
        units = sorted(set(capacities.values()) - {0.0})
        for unit in units if len(units) > 1 else ():
            whole, remainder = divmod(demand, unit)
            if remainder > _SMALL_REMAINDER * unit:
                held = {
                    v: c // unit + min(1.0, c % unit / remainder) for v, c in capacities.items()
                }
                yield Row(lower=whole + 1, variables=held)

    def branches(self) -> Iterator[tuple[Priority, list[int]]]:
        yield "total", self.variables
        yield from (("total", [variable]) for variable in self.variables)

    def allows(self, routes: Sequence[IndexedRoute]) -> bool:
        fleet = fleet_of(self._network, routes)
        is_offered = all(size <= count for size, count in zip(fleet, self._counts, strict=True))
        return is_offered and sum(fleet) <= self._network.max_vehicles
