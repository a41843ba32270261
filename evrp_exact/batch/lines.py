"""One line of figures for each instance of a batch."""

from dataclasses import dataclass, replace

from evrp_exact.batch.job import Outcome
from evrp_exact.batch.own_plans import OwnPlan
from evrp_exact.problem import Convention, Result
from evrp_exact.problem.result import relative_gap
from evrp_exact.problem.wording import counted
from evrp_exact.runtime.precision import OPTIMALITY_GAP, allowed_gap


@dataclass(frozen=True, kw_only=True)
class Line:
    """The fields are the columns of the CSV file and the keys of the JSON document."""

    instance: str
    status: str
    stopped_by: str | None = None
    vehicles: int | None = None
    vehicles_lower_bound: int | None = None
    objective: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    seconds: float | None = None
    nodes: int | None = None
    your_vehicles: int | None = None
    your_objective: float | None = None
    your_gap: float | None = None
    note: str | None = None
    convention: Convention | None = None


def line_of(outcome: Outcome, own: OwnPlan | None = None) -> Line:
    result = outcome.result
    line = Line(instance=outcome.name, status="failed", note=outcome.error)
    if result is not None:
        line = Line(
            instance=outcome.name,
            status=result.status,
            stopped_by=result.stopped_by,
            vehicles=result.vehicles,
            vehicles_lower_bound=result.vehicles_lower_bound,
            objective=result.objective,
            lower_bound=result.lower_bound,
            gap=result.gap,
            seconds=result.statistics.seconds,
            nodes=result.statistics.nodes,
            note="stopped by the memory limit" if result.stopped_by == "memory_limit" else None,
            convention=result.convention,
        )
    if own is None:
        return line
    gap, remark = _compare(own, result) if result else (None, None)
    note = "; ".join(text for text in (line.note, own.fault, remark) if text) or None
    return replace(
        line, your_vehicles=own.vehicles, your_objective=own.objective, your_gap=gap, note=note
    )


def _compare(own: OwnPlan, result: Result) -> tuple[float | None, str | None]:
    """The gap of the user's plan to our bound, or why it has none."""
    if own.objective is None:
        return None, None
    if result.status == "infeasible":
        return None, "you give a value, but no plan exists under this convention"
    if own.vehicles is not None and own.vehicles < (result.vehicles_lower_bound or 0):
        return None, "your fleet is below the bound: check the convention"
    if result.convention.fleet_first and result.vehicles is not None:
        # The bound says nothing of plans with a larger fleet than ours.
        extra = (own.vehicles or 0) - result.vehicles
        if extra > 0:
            return None, f"your plan has {counted(extra, 'vehicle')} more"
    if result.lower_bound is None:
        return None, None
    if own.objective < result.lower_bound * (1 - OPTIMALITY_GAP) - own.precision:
        return None, "your value is below the bound: check the convention"
    is_equal = own.objective <= result.lower_bound + own.precision + allowed_gap(own.objective, 0)
    if is_equal and result.status == "optimal":
        return 0.0, None
    return relative_gap(own.objective, result.lower_bound), None
