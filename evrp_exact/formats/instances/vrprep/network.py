"""Where the nodes lie, and the distances between them."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from evrp_exact.formats.instances.vrprep.figures import Figures
from evrp_exact.formats.text.lines import located, quoted
from evrp_exact.formats.text.numerals import whole_number
from evrp_exact.formats.text.xml_text import Element
from evrp_exact.problem import InputError, Travel, UnsupportedError
from evrp_exact.problem.travel import TRUNCATION_GUARD, Matrix

Point = dict[str, Any]  # the keywords of a place: x and y, lat and lon, or none
Links = dict[tuple[str, str], tuple[float | None, ...]]

# From here on, rounding changes a distance by far less than the tolerance.
_EXACT_DECIMALS = 12


def point_of(node: Element, figures: Figures) -> Point:
    for axes in ({"x": "cx", "y": "cy"}, {"lat": "latitude", "lon": "longitude"}):
        if any(map(node.optional, axes.values())):
            return {axis: figures.one(node, name, signed=True) for axis, name in axes.items()}
    return {}


def travel_of(network: Element, points: Mapping[str, Point], figures: Figures) -> Travel:
    """At a speed of 1."""
    if links := network.optional("links"):
        return _linked(links, tuple(points), figures)
    if calculator := network.optional("distance_calculator"):
        raise UnsupportedError(f"{calculator.place}: <distance_calculator> is not supported")
    metric = network.optional("euclidean") or network.optional("manhattan")
    if metric is None:
        raise InputError(f"{network.place}: <network> has no <euclidean>, <manhattan> or <links>")
    for key, point in points.items():
        if "x" not in point:
            raise InputError(f"{metric.place}: <{metric.name}> needs <cx> and <cy> of node {key}")
    rounding = _rounding(network)
    if metric.name == "euclidean" and isinstance(rounding, Travel):
        return rounding
    rounded = rounding.rounded if isinstance(rounding, Travel) else rounding
    norm = math.hypot if metric.name == "euclidean" else lambda dx, dy: abs(dx) + abs(dy)
    distance = tuple(
        tuple(float(rounded(norm(a["x"] - b["x"], a["y"] - b["y"]))) for b in points.values())
        for a in points.values()
    )
    return Travel(ids=tuple(points), distance=distance)


def _rounding(network: Element) -> Travel | Callable[[float], float]:
    """A travel that rounds so, where there is one, and otherwise the function."""
    if network.optional("ceil"):
        return lambda length: math.ceil(length - TRUNCATION_GUARD)
    if network.optional("floor"):
        return lambda length: math.floor(length + TRUNCATION_GUARD)
    if (stated := network.optional("decimals")) is None:
        return Travel()
    with located(stated.place):
        decimals = whole_number(stated.text, "decimals")
    if 0 < decimals < _EXACT_DECIMALS:
        return partial(_half_up, scale=10**decimals)
    return Travel(rounding="none" if decimals else "nearest")


def _half_up(length: float, scale: int) -> float:
    return math.floor(length * scale + 0.5) / scale


def _linked(parent: Element, ids: tuple[str, ...], figures: Figures) -> Travel:
    links = _links(parent, set(ids), figures)

    def matrix(column: int) -> Matrix | None:
        if all(cells[column] is None for cells in links.values()):
            return None
        return tuple(
            tuple(0.0 if a == b else links.get((a, b), (None,) * 3)[column] for b in ids)
            for a in ids
        )

    if not links:
        raise InputError(f"{parent.place}: <links> has no <link>")
    return Travel(ids=ids, distance=matrix(0), time=matrix(1), cost=matrix(2))


def _links(parent: Element, ids: set[str], figures: Figures) -> Links:
    """The length, time and cost of each direction that can be driven."""
    is_symmetric = parent.flag("symmetric", default=False)
    links: Links = {}
    first: tuple[float | None, ...] = ()
    for link in parent.all("link"):
        tail, head = link.attribute("tail"), link.attribute("head")
        link.attribute("id", ""), link.attribute("type", "")
        length = figures.one(link, "length")
        cells = length, figures.optional(link, "travel_time"), figures.optional(link, "travel_cost")
        is_directed = link.flag("directed", default=not is_symmetric)
        first = first or cells
        with located(link.place):
            for end in sorted({tail, head} - ids):
                raise InputError(f"the link names {quoted(end)}, which is no node")
            if [cell is None for cell in cells] != [cell is None for cell in first]:
                raise InputError("either all links or none must have a travel_time or travel_cost")
            for arc in [(tail, head)] if is_directed else [(tail, head), (head, tail)]:
                if links.setdefault(arc, cells) != cells:
                    raise UnsupportedError(
                        f"a second link from {arc[0]} to {arc[1]} is not supported"
                    )
    return links
