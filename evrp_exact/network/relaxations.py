"""Networks that are derived from an instance's own, for bounds."""

import math
from collections.abc import Callable, Set
from dataclasses import replace

import numpy as np

from evrp_exact.network.arrays import Floats
from evrp_exact.network.chargers import Facility, best_chargers
from evrp_exact.network.closure import shortest_paths
from evrp_exact.network.matrices import no_energy
from evrp_exact.network.network import Fleet, Network
from evrp_exact.network.rules import SpeedUp
from evrp_exact.network.vehicle_class import RATES, VehicleClass
from evrp_exact.runtime.budget import Budget

_NO_FACILITY = Facility((), 0.0, None)


def station_shortcuts(budget: Budget | None) -> Callable[[VehicleClass], VehicleClass]:
    """A function that gives each arc the least that any way through stations takes."""
    known: dict[int, tuple[Floats, Floats]] = {}  # classes share their matrices

    def shortened(vehicle: VehicleClass) -> VehicleClass:
        stations = range(vehicle.visits.first_station, vehicle.visits.num_nodes)
        if vehicle.is_metric or not (stations and vehicle.visits_stations):
            return vehicle

        def closure(matrix: Floats) -> Floats:
            if id(matrix) not in known:
                known[id(matrix)] = matrix, shortest_paths(matrix, stations, budget)
            return known[id(matrix)][1]

        has_energy = vehicle.has_battery and vehicle.allows(SpeedUp.RANGE_FILTERS)
        energy = closure(vehicle.energy) if has_energy else vehicle.energy
        matrices = {name: closure(getattr(vehicle, name)) for name in ("distance", "cost", "time")}
        return replace(vehicle, energy=energy, **matrices)  # type: ignore[arg-type]

    return shortened


def without_batteries(network: Network, budget: Budget | None = None) -> Network:
    """Plain routing, in which every plan, less its stations, is feasible and costs no more.

    That holds where the network allows SpeedUp.ROUTING_RELAXATION.
    """
    if network.is_consistent:
        network = replace(network, is_consistent=False, arrival_spread=math.inf)
    if all(vehicle.is_plain and not vehicle.surcharge for vehicle in network.classes):
        return network
    shortened = station_shortcuts(budget)

    def plain(vehicle: VehicleClass) -> VehicleClass:
        relaxed = shortened(vehicle)
        cost = relaxed.cost
        if vehicle.time_cost and not vehicle.unpaid_service:
            service = np.append(vehicle.orders.service, np.zeros(network.num_stations))
            cost = cost + vehicle.time_cost * service
        return replace(
            relaxed.with_defaults(),
            cost=cost,
            energy=no_energy(cost),
            capacity=math.inf if vehicle.has_reloads else vehicle.capacity,
            has_battery=False,
            battery_capacity=0.0,
            initial_charge=0.0,
            stations=(_NO_FACILITY,) * network.num_stations,
            has_candidates=False,
        )

    return replace(network.with_classes(plain), is_decision=network.is_decision & False, sites=())


def one_day(network: Network, day: int) -> Network:
    classes = tuple(replace(network.classes[k], day=0) for k in network.classes_of(day))
    return replace(network, days=(network.days[day],), classes=classes)


def with_design(network: Network, vehicles: int, stations: Set[int]) -> Network:
    """So many vehicles of the only type, and these of the decisions, stand ready for free."""
    is_closed = ~network.usable(stations)

    def built(vehicle: VehicleClass) -> VehicleClass:
        pairs = zip(vehicle.stations, is_closed.tolist(), strict=True)
        offered = tuple(_NO_FACILITY if closed else station for station, closed in pairs)
        return replace(vehicle, stations=offered, has_candidates=False)

    return replace(
        network.with_classes(built),
        vehicle_types=(Fleet(vehicles, 0.0),),
        max_vehicles=vehicles,
        is_decision=is_closed & False,
        sites=(),
    )


def counting_vehicles(network: Network) -> Network:
    """The same plans, each at a cost of its number of vehicles."""
    return replace(
        without_costs(network),
        vehicle_types=tuple(Fleet(kind.count, 1.0) for kind in network.vehicle_types),
        opening_cost=np.zeros(network.num_stations),
        depots=tuple(replace(depot, opening_cost=0.0) for depot in network.depots),
    )


def without_costs(network: Network) -> Network:
    """The same plans, but that routes and the carrier cost nothing."""
    carrier_cost = np.where(np.isinf(network.carrier_cost), math.inf, 0.0)
    return replace(without_running_costs(network), carrier_cost=carrier_cost)


def without_running_costs(network: Network) -> Network:
    """The same plans, each at the cost of its vehicles, stations, depots and carrier."""

    def free(vehicle: VehicleClass) -> VehicleClass:
        stations = (
            s._replace(chargers=best_chargers(c._replace(premium=0.0) for c in s.chargers))
            for s in vehicle.stations
        )
        rates = dict.fromkeys(("weight", *RATES), 0.0)
        return replace(vehicle, stations=tuple(stations), paid_from_departure=False, **rates)  # type: ignore[arg-type]

    return network.with_classes(free)
