"""What the steps between customers cost, and the bound that they give at once."""

import math

import numpy as np

from evrp_exact.bpc.formulation import Formulation
from evrp_exact.network.arrays import Flags, Floats


def step_costs(formulation: Formulation) -> Floats:
    """By graph, tail and head; infinite where load or windows rule the step out.

    The formulation's network must have no batteries, so that a step is a single arc.
    """
    network, size = formulation.network, formulation.num_owners
    costs = np.full((len(formulation.graphs), size, size), math.inf)
    for graph, (day, vehicle) in enumerate(formulation.graphs):
        orders = network.days[day]
        present = np.isin(np.arange(size), [0, *orders.customers])
        arrival = (orders.opens + orders.service)[:, None] + network.time[:size, :size]
        usable: Flags = (
            (present[:, None] & present & ~np.eye(size, dtype=bool))
            & (np.isfinite(arrival) & (arrival <= orders.closes))
            & (orders.demand[:, None] + orders.demand <= network.vehicles[vehicle].capacity)
        )
        distance = network.distance[:size, :size][usable]
        costs[graph][usable] = formulation.distance_cost[graph] * distance
    return costs


def nearest_step_bound(formulation: Formulation, least_vehicles: int) -> float:
    """Each customer is left by some step, or outsourced. Takes no time."""
    costs = step_costs(formulation)
    terms = [formulation.variable_cost[formulation.fleet].min()] * least_vehicles
    for day, orders in enumerate(formulation.network.days):
        leaving = costs[list(formulation.graphs_of(day))].min(axis=(0, 2))
        for customer in orders.customers.tolist():
            variable = formulation.outsourced.get((day, customer))
            is_offered = variable is not None and formulation.variable_upper[variable] > 0
            carrier = formulation.variable_cost[variable] if is_offered else math.inf
            terms.append(min(leaving[customer], carrier))
    return math.fsum(terms)
