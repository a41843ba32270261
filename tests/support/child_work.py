"""Functions for a child process, which must be able to import them."""

import os
import signal
import subprocess
import sys
import time


def hang(budget, tell):
    """Ignores interrupts and keeps the interpreter's lock, beside a program that it has started."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    program = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(300)"])
    tell(os.getpid(), program.pid, os.environ["TMPDIR"])
    sum(range(10**11))


def bound_and_hang(request):
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    request.on_progress(7, 3)
    time.sleep(300)


def chatter(budget, ask):
    os.write(1, b"a banner")
    os.write(2, b"a complaint")
    return os.getpid(), ask(20) + 1


def crash(budget):
    os.write(2, b"last words\n")
    os.kill(os.getpid(), signal.SIGKILL)


def fail(budget):
    raise KeyError("licence")


def hoard_in_a_program(megabytes, budget):
    code = f"import time; hoard = b'x' * ({megabytes} << 20); time.sleep(60)"
    subprocess.run([sys.executable, "-S", "-c", code], check=False)
