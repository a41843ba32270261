"""The findings that take no search, so that even the shortest run has a bound."""

from contextlib import suppress

import numpy as np

from evrp_exact.bpc.bounds.arc_costs import cheapest_arc_bound
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.network.fleet_bound import min_vehicles
from evrp_exact.network.network import Network
from evrp_exact.network.relaxations import without_batteries
from evrp_exact.network.route import to_solution
from evrp_exact.network.rules import SpeedUp
from evrp_exact.runtime.budget import Budget, OutOfBudget
from evrp_exact.runtime.ledger import Ledger

# Thousands of locations make even these slow, and the search for plans needs its time too.
_MAX_OF_THE_TIME = 0.2


def prove_at_once(network: Network, ledger: Ledger, budget: Budget | None = None) -> None:
    orders = np.concatenate([orders.customers for orders in network.days])
    if np.isfinite(network.carrier_cost[orders]).all():
        ledger.offer(to_solution(network, []))
    fleet = min_vehicles(network, budget)
    ledger.prove_fleet(fleet)
    if fleet > network.max_vehicles:
        ledger.prove_infeasible()
        return
    if not network.allows(SpeedUp.ROUTING_RELAXATION):
        return
    share = budget and budget.within(_MAX_OF_THE_TIME * budget.remaining)
    with suppress(OutOfBudget):
        formulation = Formulation(without_batteries(network, share))
        ledger.prove_bound(cheapest_arc_bound(formulation, fleet) / formulation.scale)
