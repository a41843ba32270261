"""A report names the rules of energy and traffic that its figures hold under."""

from dataclasses import replace

import pytest

from evrp_exact.formats import read, read_result, write
from evrp_exact.problem import Convention, Period, Travel
from evrp_exact.reporting.verdicts import describe_convention
from support.results import made_result
from support.samples import read_like

CASES = {
    "full recharge; constant consumption; distances": read_like("wcci.evrp"),
    "full recharge; consumption by load; distances": read_like("wcci.evrp", energy_model="load"),
    "partial recharge with taper": read_like("vrprep.xml"),
    "; speed profile B2;": read("village", speed_profile="B2"),
    "; speeds by time of day;": replace(read("village"), travel=Travel(periods=[Period(0, 2)])),
}


@pytest.mark.parametrize("words", CASES)
def test_the_text_and_the_saved_file_name_the_rules(words, tmp_path):
    convention = Convention.of(CASES[words])
    assert words in describe_convention(convention, CASES[words])
    write(replace(made_result(), convention=convention), tmp_path / "result.json")
    assert read_result(tmp_path / "result.json").convention == convention
