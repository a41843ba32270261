import io

import pytest

from evrp_exact.reporting import terminal
from evrp_exact.reporting.terminal import print_page
from evrp_exact.reporting.verdicts import outcome_page
from support.outcomes import result_for, street


class Terminal(io.TextIOWrapper):
    def isatty(self):
        return True


def printed(name, stream_type=io.TextIOWrapper, encoding="utf-8"):
    instance = street(near=name, name=name)
    result = result_for(instance, [["D", name, "plug", "far", "D"]], notes=(name,))
    stream = stream_type(io.BytesIO(), encoding, write_through=True)
    print_page(outcome_page(result, instance), stream)
    return stream.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize("stream_type", [io.TextIOWrapper, Terminal])
@pytest.mark.parametrize("name", ["[red]x[/red]", "[/]", ":smile:", "<b>", "北京"])
def test_users_text_stays_text(name, stream_type, monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    assert printed(name, stream_type).count(name) == 4


def test_control_characters_do_not_reach_the_terminal():
    text = printed("a\x1b[2J\x07b", Terminal)
    assert "\x1b[2J" not in text
    assert "\x07" not in text


def test_a_terminal_without_unicode_gets_escapes():
    assert printed("北京", encoding="ascii").count(r"\u5317\u4eac") == 4


def test_a_file_gets_whole_plain_lines():
    name = "long " * 40 + "name"
    lines = printed(name).splitlines()
    assert sum(name in line for line in lines) == 4
    assert all(line == line.rstrip() and "\x1b" not in line for line in lines)


def test_long_tables_are_aligned_as_short_ones_are(monkeypatch):
    fitted = printed("北京")
    monkeypatch.setattr(terminal, "_MAX_FITTED_ROWS", -1)
    monkeypatch.setattr(terminal.rich.table, "Table", None)
    assert printed("北京") == fitted
