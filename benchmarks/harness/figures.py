"""The clauses that summaries are made of."""

import math
import statistics
from collections.abc import Iterable, Sequence

from evrp_exact.reporting.text import percent
from harness.runs import Run


def proofs(runs: Sequence[Run], within: float = math.inf) -> str:
    proved = sum(run.is_proved and run.seconds <= within for run in runs)
    return f"{proved} of {len(runs)} proved" + (f" within {within} s" if within < math.inf else "")


def times(runs: Sequence[Run]) -> str:
    seconds = [run.seconds for run in runs]
    if not seconds:
        return "no runs"
    median, longest = statistics.median(seconds), max(seconds)
    return f"median {median:.2f} s, longest {longest:.2f} s, {sum(seconds):.1f} s in all"


def spread(shares: Iterable[float | None]) -> str:
    known = [share for share in shares if share is not None]
    if not known:
        return "none"
    return f"mean {percent(statistics.fmean(known))}, largest {percent(max(known))} of {len(known)}"


def gaps(runs: Sequence[Run]) -> str:
    both = sum(run.has_plan and run.has_bound for run in runs)
    shares = spread(run.result.gap for run in runs if run.result)
    return f"a plan and a bound on {both} of {len(runs)}; gaps: {shares}"


def memory(runs: Sequence[Run]) -> str:
    return f"peak memory {max((run.outcome.peak_memory or 0 for run in runs), default=0):.0f} MB"


def geometric_mean(values: Iterable[float]) -> float:
    """Not a number if there are no values."""
    logarithms = [math.log(max(value, 1e-3)) for value in values]
    return math.exp(statistics.fmean(logarithms)) if logarithms else math.nan
