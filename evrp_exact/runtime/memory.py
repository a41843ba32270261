"""How much memory the process may use, and how much it does."""

from pathlib import Path

MEGABYTE = 2**20

# Leaves room for an array that doubles between two looks at the process.
_SAFE_SHARE = 0.6
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def default_limit() -> float:
    """A safe share of the machine, or of the container if that is smaller, in bytes."""
    import psutil

    sizes = [psutil.virtual_memory().total]
    for path in _CONTAINER_LIMITS:
        try:
            sizes.append(int(Path(path).read_text()))
        except (OSError, ValueError):
            continue
    return _SAFE_SHARE * float(min(sizes))


def resident_bytes() -> int:
    import psutil

    return int(psutil.Process().memory_info().rss)
