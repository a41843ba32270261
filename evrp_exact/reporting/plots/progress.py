"""The bound and the best plan over the time of a search."""

from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from evrp_exact.problem import InputError, Result
from evrp_exact.reporting.plots import canvas
from evrp_exact.reporting.plots.subject import result_verdict
from evrp_exact.reporting.verdicts import measure

Series = list[tuple[float, float]]

# The first plans and bounds can be so far off that the rest would shrink to a line.
MIN_VISIBLE_SHARE = 0.1


def plot_progress(result: Result) -> Figure:
    """With fewest vehicles first, a second panel has the fleet and its bound."""
    plans, bounds = _series(result, "objective"), _series(result, "lower_bound")
    if not plans and not bounds:
        raise InputError(f"the result for {result.instance!r} has no plan and no bound to draw")
    fleets = _series(result, "vehicles"), _series(result, "vehicles_lower_bound")
    with_fleet = result.convention.fleet_first and any(fleets)
    figure, grid = canvas.panels(1 + with_fleet, 1, (7.5, 2.6 if with_fleet else 3.8))
    legend = _draw(grid[0], plans, bounds)
    grid[0].set_ylabel(measure(result))
    _zoom(grid[0], [series for series in (plans, bounds) if series])
    if with_fleet:
        legend += _draw(grid[1], *fleets)
        sizes = [size for series in fleets for _, size in series]
        grid[1].set(ylabel="vehicles", ylim=(min(sizes) - 0.5, max(sizes) + 0.5))
        grid[1].yaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    for axes in grid:
        axes.set_xlim(0, 1.03 * result.statistics.seconds or 1)
    grid[-1].set_xlabel("seconds")
    return canvas.finish(figure, [result.instance, result_verdict(result)], legend)


def _series(result: Result, field: str) -> Series:
    points = [(entry.seconds, getattr(entry, field)) for entry in result.statistics.history]
    points.append((result.statistics.seconds, getattr(result, field)))
    return [(seconds, value) for seconds, value in points if value is not None]


def _draw(axes: Axes, plans: Series, bounds: Series) -> list[Artist]:
    lines: list[Artist] = []
    styles = ((plans, "best plan", "-"), (bounds, "lower bound", "--"))
    for number, (series, name, dashes) in enumerate(styles, start=1):
        if series:
            times, values = zip(*series, strict=True)
            colour = canvas.colour(number)
            lines += axes.step(times, values, where="post", c=colour, ls=dashes, lw=2, label=name)
            axes.plot(times[-1], values[-1], "o", c=colour)
    axes.grid(axis="y", lw=0.5, alpha=0.4)
    axes.ticklabel_format(axis="y", useOffset=False, style="plain")
    return lines


def _zoom(axes: Axes, lines: Sequence[Series]) -> None:
    last = [series[-1][1] for series in lines]
    reach = max(max(last) - min(last), MIN_VISIBLE_SHARE * max(last))
    values = [value for series in lines for _, value in series]
    low, high = max(min(values), min(last) - reach), min(max(values), max(last) + reach)
    if high > low:
        axes.set_ylim(low - 0.06 * (high - low), high + 0.06 * (high - low))
