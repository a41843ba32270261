"""The method `milp`: builds the model of an instance, solves it and keeps the ledger."""

from functools import partial

from evrp_exact.models.backends import backend_named
from evrp_exact.models.findings import Findings, Incumbent
from evrp_exact.models.formulation import assemble, checked_copies
from evrp_exact.models.judge import Judge
from evrp_exact.models.program import Columns
from evrp_exact.models.publish import as_note, copies_note, publish_proofs
from evrp_exact.models.search import search
from evrp_exact.models.session import Session
from evrp_exact.models.size import require_possible
from evrp_exact.network.fleet_bound import least_vehicles
from evrp_exact.network.network import Network
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.ledger import Ledger


def check_request(
    network: Network, budget: Budget, *, solver: str, station_copies: int | None
) -> None:
    """Refuses a missing solver, or a model that would not fit in memory."""
    require_possible(network, checked_copies(station_copies), budget.memory_bytes)
    backend_named(solver)


def prove(
    network: Network, ledger: Ledger, budget: Budget, *, solver: str, station_copies: int | None
) -> None:
    """Starts from the ledger's plan. With station copies, the ledger must have none."""
    findings = Findings(
        network.fleet_first,
        on_plan=lambda report: ledger.offer(report.solution),
        on_change=partial(publish_proofs, ledger)
        if station_copies is None
        else as_note(ledger, partial(copies_note, station_copies)),
    )
    if start := ledger.best:
        findings.best = Incumbent(start, start.vehicles, start.objective or 0.0)
    findings.raise_fleet(least_vehicles(network))
    model = assemble(network, station_copies, budget)
    columns = Columns(model, budget)
    session = Session(
        model, columns, Judge(model, columns), findings, backend_named(solver), budget
    )
    search(session, columns.as_cost(model.cost, model.cost))
