"""What the arcs between customer nodes cost, and the bounds that they give at once."""

import math

import numpy as np

from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.network.arrays import DEPOT, Flags, Floats
from evrp_exact.network.matrices import row_blocks
from evrp_exact.network.relaxations import without_batteries
from evrp_exact.runtime.budget import Budget

_SAFETY = 1e-9


def arc_costs(formulation: Formulation, budget: Budget | None = None) -> Floats:
    """By vehicle class, tail and head; infinite where load or windows rule the arc out.

    The formulation's network must have no batteries, so that no station lies on an arc.
    """
    network, size = formulation.network, formulation.num_customer_nodes
    costs = np.full((len(network.classes), size, size), math.inf)
    for k, vehicle in enumerate(network.classes):
        orders, weight = vehicle.orders, formulation.weight(k)
        cost, time = vehicle.cost[:size, :size], vehicle.time[:size, :size]
        present = np.isin(np.arange(size), [DEPOT, *orders.customers])
        for rows in row_blocks(size, budget):
            arrival = (orders.opens + orders.service)[rows, None] + time[rows]
            usable: Flags = (
                (present[rows, None] & present)
                & (np.isfinite(arrival) & (arrival <= orders.closes))
                & (orders.demand[rows, None] + orders.demand <= vehicle.route_capacity)
            )
            np.multiply(weight, cost[rows], out=costs[k, rows], where=usable)
        np.fill_diagonal(costs[k], math.inf)
    return costs


def cheapest_arc_bound(formulation: Formulation, min_vehicles: int) -> float:
    """Each customer is left by some arc, or outsourced. Takes no time."""
    costs = arc_costs(formulation)
    terms = [formulation.variable_cost[formulation.fleet.variables].min()] * min_vehicles
    for day, orders in enumerate(formulation.network.days):
        leaving = costs[list(formulation.classes_by_day[day])].min(axis=(0, 2))
        for customer in orders.customers.tolist():
            variable = formulation.carrier.variables[day].get(customer)
            is_offered = variable is not None and formulation.variable_upper[variable] > 0
            carrier = formulation.variable_cost[variable] if is_offered else math.inf
            terms.append(min(leaving[customer], carrier))
    return math.fsum(terms)


class RouteLimit:
    """How many routes a plan can afford. The Lagrangian bound pays for pricing's error on each.

    Each route takes a vehicle, and an arc from the depot to a customer of its own.
    """

    def __init__(self, formulation: Formulation) -> None:
        plain = Formulation(without_batteries(formulation.network), formulation.costs)
        from_depot, base = arc_costs(plain)[:, DEPOT], cheapest_arc_bound(plain, 0)
        vehicle = plain.variable_cost[plain.fleet.variables].min()
        rescaled = formulation.scale / plain.scale * (1 - _SAFETY)
        self._min_costs = []  # by day, of the plans with 1, 2, ... routes on it
        for classes in plain.classes_by_day:
            first_arcs = np.sort(from_depot[list(classes)].min(axis=0))
            self._min_costs.append(rescaled * (base + np.cumsum(vehicle + first_arcs)))

    def within(self, day: int, cost: float) -> int:
        """The most routes on this day of a plan that costs no more than this."""
        return int(np.searchsorted(self._min_costs[day], cost, side="right"))
