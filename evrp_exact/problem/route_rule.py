"""A rule of the user's own, and the instance that carries it to the validator and the solvers."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from evrp_exact.problem._checks import LARGEST_NUMBER
from evrp_exact.problem.errors import InputError
from evrp_exact.problem.instance import Instance

RouteRule = Callable[[tuple[str, ...], str, str | None], float]
"""From a route's customers, vehicle type and scenario to its surcharge; infinity forbids it."""

_MAX_REMEMBERED = 1_000_000


class CheckedRule:
    """Remembers the function's answers, and names the route when it fails or answers nonsense."""

    def __init__(self, function: RouteRule) -> None:
        if not callable(function):
            raise InputError(f"route_rule must be a function, not {function!r}")
        self._function = function
        self._answers: dict[tuple[str | None, ...], float] = {}

    def __call__(
        self, customers: tuple[str, ...], vehicle_type: str, scenario: str | None
    ) -> float:
        key = *customers, vehicle_type, scenario
        if (known := self._answers.get(key)) is not None:
            return known
        try:
            answer: object = self._function(customers, vehicle_type, scenario)
        except StopIteration as error:  # a loop further up would take it for its own end
            call = _call(customers, vehicle_type, scenario)
            raise RuntimeError(f"{call} raised StopIteration") from error
        except Exception as error:
            error.add_note(f"raised by {_call(customers, vehicle_type, scenario)}")
            raise
        if (surcharge := _as_surcharge(answer)) is None:
            raise InputError(
                f"{_call(customers, vehicle_type, scenario)} returned {answer!r}, but must return "
                f"a cost from 0 to {LARGEST_NUMBER:g}, or math.inf to forbid the route"
            )
        if len(self._answers) < _MAX_REMEMBERED:
            self._answers[key] = surcharge
        return surcharge


def _as_surcharge(answer: object) -> float | None:
    """True is refused, as it could mean "allowed" as well as "forbidden"."""
    if isinstance(answer, bool) or not isinstance(answer, float | int | Real):
        return None
    is_cost = 0 <= answer <= LARGEST_NUMBER or answer == math.inf  # type: ignore[operator]
    return float(answer) if is_cost else None


def _call(customers: tuple[str, ...], vehicle_type: str, scenario: str | None) -> str:
    return f"route_rule({customers!r}, {vehicle_type!r}, {scenario!r})"


@dataclass(frozen=True, kw_only=True, repr=False)
class _RuledInstance(Instance):
    """`dataclasses.replace` keeps the rule, so every variant of the instance obeys it too."""

    route_rule: CheckedRule


def with_route_rule(instance: Instance, function: RouteRule | None) -> Instance:
    """The same instance under this rule, if there is one."""
    if not isinstance(instance, Instance):
        raise InputError(f"expected an Instance, such as read() returns, not {instance!r}")
    if function is None:
        return instance
    return _RuledInstance(**_values(instance), route_rule=CheckedRule(function))


def without_route_rule(instance: Instance) -> Instance:
    return Instance(**_values(instance)) if route_rule_of(instance) else instance


def _values(instance: Instance) -> dict[str, Any]:
    return {field.name: getattr(instance, field.name) for field in fields(Instance)}


def route_rule_of(instance: Instance) -> CheckedRule | None:
    return instance.route_rule if isinstance(instance, _RuledInstance) else None
