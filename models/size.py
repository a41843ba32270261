"""Tells a model's size before it is built."""

from evrp_exact.models.graphs.revisits import max_visits
from evrp_exact.models.graphs.wages import without_wages
from evrp_exact.network.build_graph import estimated_arcs, has_waypoints
from evrp_exact.network.network import Network
from evrp_exact.network.rules import Rule
from evrp_exact.network.vehicle_class import VehicleClass
from evrp_exact.problem import UnsupportedError
from evrp_exact.runtime.memory import MEGABYTE

# For Pyomo and the solver together. Parallel arcs share the rows and flows of their two ends.
_BYTES_PER_ARC = 8_000
_BYTES_PER_PAIR = 12_000
_BYTES_PER_FLOW = 4_000  # beyond those of load, charge and time


def require_possible(network: Network, station_copies: int | None, memory_bytes: float) -> None:
    """Refuses a model that would not fit in memory, or that could not be exact."""
    network.require_support("milp")
    if network.is_consistent and station_copies is not None:
        raise UnsupportedError("a model with station_copies cannot treat consistency")
    # Counting the visits takes a while for many stations, so the size without them comes first.
    once = [network.num_stations] * len(network.classes)
    _require_room(network, station_copies, once, memory_bytes)
    if station_copies is None:
        visits = [sum(max_visits(network, without_wages(v))) for v in network.classes]
        _require_room(network, None, visits, memory_bytes)


def _require_room(
    network: Network, copies: int | None, visits: list[int], memory_bytes: float
) -> None:
    classes = map(without_wages, network.classes)
    sizes = [_arcs_and_pairs(v, copies, n) for v, n in zip(classes, visits, strict=True)]
    arcs, pairs = map(sum, zip(*sizes, strict=True))
    flows = pairs * len(network.rules & {Rule.MAX_DURATION, Rule.MAX_DISTANCE})
    flows += arcs * len(network.rules & {Rule.LOAD_COST, Rule.LOAD_CONSUMPTION, Rule.SHIPMENTS})
    for vehicle, (_, own_pairs) in zip(network.classes, sizes, strict=True):
        links = own_pairs if copies else len(vehicle.orders.customers) ** 2
        flows += links * len(vehicle.orders.pickups)
    flows += arcs * max(len(v.traffic.starts) if v.traffic else 0 for v in network.classes)
    if network.is_consistent:
        # A variable for each two customers and each that may lead their cluster.
        customers = len({c for orders in network.days for c in orders.customers.tolist()})
        flows += len(network.classes_of(0)) * customers**3 // 6
    needed = arcs * _BYTES_PER_ARC + pairs * _BYTES_PER_PAIR + flows * _BYTES_PER_FLOW
    if needed > memory_bytes:
        raise UnsupportedError(
            f"the compact model would have about {arcs:,} binary variables and need about "
            f"{needed // MEGABYTE + 1:,} MB, but the memory limit is "
            f"{memory_bytes / MEGABYTE:,.0f} MB; use --method bpc, which builds no such model"
        )


def _arcs_and_pairs(vehicle: VehicleClass, copies: int | None, visits: int) -> tuple[int, int]:
    """`visits` is how many stops at stations one segment may need."""
    ends = len(vehicle.orders.customers) + 1
    stops = ends + vehicle.has_battery * (len(vehicle.visits.node) - vehicle.visits.num_nodes)
    stations = visits if vehicle.has_battery else int(vehicle.stops.reloads.sum())
    if copies is not None:
        arcs = (stops + stations * copies) ** 2
    elif has_waypoints(vehicle):
        waypoints = stations * (1 + vehicle.has_reloads)
        # Each customer has a segment after it, and one before it for when it comes first.
        arcs = stops**2 + ends * waypoints * (stops + 2 * waypoints)
    else:
        return estimated_arcs(vehicle), stops**2
    return arcs, arcs
