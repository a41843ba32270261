import json

from evrp_exact.reporting.comparison import comparison_document, comparison_page
from evrp_exact.study import Comparison, StationPlan
from support.outcomes import street


def plan(rule, status, **fields):
    return StationPlan(**{"rule": rule, "choice_status": "optimal", "status": status} | fields)


COMPARISON = Comparison(
    instance="street",
    scenarios=("mon", "tue"),
    plans=(
        plan("robust", "optimal", open_stations=("a", "b"), cost=200.0, vehicles=2),
        plan("scenario", "infeasible", scenario="mon", open_stations=(), failed=("tue",)),
        plan("scenario", "unknown", scenario="tue", open_stations=("a",), undecided=("mon",)),
        plan("mean", "feasible", open_stations=("b",), cost=210.0, vehicles=3),
        plan("worst-case", "infeasible", choice_status="infeasible"),
    ),
    stopped_by="time_limit",
    seconds=2.0,
)


def test_the_table_tells_proofs_from_open_questions():
    page = comparison_page(COMPARISON, street())
    assert [row.cells for row in page.overview.groups[0]] == [
        ["all (robust)", "200.00", "", "2", "serves all", "a, b"],
        ["scenario mon", "", "", "", "fails tue", "none"],
        ["scenario tue", "", "", "", "undecided on mon", "a"],
        ["mean", "210.00*", "+5.0%", "3", "serves all", "b"],
        ["worst-case", "", "", "", "no choice is feasible", ""],
    ]
    assert "2 of 4" in page.verdict


def test_the_document_is_json():
    document = json.loads(json.dumps(comparison_document(COMPARISON, street())))
    assert document["plans"][1]["failed"] == ["tue"]
    assert document["stopped_by"] == "time_limit"
