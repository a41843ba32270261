"""Writing that leaves either the old file or the new one, whenever the process ends."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from evrp_exact.formats.text.decoding import FilePath, path_name
from evrp_exact.problem import InputError


def write_atomically(path: FilePath, data: str | bytes) -> None:
    """Replaces the file in one step. Text is written as UTF-8."""
    content = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    with _explained(path):
        if _is_stream(path):
            Path(path).write_bytes(content)
            return
        target = _writable_target(path)
        with _draft_beside(target) as draft:
            with draft.open("xb") as file:
                if target.exists():
                    draft.chmod(stat.S_IMODE(target.stat().st_mode))
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)


def require_writable(path: FilePath) -> None:
    """Raises InputError now if writing there would fail later. Changes nothing."""
    with _explained(path):
        if not _is_stream(path):
            with _draft_beside(_writable_target(path)) as draft:
                draft.touch(exist_ok=False)


def _is_stream(path: FilePath) -> bool:
    """A device or a pipe is written to, never replaced."""
    return Path(path).is_char_device() or Path(path).is_fifo()


def _writable_target(path: FilePath) -> Path:
    # A link stays a link: what it points to is replaced.
    target = Path(os.path.realpath(path))
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise OSError(errno.EISDIR, "it is a folder")
    if not target.parent.is_dir():
        raise OSError(errno.ENOENT, "its folder does not exist")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only")
    return target


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _explained(path: FilePath) -> Iterator[None]:
    name = path_name(path)
    try:
        yield
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"{name}: cannot be written: {cause}") from None
