"""Tells a model's size before it is built."""

from evrp_exact.network.build_graph import estimated_arcs, has_waypoints
from evrp_exact.network.network import Network
from evrp_exact.problem import UnsupportedError
from evrp_exact.runtime.memory import MEGABYTE

# For Pyomo and the solver together. Parallel arcs share the rows and flows of their link.
_BYTES_PER_ARC = 8_000
_BYTES_PER_LINK = 12_000


def require_room(network: Network, station_copies: int | None, memory_bytes: float) -> None:
    if (
        network.has_reloads
        or network.has_charger_choice
        or network.time_cost
        or network.sites
        or network.stop_time.any()
    ):
        raise UnsupportedError(
            "the compact models treat no reloading, stop times, charger types, sites or "
            "total time; use --method bpc"
        )
    sizes = [
        _arcs_and_links(network, day, vehicle, station_copies)
        for day in range(len(network.days))
        for vehicle in range(len(network.vehicles))
    ]
    arcs, links = map(sum, zip(*sizes, strict=True))
    needed = arcs * _BYTES_PER_ARC + links * _BYTES_PER_LINK
    if needed > memory_bytes:
        raise UnsupportedError(
            f"the compact model would have up to {arcs:,} binary variables and need about "
            f"{needed // MEGABYTE + 1:,} MB, but the memory limit is "
            f"{memory_bytes / MEGABYTE:,.0f} MB; use --method bpc, which builds no such model"
        )


def _arcs_and_links(
    network: Network, day: int, vehicle: int, copies: int | None
) -> tuple[int, int]:
    ends = len(network.days[day].customers) + 1
    stations = network.num_stations if network.vehicles[vehicle].has_battery else 0
    if copies is not None:
        hosted = int((network.host[:stations] > 0).sum())
        arcs = (ends + hosted + stations * copies) ** 2
        return arcs, arcs
    arcs = estimated_arcs(network, day, vehicle)
    if has_waypoints(network, vehicle):
        arcs += ends * stations**2  # the gap before each first customer
        return arcs, arcs
    return arcs, ends**2
