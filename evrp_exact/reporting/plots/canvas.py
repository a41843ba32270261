"""The look that all pictures share."""

import math
import textwrap
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from evrp_exact.problem import Route
from evrp_exact.reporting.plots.files import rendered
from evrp_exact.reporting.text import printable

INK = "#222222"
FAINT = "#9a9a9a"
CHARGING = "#12924b"
RELOADING = "#f2c200"
WRONG = "#e0001b"

# Red is kept for violations, green for charging and yellow for reloading.
ROUTE_COLOURS = (
    "#1f77b4",
    "#f28e1c",
    "#8e5bbf",
    "#17b3c4",
    "#8c564b",
    "#e377c2",
    "#a8a416",
    "#273b8c",
    "#5f7480",
    "#8b1c6b",
    "#7fb2ee",
    "#cfa072",
)

LONGEST_LABEL = 24
CHARACTERS_PER_INCH = 11


class Picture(Figure):
    """A figure that shows itself in a notebook, which a plain one does only under pyplot."""

    def _repr_png_(self) -> bytes:
        return rendered(self, "png")


def colour(number: int) -> str:
    return ROUTE_COLOURS[(number - 1) % len(ROUTE_COLOURS)]


def route_colour(number: int, route: Route) -> str:
    """A vehicle keeps its colour on all days."""
    return colour(route.vehicle or number)


def label(text: str) -> str:
    """A user's id, cut to a length that leaves room for the picture."""
    shown = printable(text)
    return shown if len(shown) <= LONGEST_LABEL else shown[: LONGEST_LABEL - 1] + "…"


def panels(count: int, columns: int, size: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    """A grid of `count` panels, each of `size` inches."""
    rows = math.ceil(count / columns)
    figure = Picture(figsize=(columns * size[0], rows * size[1] + 1), layout="constrained")
    grid = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    for axes in grid:
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_color(FAINT)
        axes.tick_params(labelsize=8, color=FAINT)
    return figure, grid


def finish(figure: Figure, title: Sequence[str], legend: Sequence[Artist]) -> Figure:
    """Adds the title's lines and one legend entry for each label."""
    width = figure.get_figwidth()
    lines = (
        textwrap.fill(printable(line), int(width * CHARACTERS_PER_INCH), max_lines=2)
        for line in title
    )
    figure.suptitle("\n".join(lines), fontsize=11)
    entries = {str(artist.get_label()): artist for artist in legend}
    if entries:
        rows = math.ceil(len(entries) / max(1, int(width / 1.5)))
        figure.legend(
            list(entries.values()),
            list(entries),
            loc="outside lower center",
            ncols=math.ceil(len(entries) / rows),
            frameon=False,
            fontsize=9,
        )
    for text in figure.findobj(Text):
        # Otherwise a pair of dollar signs in an id would be read as a formula.
        text.set_parse_math(False)
        text.set_usetex(False)
    return figure
