import io

from evrp_exact.problem import Progress
from evrp_exact.reporting.progress import progress_display


class Terminal(io.StringIO):
    def isatty(self):
        return True


def state(seconds, objective=200.0):
    return Progress(
        seconds=seconds,
        phase="branching",
        objective=objective,
        lower_bound=150.0,
        vehicles=3,
        vehicles_lower_bound=2,
        nodes=7,
    )


def shown(states, stream_type=io.StringIO):
    stream = stream_type()
    with progress_display(stream) as show:
        for progress in states:
            show(progress)
    return stream.getvalue()


def test_a_quick_search_shows_nothing():
    assert shown([state(0.1)]) == shown([state(0.1)], Terminal) == ""


def test_a_log_gets_plain_lines():
    assert shown([state(1.5)]) == (
        "time 1.5 s, vehicles 3 (>=2), plan 200.00, bound 150.00, gap 25.00%, nodes 7: branching\n"
    )


def test_a_log_gets_few_lines_however_much_happens():
    ticks = range(5 * 600)
    assert 10 < shown(state(t / 5, 5000.0 - t) for t in ticks).count("\n") < 35
    assert shown(state(t / 5) for t in ticks).count("\n") == 10


def test_a_terminal_gets_a_live_table_and_its_cursor_back(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    text = shown([state(0.5), state(0.7, 180.0)], Terminal)
    assert all(figure in text for figure in ("200.00", "180.00", "150.00", "16.67%", "branching"))
    assert text.rindex("\x1b[?25h") > text.rindex("\x1b[?25l")
