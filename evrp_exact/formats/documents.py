"""Instances, results and reports as JSON documents."""

import math
from dataclasses import fields, is_dataclass
from typing import Any

from evrp_exact.formats.atomic import write_atomically
from evrp_exact.formats.text.decoding import FilePath
from evrp_exact.formats.text.json_text import FORMAT, json_text
from evrp_exact.problem import InputError, Instance, Report, Result, Route, Solution

Document = dict[str, Any]

_ROUTE = ("vehicle_type", "scenario", "stops", "distance", "schedule")
_BOUNDS = ("objective", "lower_bound", "gap", "vehicles", "vehicles_lower_bound")


def to_document(subject: Instance | Result | Report) -> Document:
    """Plain dicts and lists for strict JSON: what is unknown or unlimited is None."""
    if isinstance(subject, Instance):
        return _instance(subject)
    if isinstance(subject, Result):
        return _result(subject)
    if isinstance(subject, Report):
        return _report(subject)
    raise InputError(f"expected an Instance, a Result or a Report, not {type(subject).__name__}")


def write(subject: Instance | Result | Report, path: FilePath) -> None:
    """Saves the subject as JSON. The file is replaced in one step, so it is never half written."""
    write_atomically(path, json_text(to_document(subject)))


def _instance(instance: Instance) -> Document:
    stated = _members(instance, "name", "objective", "recharge")
    return {"format": FORMAT, **stated, **_plain(instance, brief=True)}


def _result(result: Result) -> Document:
    statistics = result.statistics
    return {
        "format": FORMAT,
        **_members(result, "instance", "method", "status", "stopped_by", *_BOUNDS, "convention"),
        **_plan(result.solution or Solution((), open_stations=(), outsourced=())),
        **_members(result, "reasons", "notes"),
        "statistics": {
            **_members_but(statistics, "history"),
            "history": [_members_but(entry, "solution") for entry in statistics.history],
        },
    }


def _report(report: Report) -> Document:
    return {
        "format": FORMAT,
        **_members(report, "instance", "valid", *_BOUNDS, "convention", "violations"),
        **_plan(report.solution),
        **_members(report, "notes"),
    }


def _plan(solution: Solution) -> Document:
    routes = list(map(_route, solution.routes))
    for route in routes:
        for visit in route["schedule"]:
            for key in ("charger", "road", "speed"):
                if visit[key] is None:
                    del visit[key]
    depots = ["open_depots"] if solution.open_depots else []
    choices = _members(solution, "open_stations", *depots, "outsourced")
    return {**_fuel(solution), **choices, "routes": routes}


def _route(route: Route) -> Document:
    vehicle = [] if route.vehicle is None else ["vehicle"]
    return _members(route, *vehicle, *_ROUTE) | _fuel(route)


def _fuel(subject: Solution | Route) -> Document:
    return {} if subject.litres is None else _members(subject, "litres", "co2_kg")


def _members_but(subject: Any, left_out: str) -> Document:  # noqa: ANN401
    return _members(subject, *(field.name for field in fields(subject) if field.name != left_out))


def _members(subject: object, *names: str) -> Document:
    return {name: _plain(getattr(subject, name)) for name in names}


def _plain(value: object, *, brief: bool = False) -> Any:  # noqa: ANN401
    """`brief` leaves out the fields that have their default."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, tuple | list):
        return [_plain(item, brief=brief) for item in value]
    if is_dataclass(value):
        return {
            field.name.removesuffix("_"): _plain(getattr(value, field.name), brief=brief)
            for field in fields(value)
            if not brief or field.name == "id" or getattr(value, field.name) != field.default
        }
    return value
