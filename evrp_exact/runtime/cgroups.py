"""The memory limits of Linux's control groups, which containers, Slurm and systemd set."""

from collections.abc import Iterator
from pathlib import Path, PurePosixPath

# Above `memory.high` a process is not killed, but slowed to a crawl.
_LIMIT_FILES = ("memory.max", "memory.high", "memory.limit_in_bytes")
_USUAL_MOUNTS = ("sys/fs/cgroup", "sys/fs/cgroup/memory")


def limits(root: Path) -> Iterator[int]:
    """In bytes, for this process's groups and all above them. `root` is that of the file system."""
    for folder in {*_folders(root), *(root / mount for mount in _USUAL_MOUNTS)}:
        figures = [line for name in _LIMIT_FILES for line in _lines(folder / name)]
        # Version 1 also tells of the groups above those that a container can see.
        for line in _lines(folder / "memory.stat"):
            if line.startswith("hierarchical_memory_limit "):
                figures.append(line.split()[-1])
        yield from (int(figure) for figure in figures if figure.isdecimal())


def _folders(root: Path) -> Iterator[Path]:
    groups = {}  # by the type of file system
    for line in _lines(root / "proc/self/cgroup"):
        controllers, _, group = line.partition(":")[2].partition(":")
        if not controllers or "memory" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = PurePosixPath(group)
    for line in _lines(root / "proc/self/mountinfo"):
        match [part.split() for part in line.split(" - ")]:
            case [[_, _, _, top, mount, *_], [kind, *_, options]] if kind in groups:
                has_memory = kind == "cgroup2" or "memory" in options.split(",")
                if has_memory and groups[kind].is_relative_to(top):
                    below = groups[kind].relative_to(top)
                    yield from (root / mount.lstrip("/") / part for part in (below, *below.parents))


def _lines(path: Path) -> list[str]:
    try:
        return path.read_text(errors="surrogateescape").splitlines()
    except OSError:
        return []
