"""The findings that take no search, so that even the shortest run has a bound."""

from evrp_exact.bpc.formulation import Formulation
from evrp_exact.bpc.steps import nearest_step_bound
from evrp_exact.network.fleet_bound import least_vehicles
from evrp_exact.network.network import Network
from evrp_exact.network.relaxations import without_batteries
from evrp_exact.network.trip import to_solution
from evrp_exact.runtime.ledger import Ledger


def prove_at_once(network: Network, ledger: Ledger) -> None:
    fleet = least_vehicles(network)
    ledger.prove_fleet(fleet)
    if fleet > network.max_vehicles:
        ledger.prove_infeasible()
        return
    formulation = Formulation(without_batteries(network))
    ledger.prove_bound(nearest_step_bound(formulation, fleet) / formulation.scale)
    if len(formulation.outsourced) == sum(len(orders.customers) for orders in network.days):
        ledger.offer(to_solution(network, []))
