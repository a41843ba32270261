"""The one place where the bytes of a file become text."""

import codecs
import os
from pathlib import Path

from evrp_exact.problem import InputError

FilePath = str | os.PathLike[str]


def read_text(path: FilePath, encoding: str | None = None) -> str:
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    return codecs.decode(data, encoding or "utf-8-sig")
