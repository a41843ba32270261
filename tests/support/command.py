"""Runs the command line in this process."""

import contextlib
import io
import json
import time
from typing import NamedTuple

from evrp_exact.cli.group import run


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def document(self):
        return json.loads(self.out)


def run_command(*arguments, encoding="utf-8"):
    """The streams are strict, so that a character which the encoding lacks is an error."""
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2))
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run([str(argument) for argument in arguments], time.monotonic())
    return Outcome(status, *(stream.buffer.getvalue().decode(encoding) for stream in (out, err)))
