"""The arcs from pickups to their deliveries."""

from collections.abc import Mapping, Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from evrp_exact.problem import Route, Shipment
from evrp_exact.reporting.plots.canvas import FAINT, route_colour
from evrp_exact.reporting.plots.layout import Point

_DOTS = (0, (1, 1.6))


def draw_shipments(
    axes: Axes,
    shipments: Sequence[Shipment],
    routes: Sequence[tuple[int, Route]],
    points: Mapping[str, Point],
    scale: float,
) -> list[Artist]:
    """Each has the colour of the route that picks it up. Returns the entry for the legend."""
    colours = {stop: route_colour(n, route) for n, route in routes for stop in route.stops}
    for shipment in shipments:
        start, end = (points[name] for name in shipment.ends)
        if start != end:
            # Bent, so that a leg between the same two places does not hide it.
            arc = FancyArrowPatch(start, end, connectionstyle="arc3,rad=0.2", arrowstyle="-")
            arc.set(color=colours.get(shipment.pickup, FAINT), ls=_DOTS, lw=1.3 * scale, zorder=1)
            axes.add_artist(arc)
    return [Line2D([], [], c=FAINT, ls=_DOTS, label="shipment")] if shipments else []
