"""Where a picture can be saved. Asking does not load matplotlib, which takes a while."""

from os import PathLike
from pathlib import Path

from evrp_exact.formats import require_writable
from evrp_exact.problem import InputError

_SUFFIXES = (".png", ".svg", ".pdf")


def require_picture_path(path: str | PathLike[str]) -> None:
    """Raises now what `save_figure` would raise after a long search."""
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path}: a picture's name must end in .png, .svg or .pdf")
    require_writable(Path(path))
