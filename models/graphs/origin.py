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
    return replace(layer, origin=layer.origin + origin)


def without_idle_hours(layer: Layer) -> Layer:
    """Skips the time before far-off windows, and refuses durations that it would still drown."""
    vehicle, vertices = layer.vehicle, (layer.source, layer.sink, *layer.stops)
    is_sensitive = layer.may_leave_later or layer.has_traffic
    if is_sensitive and (vehicle.paid_from_departure or not vehicle.time_cost):
        # A route that puts off leaving until then misses no window, and lasts no longer.
        first = min(layer.last_wait, *(v.closes for v in vertices), *layer.changes)
        if first > _FAR * layer.longest_busy:
            layer = counted_from(layer, first - 1.01 * layer.longest_busy)
    subtracts = is_sensitive or layer.has_spread or (vehicle.time_cost and vehicle.unpaid_service)
    if subtracts and layer.horizon > _MAX_HORIZON * layer.longest_busy > 0:
        raise UnsupportedError(
            f"the windows{' and periods' * layer.has_traffic} span more than {_MAX_HORIZON:,} "
            f"times the longest route of vehicle type {layer.key[1]!r}, so the compact model "
            f"cannot resolve its {'spread' if layer.has_spread else 'duration'}; use --method bpc"
        )
    return layer
