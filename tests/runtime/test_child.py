import signal
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

import psutil
import pytest

import evrp_exact as ee
from evrp_exact.runtime.budget import Budget, OutOfBudget
from evrp_exact.runtime.child import Child
from support import child_work

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


@pytest.fixture
def child():
    with closing(Child()) as child:
        yield child


def is_running(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
    return False


def assert_vanish(solver, program, folder):
    deadline = time.monotonic() + 30
    while is_running(solver) or is_running(program) or Path(folder).exists():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_one_silent_process_serves_all_calls(child, capfd):
    first, second = (child.call(child_work.chatter, Budget(), lambda x: 2 * x) for _ in range(2))
    assert first == second
    assert first[1] == 41
    child.close()
    assert not psutil.pid_exists(first[0])
    assert capfd.readouterr() == ("", "")


def test_work_that_does_not_poll_is_killed_and_the_next_call_starts_anew(child):
    budget, told = Budget(), []
    with pytest.raises(OutOfBudget):
        child.call(child_work.hang, budget, lambda *news: (told.extend(news), budget.end()))
    assert not psutil.pid_exists(told[0])
    assert_vanish(*told)
    assert child.call(child_work.chatter, Budget(), abs)[1] == 21


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (child_work.crash, r"died of signal 9 .* lack of memory: last words"),
        (child_work.fail, "the solver failed: KeyError: 'licence'"),
    ],
)
def test_a_failure_is_one_clear_error(child, work, message):
    with pytest.raises(ee.Error, match=message):
        child.call(work, Budget())


UNGUARDED_DAEMON = """
import multiprocessing, sys
sys.path.insert(0, sys.argv[1])
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.child import Child
from support import child_work

multiprocessing.current_process().daemon = True
Child().call(child_work.hang, Budget(), lambda *news: print(*news, sep="\\n", flush=True))
"""


def test_an_unguarded_daemon_can_have_a_child_and_leaves_no_orphan(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(UNGUARDED_DAEMON)
    line = [sys.executable, script, Path(__file__).parents[1]]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as host:
        told = [host.stdout.readline().strip() for _ in range(3)]
        were_running = [is_running(pid) for pid in told[:2]]
        host.send_signal(signal.SIGKILL)
    assert were_running == [True, True]
    assert_vanish(*told)
