"""Checks of the generators' arguments."""

from numbers import Integral

from evrp_exact.problem import InputError


def whole(value: object, what: str, least: int, most: int | None = None) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if least <= number and (most is None or number <= most):
            return number
    span = f"of at least {least}" if most is None else f"from {least} to {most}"
    raise InputError(f"{what} must be a whole number {span}, not {value!r}")
