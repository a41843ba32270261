"""Nodes and requests become places. Whatever is left unread is refused by name."""

import math
from typing import NamedTuple

from evrp_exact.formats.instances.roster import ALWAYS, Roster
from evrp_exact.formats.instances.vrprep.figures import Figures
from evrp_exact.formats.instances.vrprep.fleet import Fleet, fleet_of
from evrp_exact.formats.instances.vrprep.network import Point, point_of, travel_of
from evrp_exact.formats.text.limits import require_few_locations
from evrp_exact.formats.text.lines import located, quoted
from evrp_exact.formats.text.xml_text import Element, parse_xml
from evrp_exact.problem import (
    Customer,
    Depot,
    InputError,
    Instance,
    Station,
    UnsupportedError,
    Window,
)


class _Request(NamedTuple):
    demand: float = 0.0
    service: float = 0.0
    window: Window | None = None


def parse(text: str, name: str) -> Instance:
    root = parse_xml(text)
    if root.name == "solution":
        raise InputError("this looks like a plan, but an instance is expected here")
    if root.name != "instance":
        raise InputError(f"the XML starts with <{root.name}>, not with VRP-REP's <instance>")
    figures, network = Figures(root), root.one("network")
    nodes = _nodes(network.one("nodes"))
    points = {key: point_of(node, figures) for key, node in nodes.items()}
    fleet = fleet_of(root.one("fleet"), travel_of(network, points, figures), figures)
    requests = _requests(root.one("requests"), figures)
    types = {key: _station_type(node) for key, node in nodes.items() if key not in fleet.depots}
    if info := root.optional("info"):
        name = next((part.text for part in info.all("name") if part.text), name)
        info.children.clear()  # it only describes
    root.refuse_unread()
    for role, keys in (("a request", requests.keys()), ("a vehicle profile", fleet.depots)):
        for key in sorted(keys - nodes.keys()):
            raise InputError(f"{role} names the node {quoted(key)}, which does not exist")
    roster = Roster()
    for key, node in nodes.items():
        with located(node.place):
            _add(roster, key, points[key], types.get(key), requests.get(key), fleet, node.place)
    return roster.instance(
        name=name,
        vehicle_types=fleet.vehicle_types,
        travel=fleet.travel,
        objective=fleet.objective,
        recharge="partial" if any(kind.battery for kind in fleet.vehicle_types) else "full",
    )


def _nodes(parent: Element) -> dict[str, Element]:
    require_few_locations(len(parent.children))
    nodes: dict[str, Element] = {}
    for node in parent.all("node"):
        key = node.attribute("id")
        node.attribute("type", "")  # Each data set numbers its types in its own way.
        if nodes.setdefault(key, node) is not node:
            raise InputError(f"{node.place}: duplicate node {quoted(key)}")
    return nodes


def _station_type(node: Element) -> str | None:
    custom = node.optional("custom")
    stated = custom and custom.optional("cs_type")
    return stated.text.lower() if stated else None


def _requests(parent: Element, figures: Figures) -> dict[str, _Request]:
    """By the id of their node."""
    requests = {}
    for request in parent.all("request"):
        request.attribute("id", ""), request.attribute("type", "")
        if request.attribute("link", ""):
            raise UnsupportedError(f"{request.place}: a request on a link is not supported")
        if (key := request.attribute("node")) in requests:
            raise UnsupportedError(
                f"{request.place}: a second request at node {quoted(key)} is not supported"
            )
        demand, service = (figures.optional(request, n) or 0 for n in ("quantity", "service_time"))
        requests[key] = _Request(demand, service, _window(request.optional("tw"), figures))
    return requests


def _window(window: Element | None, figures: Figures) -> Window | None:
    if window is None:
        return None
    for end in (*window.all("start"), *window.all("end")):
        if not end.flag("is_hard", default=True):
            raise UnsupportedError(f"{end.place}: a soft time window is not supported")
    opens, closes = figures.optional(window, "start"), figures.optional(window, "end")
    return opens or 0.0, math.inf if closes is None else closes


def _add(
    roster: Roster,
    key: str,
    point: Point,
    station_type: str | None,
    request: _Request | None,
    fleet: Fleet,
    place: str,
) -> None:
    demand, service, window = request or _Request()
    if key in fleet.depots:
        roster.add_depot(Depot(key, **point, window=window), demand, service)
    elif station_type is not None:
        if station_type not in fleet.curves:
            raise InputError(f"no charging function is for the cs_type {quoted(station_type)}")
        station = Station(key, **point, **fleet.curves[station_type]._asdict())
        roster.add_station(station, demand, service, window or ALWAYS, place)
    elif request is not None:
        roster.add_customer(Customer(key, **point, demand=demand, service=service, window=window))
    else:
        raise UnsupportedError(
            f"node {quoted(key)} has no request and no cs_type, and no vehicle leaves it; "
            "such a node is not supported"
        )
