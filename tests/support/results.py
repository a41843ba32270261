"""Results with chosen figures, for testing what is made of them."""

from evrp_exact.problem import Convention, Result, Statistics


def made_result(
    objective=100.0, lower_bound=100.0, *, minimise="distance", history=(), seconds=1.5, **fields
):
    status = "optimal" if objective is not None and objective == lower_bound else "feasible"
    defaults = {
        "instance": "made",
        "method": "bpc",
        "status": status,
        "stopped_by": None,
        "vehicles": None if objective is None else 3,
        "vehicles_lower_bound": 2,
        "solution": None,
    }
    return Result(
        objective=objective,
        lower_bound=lower_bound,
        convention=Convention(
            objective=minimise, recharge="full", rounding="none", max_vehicles=None
        ),
        statistics=Statistics(seconds=seconds, history=tuple(history)),
        **defaults | fields,
    )
