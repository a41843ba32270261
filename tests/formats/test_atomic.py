import errno
import os

import pytest

from evrp_exact.formats import require_writable, write_atomically
from evrp_exact.problem import InputError


def test_replacing_keeps_the_mode_and_leaves_nothing_else(tmp_path, saved):
    path = saved("old")
    path.chmod(0o640)
    write_atomically(path, "né")
    assert path.read_bytes() == "né".encode()
    assert path.stat().st_mode & 0o777 == 0o640
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("failure", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left"), InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_failed_write_leaves_the_old_file(tmp_path, saved, monkeypatch, failure, raised):
    def fail(_descriptor):
        raise failure

    path = saved("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_atomically(path, b"new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_link_stays_a_link(tmp_path, saved):
    target = saved("old")
    (tmp_path / "link").symlink_to(target)
    write_atomically(tmp_path / "link", "new")
    assert (tmp_path / "link").is_symlink()
    assert target.read_text() == "new"


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(tmp_path / "pipe", "plan")
    received = os.read(reader, 100)
    os.close(reader)
    assert received == b"plan"
    assert (tmp_path / "pipe").is_fifo()


def test_asking_changes_nothing(tmp_path, saved):
    path = saved("old")
    require_writable(path)
    require_writable(tmp_path / ("n" * 250))
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


@pytest.mark.parametrize("attempt", [require_writable, lambda path: write_atomically(path, "")])
@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        ("", "it is a folder"),
        ("/new/", "it is a folder"),
        ("/new/plan", "its folder does not exist"),
        ("/" + "n" * 300, "file name too long"),
    ],
    ids=lambda text: text[:24],
)
def test_unwritable_paths(tmp_path, attempt, ending, cause):
    with pytest.raises(InputError, match=f"cannot be written: {cause}"):
        attempt(f"{tmp_path}{ending}")
