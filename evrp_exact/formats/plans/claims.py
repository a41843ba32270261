"""The cost that a plan states, at the precision that it was written with."""

import re
from decimal import Decimal

from evrp_exact.formats.text.lines import quoted
from evrp_exact.formats.text.numerals import plain_numeral
from evrp_exact.problem import ClaimedCost, InputError, Instance
from evrp_exact.problem._checks import checked_number

_LABELLED = re.compile(
    r"(?:total[\s_]*+)?(?:cost|distance|objective)(?:\s*+[:=,;]|\s)\s*+(.*)|(?:cost|distance)",
    re.IGNORECASE,
)
_FINEST = 20


def claimed_cost(word: str) -> ClaimedCost:
    numeral = plain_numeral(word)
    if numeral is None:
        raise InputError(f"the cost must be a number, not {quoted(word)}")
    value = checked_number(float(numeral), "the cost")
    decimals = -int(Decimal(numeral).as_tuple().exponent)
    return ClaimedCost(value, max(-_FINEST, min(decimals, _FINEST)))


def labelled_cost(text: str) -> ClaimedCost | None:
    """The claim of a line such as `Cost 784`, or None for any other line."""
    match = _LABELLED.fullmatch(text)
    return claimed_cost((match[1] or "").rstrip(",; ")) if match else None


def only_claim(earlier: ClaimedCost | None, claim: ClaimedCost) -> ClaimedCost:
    if earlier is not None and earlier != claim:
        raise InputError("the file states a second cost; keep one plan and its cost")
    return claim


def minimises_distance(instance: Instance) -> bool:
    """Under any other objective, a stated distance is no claim about the plan's worth."""
    return instance.objective.endswith("distance")
