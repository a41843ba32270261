"""Plans in JSON: our results and reports, lists of routes, and the output of RoutingBlocks."""

import difflib
import logging
from decimal import Decimal
from typing import Any

from evrp_exact.formats.plans.claims import claimed_cost, minimises_distance
from evrp_exact.formats.plans.names import Names
from evrp_exact.formats.text.json_text import (
    described,
    parse_json,
    require_known_format,
    require_list,
    with_lower_keys,
)
from evrp_exact.formats.text.lines import located, quoted
from evrp_exact.formats.text.numerals import whole_number
from evrp_exact.problem import ClaimedCost, InputError, Outsourced, Route, Solution

logger = logging.getLogger(__name__)

# The keys whose misspelling would change the verdict unnoticed.
_PLAN_KEYS = ("routes", "open_stations", "open_depots", "outsourced", "objective")
_ROUTE_KEYS = ("vehicle_type", "scenario")


def parse(text: str, names: Names) -> Solution:
    # A Decimal remembers how many digits were written.
    document = parse_json(text, fraction=Decimal)
    if isinstance(document, list) or _is_by_scenario(document, names):
        return Solution(_routes(document, names))
    members = with_lower_keys(document)
    if "format" in members:
        number = members["format"]
        require_known_format({"format": float(number) if isinstance(number, Decimal) else number})
    if "routes" not in members and isinstance(members.get("solution"), dict):
        members = with_lower_keys(members["solution"])
    _require_plan(members)
    outsourced = members.get("outsourced")
    return Solution(
        _routes(members["routes"], names),
        open_stations=_opened(members, "open_stations", names),
        open_depots=_opened(members, "open_depots", names),
        outsourced=None if outsourced is None else _outsourced(outsourced, names),
        claimed_cost=_claim(members, names),
    )


def _is_by_scenario(document: object, names: Names) -> bool:
    scenarios = {scenario.id for scenario in names.instance.scenarios}
    return (
        isinstance(document, dict) and "routes" not in document and bool(scenarios & set(document))
    )


def _require_plan(members: dict[str, Any]) -> None:
    if "routes" not in members and "customers" in members:
        raise InputError("this looks like an instance, but a plan is expected here")
    _refuse_misspelt(members, _PLAN_KEYS)
    if members.get("status") in ("infeasible", "unknown") and not members.get("routes"):
        raise InputError(f"this result has no plan: its status is {members['status']}")
    if "routes" not in members:
        raise InputError("the key 'routes' is missing")


def _refuse_misspelt(members: dict[str, Any], known: tuple[str, ...]) -> None:
    """Other programs add keys of their own, so only a near miss counts as a mistake."""
    absent = [key for key in known if key not in members]
    for key in members:
        if key not in known and (near := difflib.get_close_matches(key, absent, n=1, cutoff=0.8)):
            raise InputError(f"unknown key {quoted(key)}; did you mean {near[0]!r}?")


def _routes(listed: object, names: Names) -> tuple[Route, ...]:
    by_scenario: dict[Any, object] = listed if isinstance(listed, dict) else {None: listed}
    routes = []
    for scenario, items in by_scenario.items():
        what = "routes" if scenario is None else f"routes[{quoted(scenario)}]"
        for index, item in enumerate(require_list(items, what)):
            with located(f"{what}[{index}]"):
                routes.append(_route(item, scenario, names))
    return tuple(routes)


def _route(item: object, scenario: str | None, names: Names) -> Route:
    if not isinstance(item, dict):
        return Route(_stops(item, "a route", names), scenario=scenario)
    members = with_lower_keys(item)
    # Without consistency, a key `vehicle` is another program's, and may hold anything.
    has_vehicles = names.instance.consistency is not None
    _refuse_misspelt(members, (*_ROUTE_KEYS, "vehicle") if has_vehicles else _ROUTE_KEYS)
    vehicle = _optional_id(members, "vehicle") if has_vehicles else None
    key = next((key for key in ("stops", "nodes", "visits") if key in members), None)
    if key is None:
        raise InputError("the key 'stops' is missing")
    return Route(
        _stops(members[key], key, names),
        vehicle_type=_optional_id(members, "vehicle_type"),
        scenario=_optional_id(members, "scenario") or scenario,
        vehicle=None if vehicle is None else whole_number(vehicle, "vehicle"),
    )


def _opened(members: dict[str, Any], key: str, names: Names) -> tuple[str, ...] | None:
    return None if members.get(key) is None else _stops(members[key], key, names)


def _outsourced(listed: object, names: Names) -> tuple[Outsourced, ...]:
    entries = []
    for index, item in enumerate(require_list(listed, "outsourced")):
        with located(f"outsourced[{index}]"):
            members = with_lower_keys(item) if isinstance(item, dict) else {"customer": item}
            _refuse_misspelt(members, ("customer", "scenario"))
            customer = names.stop(_id(members.get("customer"), "the customer"))
            entries.append(Outsourced(customer, _optional_id(members, "scenario")))
    return tuple(entries)


def _claim(members: dict[str, Any], names: Names) -> ClaimedCost | None:
    keys = ["objective", "cost"] + (["distance"] if minimises_distance(names.instance) else [])
    for key in keys:
        if members.get(key) is not None:
            with located(key):
                claim = claimed_cost(str(members[key]))
            if not _is_under_route_rule(members):
                return claim
            logger.warning(
                "the plan's stated cost of %.10g held under a route_rule, which its file does not "
                "contain, so that cost is not checked",
                claim.value,
            )
            break
    return None


def _is_under_route_rule(members: dict[str, Any]) -> bool:
    convention = members.get("convention")
    return isinstance(convention, dict) and convention.get("route_rule") is True


def _stops(listed: object, what: str, names: Names) -> tuple[str, ...]:
    return tuple(names.stop(_id(item, "a stop")) for item in require_list(listed, what))


def _optional_id(members: dict[str, Any], key: str) -> str | None:
    return None if members.get(key) is None else _id(members[key], key)


def _id(value: object, what: str) -> str:
    if type(value) not in (str, int):
        raise InputError(f"{what} must be an id, not {described(value)}")
    return str(value)
