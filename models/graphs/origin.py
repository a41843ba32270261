"""Where a layer's times count from. A duration is lost in the difference of two large times."""

from dataclasses import replace

from evrp_exact.models.graphs.layer import Layer
from evrp_exact.problem import UnsupportedError

# Both are multiples of the longest that a route can be busy.
_FAR = 100
_MAX_HORIZON = 10_000


def counted_from(layer: Layer, origin: float) -> Layer:
    """Moves the times of the layer's own vertices. No route may need to leave before `origin`."""
    for vertex in (layer.source, layer.sink, *layer.stops):
        vertex.opens, vertex.closes = max(0.0, vertex.opens - origin), vertex.closes - origin
    return replace(layer)


def without_idle_hours(layer: Layer) -> Layer:
    """Skips the time before far-off windows, and refuses durations that it would still drown."""
    vehicle, vertices = layer.vehicle, (layer.source, layer.sink, *layer.stops)
    if layer.may_leave_later and (vehicle.paid_from_departure or not vehicle.time_cost):
        # A route that puts off leaving until then misses no window, and lasts no longer.
        first = min(max(v.opens for v in vertices), *(v.closes for v in vertices))
        if first > _FAR * layer.longest_busy:
            layer = counted_from(layer, first - 1.01 * layer.longest_busy)
    subtracts = layer.may_leave_later or (vehicle.time_cost and vehicle.unpaid_service)
    if subtracts and layer.horizon > _MAX_HORIZON * layer.longest_busy > 0:
        raise UnsupportedError(
            f"the windows span more than {_MAX_HORIZON:,} times the longest route of vehicle type "
            f"{layer.key[1]!r}, so the compact model cannot resolve its duration; use --method bpc"
        )
    return layer
