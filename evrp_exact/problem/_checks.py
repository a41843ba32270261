"""Field checks for the frozen dataclasses. Each stores the field in its plain form."""

import difflib
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import NoReturn

from evrp_exact.problem.errors import InputError

# Sums and products of such numbers stay far from overflow.
LARGEST_NUMBER = 1e15
_LARGEST_INT = 2**63 - 1  # that the kernels hold


def suggestion(word: str, known: Iterable[str]) -> str:
    """A clause that offers the nearest known word, or nothing if none is near."""
    nearest = difflib.get_close_matches(word, list(known), n=1)
    return f"; did you mean {nearest[0]!r}?" if nearest else ""


def checked_number(value: object, what: str, *, signed: bool = False) -> float:
    if isinstance(value, bool) or not isinstance(value, float | int | Real):
        raise InputError(f"{what} must be a number, not {value!r}")
    if not -LARGEST_NUMBER <= value <= LARGEST_NUMBER:  # type: ignore[operator]
        raise InputError(f"{what} must be finite and within ±{LARGEST_NUMBER:g}, not {value}")
    if value < 0 and not signed:
        raise InputError(f"{what} must not be negative, but is {value}")
    return float(value)


def checked_whole(value: object, what: str, least: int = 0, most: float = _LARGEST_INT) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value) <= most:
        return int(value)
    span = f"from {least} to {most}" if most < _LARGEST_INT else f"of at least {least}"
    raise InputError(f"{what} must be a whole number {span}, not {value!r}")


def require_choice(value: object, what: str, known: Sequence[str]) -> None:
    if value not in known:
        hint = suggestion(str(value), known)
        raise InputError(f"{what} must be one of {', '.join(known)}, not {value!r}{hint}")


def checked_seconds(time_limit: object, default: float = math.inf) -> float:
    if time_limit is None:
        return default
    return math.inf if time_limit == math.inf else checked_number(time_limit, "time_limit")


def require_unique(ids: Iterable[str], what: str) -> None:
    for name, count in Counter(ids).items():
        if count > 1:
            raise InputError(f"duplicate id {name!r} among {what}")


class Fields:
    """The fields of one object under construction, and how to name it in an error."""

    def __init__(self, owner: object, label: str) -> None:
        self._owner = owner
        self._label = label

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self._label}: {cause}")

    def store(self, field: str, value: object) -> None:
        object.__setattr__(self._owner, field, value)

    def text(self, field: str, *, optional: bool = False) -> None:
        value = getattr(self._owner, field)
        if not (isinstance(value, str) and value.strip()) and not (optional and value is None):
            self.fail(f"{field} must be a text that is not empty, not {value!r}")

    def choice(self, field: str, known: Sequence[str]) -> None:
        require_choice(getattr(self._owner, field), f"{self._label}: {field}", known)

    def number(
        self, field: str, *, optional: bool = False, signed: bool = False, positive: bool = False
    ) -> None:
        value = getattr(self._owner, field)
        if value is None and optional:
            return
        self.store(field, checked_number(value, f"{self._label}: {field}", signed=signed))
        if positive and value == 0:
            self.fail(f"{field} must be above 0")

    def count(self, field: str) -> None:
        self.number(field, optional=True)
        value = getattr(self._owner, field)
        if value is not None:
            if not value.is_integer():
                self.fail(f"{field} must be a whole number, not {value}")
            self.store(field, int(value))

    def part(self, field: str, kind: type, *, optional: bool = False) -> None:
        value = getattr(self._owner, field)
        if not isinstance(value, kind) and not (optional and value is None):
            self.fail(f"{field} must be a {kind.__name__}, not {value!r}")

    def flag(self, field: str) -> None:
        if not isinstance(value := getattr(self._owner, field), bool):
            self.fail(f"{field} must be true or false, not {value!r}")

    def coordinates(self) -> None:
        if [self._has_pair("x", "y"), self._has_pair("lat", "lon")] == [True, True]:
            self.fail("give either x and y or lat and lon, not both")
        for axis, most in (("lat", 90), ("lon", 180)):
            if abs(value := getattr(self._owner, axis) or 0.0) > most:
                self.fail(f"{axis} must be from -{most} to {most} degrees, not {value:g}")

    def _has_pair(self, *axes: str) -> bool:
        for axis in axes:
            self.number(axis, optional=True, signed=True)
        missing = [getattr(self._owner, axis) for axis in axes].count(None)
        if missing == 1:
            self.fail(f"{' and '.join(axes)} must be given together")
        return not missing

    def window(self, field: str = "window") -> None:
        value = getattr(self._owner, field)
        if value is None:
            return
        ends = self.sequence(field)
        if len(ends) != 2:
            self.fail(f"{field} must be a pair [opens, closes], not {value!r}")
        what = f"{self._label}: {field}"
        opens = checked_number(ends[0], what)
        closes = math.inf if ends[1] in (None, math.inf) else checked_number(ends[1], what)
        if closes < opens:
            self.fail(f"{field} is reversed: it opens at {opens:g} and closes at {closes:g}")
        self.store(field, (opens, closes))

    def taper(self) -> None:
        steps = [(0.0, 1.0)]
        for step in self.sequence("taper"):
            pair: tuple[object, ...] = ()
            if isinstance(step, Iterable) and not isinstance(step, str | Mapping):
                pair = tuple(step)
            if len(pair) != 2:
                self.fail(f"taper must hold pairs [share, multiple], not {step!r}")
            share, multiple = (checked_number(value, f"{self._label}: taper") for value in pair)
            if not steps[-1][0] < share < 1:
                self.fail(
                    f"the shares of taper must rise between 0 and 1, "
                    f"but {share:g} follows {steps[-1][0]:g}"
                )
            if multiple < steps[-1][1]:
                self.fail(
                    f"the multiples of taper must rise from 1, "
                    f"but {multiple:g} follows {steps[-1][1]:g}"
                )
            steps.append((share, multiple))
        self.store("taper", tuple(steps[1:]))

    def sequence(self, field: str, kind: type = object) -> tuple[object, ...]:
        value = getattr(self._owner, field)
        if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
            self.fail(f"{field} must be a list, not {value!r}")
        items = tuple(value)
        for item in items:
            if not isinstance(item, kind):
                self.fail(f"{field} must hold {kind.__name__} objects, not {item!r}")
        self.store(field, items)
        return items
