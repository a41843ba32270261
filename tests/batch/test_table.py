import csv
import io
from dataclasses import replace

import pytest
from markdown_it import MarkdownIt

from evrp_exact.batch import Outcome
from evrp_exact.batch.lines import line_of
from evrp_exact.batch.own_plans import OwnPlan
from evrp_exact.batch.table_formats import as_csv, as_latex, as_markdown
from support.results import made_result


def line(name="a", own=None, result=None):
    return line_of(Outcome(name=name, result=result or made_result(100.0, 90.0)), own)


def test_the_gap_of_an_own_value_is_taken_to_the_bound():
    assert line(own=OwnPlan(objective=120.0)).your_gap == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("own", "gap", "note"),
    [
        (OwnPlan(objective=120.0, vehicles=3), 0.25, None),
        (OwnPlan(objective=120.0, vehicles=2), 0.25, None),
        (OwnPlan(objective=80.0, vehicles=4), None, "your plan has 1 vehicle more"),
        (OwnPlan(objective=120.0, vehicles=1), None, "your fleet is below the bound"),
        (OwnPlan(objective=89.0, vehicles=3), None, "your value is below the bound"),
        (OwnPlan(fault="broken"), None, "broken"),
    ],
)
@pytest.mark.parametrize("objective", ["vehicles-distance", "vehicles-cost", "vehicles-time"])
def test_with_fewest_vehicles_first_a_gap_needs_a_fleet_within_the_bound(own, gap, note, objective):
    found = line(own=own, result=made_result(100.0, 90.0, minimise=objective))
    assert found.your_gap == gap
    assert found.note.startswith(note) if note else found.note is None


@pytest.mark.parametrize("optimum", [257.7475, 257.7525])
def test_a_rounded_optimum_has_no_gap(optimum):
    found = line(
        own=OwnPlan(objective=257.75, precision=0.005), result=made_result(optimum, optimum)
    )
    assert (found.your_gap, found.note) == (0, None)


def test_a_value_for_an_infeasible_instance_is_questioned():
    result = made_result(None, None, status="infeasible")
    assert "no plan exists" in line(own=OwnPlan(objective=5.0), result=result).note


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", " =1"])
def test_csv_disarms_formulas(name):
    (row,) = csv.DictReader(io.StringIO(as_csv([replace(line(name), note=name)])))
    assert row["instance"] == row["note"] == f"'{name}"


def test_csv_keeps_quotes_and_full_precision():
    text = as_csv([line('a,"b"', result=made_result(1 / 3, 0.25))])
    (row,) = csv.DictReader(io.StringIO(text))
    assert (row["instance"], float(row["objective"]), row["your_gap"]) == ('a,"b"', 1 / 3, "")
    assert row["convention_objective"] == "distance"


@pytest.mark.parametrize(
    "name", ["a|b", "_x_", "c101_21", "__x__", "*x*", "<b>x</b>", "[x](y)", "`x`", "&amp;", "a\\"]
)
def test_markdown_renders_names_as_they_are(name):
    tokens = MarkdownIt("commonmark").enable("table").parse(as_markdown([line(name)]))
    first_cell = tokens[[token.type for token in tokens].index("td_open") + 1]
    assert [(part.type, part.content) for part in first_cell.children] == [("text", name)]


def test_latex_escapes_every_special_sign():
    row = as_latex([line("[a]_$&%#{}\\~^<\n")]).splitlines()[-3]
    assert row.startswith(
        r"{[}a{]}\_\$\&\%\#\{\}\textbackslash{}\textasciitilde{}\textasciicircum{}\textless{}"
        r"\textbackslash{}n &"
    )
    assert r"10.00\%" in row


def test_a_note_cannot_leave_its_latex_comment():
    text = as_latex([replace(line(), note="one\n\\two")])
    assert [row[0] for row in text.splitlines() if "two" in row] == ["%"]


def test_a_printed_bound_is_still_a_bound():
    assert "| 90.99 |" in as_markdown([line(result=made_result(100.0, 90.999))])
