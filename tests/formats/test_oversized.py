import json

import pytest

from evrp_exact.formats import read, read_solution
from evrp_exact.formats.text import lines
from evrp_exact.formats.text.limits import MAX_ROWS
from evrp_exact.problem import InputError
from support.samples import sample_text

ROWS = "1 2 3\n" * (2 * MAX_ROWS)


@pytest.fixture
def lines_read(monkeypatch):
    made, line = [], lines.Line
    monkeypatch.setattr(lines, "Line", lambda *fields: made.append(1) or line(*fields))
    return made


@pytest.mark.parametrize(
    ("name", "most"),
    [
        ("table.csv", 100),
        *((name, MAX_ROWS + 100) for name in ("schneider.txt", "solomon.txt", "bolduc.txt")),
        *((name, MAX_ROWS + 1000) for name in ("cvrplib.vrp", "wcci.evrp")),
    ],
)
def test_an_instance_with_far_too_many_rows_is_not_read_whole(name, most, saved, lines_read):
    with pytest.raises(InputError, match="limit of 5000"):
        read(saved(sample_text(name) + ROWS))
    assert 0 < len(lines_read) <= most


def test_a_plan_with_far_too_many_rows_is_not_read_whole(saved, lines_read):
    with pytest.raises(InputError, match=f"more than {MAX_ROWS} rows"):
        read_solution(saved(ROWS), read("village"))
    assert len(lines_read) == MAX_ROWS + 1


def test_json_with_far_too_many_locations_is_not_parsed(saved):
    cut_short = json.dumps({"customers": [{"x": 0}] * 2 * MAX_ROWS})[:-5]
    with pytest.raises(InputError, match="more locations than the limit of 5000"):
        read(saved(cut_short))


def test_a_matrix_may_have_a_row_for_each_number(saved):
    size = 230
    assert size**2 > MAX_ROWS
    text = (
        f"TYPE : CVRP\nDIMENSION : {size}\nCAPACITY : 1\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
        "EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
        + "0\n" * size**2
        + "DEMAND_SECTION\n"
        + "".join(f"{node + 1} 0\n" for node in range(size))
        + "DEPOT_SECTION\n1\n-1\nEOF\n"
    )
    assert len(read(saved(text)).places) == size
