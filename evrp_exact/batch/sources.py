"""Finds and reads the instance files of a batch, and names their rows."""

import glob
import os
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from evrp_exact.batch.job import Outcome
from evrp_exact.formats import read
from evrp_exact.instances import example_names
from evrp_exact.problem import InputError, Instance

# What public benchmark sets keep beside their instances.
_NOT_AN_INSTANCE = re.compile(r"^(\.|readme|licen[cs]e)|\.(sol|opt|md|tex|pdf|png|svg)$", re.I)


def find_instances(sources: Iterable[str], ignored: Collection[Path] = ()) -> dict[str, Path]:
    """The files of these folders, patterns, paths and example names, by the name of their row.

    Folders and patterns pass over whatever is, or lies in, an `ignored` path.
    """
    skipped = [path.resolve() for path in ignored]
    found: dict[Path, Path] = {}
    for source in sources:
        for path in _expand(source, skipped):
            found.setdefault(path.resolve(), path)
    return _named(list(found.values()))


def read_instances(
    paths: Mapping[str, Path], reading: Mapping[str, Any]
) -> tuple[dict[str, Instance], dict[str, Outcome]]:
    """The instances, and a failure for each file that is none."""
    instances, failures = {}, {}
    for name, path in paths.items():
        try:
            instances[name] = read(path, **reading)
        except InputError as error:
            failures[name] = Outcome(name=name, error=str(error))
    if not instances:
        raise InputError(f"no instance could be read: {next(iter(failures.values())).error}")
    return instances, failures


def _expand(source: str, skipped: Collection[Path]) -> list[Path]:
    path = Path(source)
    if path.is_file() or (source in example_names() and not path.exists()):
        return [path]
    # Path.glob takes no absolute patterns.
    matches = path.iterdir() if path.is_dir() else glob.glob(source, recursive=True)  # noqa: PTH207
    files = [
        file
        for file in map(Path, matches)
        if file.is_file()
        and not _NOT_AN_INSTANCE.search(file.name)
        and not any(file.resolve().is_relative_to(other) for other in skipped)
    ]
    if files:
        return sorted(files, key=_natural_order)
    if path.is_dir():
        raise InputError(
            f"{source}: no instance file is in this folder; '{path / '**'}' looks deeper"
        )
    raise InputError(f"{source}: no such file, folder or example, and no file fits it as a pattern")


def _natural_order(path: Path) -> list[str | int]:
    """Puts A-n32 before A-n101."""
    parts = re.split(r"([0-9]+)", str(path))
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _named(paths: list[Path]) -> dict[str, Path]:
    """A row has its file's stem for a name or, where stems repeat, enough of its path."""
    stems = Counter(path.stem for path in paths)
    twins = [path.resolve() for path in paths if stems[path.stem] > 1]
    root = os.path.commonpath(twins) if twins else ""
    return {
        path.stem if stems[path.stem] == 1 else path.resolve().relative_to(root).as_posix(): path
        for path in paths
    }
