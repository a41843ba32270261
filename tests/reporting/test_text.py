import pytest

from evrp_exact.reporting.text import bound_figure, duration, objective_figure, percent, printable


@pytest.mark.parametrize("text", ["[red]<b>$_", "Köln", "北京", "می\u200cروم", ":smile:"])
def test_text_in_any_script_stays_as_it_is(text):
    assert printable(text) == text


@pytest.mark.parametrize(
    ("text", "encoding", "shown"),
    [
        ("a\x1b[2Jb", "utf-8", r"a\x1b[2Jb"),
        ("two\nlines\r\x9b", "utf-8", r"two\nlines\r\x9b"),
        ("\u202eright", "utf-8", r"\u202eright"),
        ("bad\udcffbyte", "utf-8", r"bad\udcffbyte"),
        ("Köln 北", "latin-1", r"Köln \u5317"),
        ("\N{MINUS SIGN}4.2", "ascii", "-4.2"),
    ],
)
def test_what_a_terminal_cannot_show_is_escaped(text, encoding, shown):
    assert printable(text, encoding) == shown


@pytest.mark.parametrize(
    ("value", "shown"), [(257.7475, "257.75"), (0.0, "0.00"), (0.001234, "0.00123"), (None, "-")]
)
def test_an_objective_is_readable_in_any_unit(value, shown):
    assert objective_figure(value) == shown


@pytest.mark.parametrize(
    ("bound", "objective", "shown"),
    [(99.999, 120.0, "99.99"), (99.999, None, "99.99"), (99.999, 99.999, "100.00"), (5, 6, "5.00")],
)
def test_an_open_bound_is_never_rounded_up(bound, objective, shown):
    assert bound_figure(bound, objective) == shown


def test_an_open_gap_never_reads_as_zero():
    assert [percent(gap) for gap in (0.0, 2e-6, 0.0312)] == ["0.00%", "<0.01%", "3.12%"]


def test_durations():
    assert [duration(s) for s in (0.26, 119.7, 7260)] == ["0.3 s", "2 min 0 s", "2 h 1 min"]
