"""Shows the library's log: its warnings always, and the rest on request."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from evrp_exact.reporting.text import printable


class _SafeFormatter(logging.Formatter):
    def __init__(self, encoding: str) -> None:
        super().__init__()
        self._encoding = encoding

    def format(self, record: logging.LogRecord) -> str:
        is_warning = record.levelno >= logging.WARNING
        label = "Warning" if is_warning else f"{record.relativeCreated / 1000:8.2f} s {record.name}"
        return printable(f"{label}: {record.getMessage()}", self._encoding)


@contextmanager
def shown_log(stream: TextIO, *, debug: bool) -> Iterator[None]:
    logger = logging.getLogger("evrp_exact")
    level = logger.level
    handler = logging.StreamHandler(stream)
    handler.setFormatter(_SafeFormatter(stream.encoding))
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG if debug else logging.WARNING)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
