"""The XML solutions of VRP-REP. Only the stops are read; times and amounts are worked out."""

from evrp_exact.formats.plans.names import Names
from evrp_exact.formats.text.xml_text import Element, parse_xml
from evrp_exact.problem import InputError, Route, Solution

_STOPS = ("node", "depot", "customer", "station")


def parse(text: str, names: Names) -> Solution:
    root = parse_xml(text)
    if root.name == "instance":
        raise InputError("this looks like an instance, but a plan is expected here")
    routes = [element for element in root.descendants() if element.name == "route"]
    if not routes:
        raise InputError(f"the XML has no <route> in its <{root.name}>")
    if sum(element.name == "solution" for element in (root, *root.descendants())) > 1:
        raise InputError("the XML has a second <solution>; keep one plan in the file")
    return Solution(tuple(_route(route, names) for route in routes))


def _route(route: Element, names: Names) -> Route:
    stops = [element for element in route.descendants() if element.name in _STOPS]
    if not stops:
        raise InputError(f"{route.place}: <route> has no <node>")
    return Route(tuple(names.stop(stop.attribute("id", stop.text or None)) for stop in stops))
