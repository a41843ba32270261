"""What the steps between customers cost, and the bound that they give at once."""

import math

import numpy as np

from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.network.arrays import DEPOT, Flags, Floats
from evrp_exact.network.blocks import row_blocks
from evrp_exact.runtime.budget import Budget


def step_costs(formulation: Formulation, budget: Budget | None = None) -> Floats:
    """By graph, tail and head; infinite where load or windows rule the step out.

    The formulation's network must have no batteries, so that a step is a single arc.
    """
    network, size = formulation.network, formulation.num_owners
    costs = np.full((len(network.classes), size, size), math.inf)
    for graph, vehicle in enumerate(network.classes):
        orders, weight = vehicle.orders, formulation.weight(graph)
        cost, time = vehicle.cost[:size, :size], vehicle.time[:size, :size]
        present = np.isin(np.arange(size), [DEPOT, *orders.customers])
        for rows in row_blocks(size, budget):
            arrival = (orders.opens + orders.service)[rows, None] + time[rows]
            usable: Flags = (
                (present[rows, None] & present)
                & (np.isfinite(arrival) & (arrival <= orders.closes))
                & (orders.demand[rows, None] + orders.demand <= vehicle.route_capacity)
            )
            np.multiply(weight, cost[rows], out=costs[graph, rows], where=usable)
        np.fill_diagonal(costs[graph], math.inf)
    return costs


def nearest_step_bound(formulation: Formulation, min_vehicles: int) -> float:
    """Each customer is left by some step, or outsourced. Takes no time."""
    costs = step_costs(formulation)
    terms = [formulation.variable_cost[formulation.fleet].min()] * min_vehicles
    for day, orders in enumerate(formulation.network.days):
        leaving = costs[list(formulation.network.classes_of(day))].min(axis=(0, 2))
        for customer in orders.customers.tolist():
            variable = formulation.outsourced.get((day, customer))
            is_offered = variable is not None and formulation.variable_upper[variable] > 0
            carrier = formulation.variable_cost[variable] if is_offered else math.inf
            terms.append(min(leaving[customer], carrier))
    return math.fsum(terms)
