"""Writes figures to files."""

import io
import logging
import warnings
from os import PathLike
from pathlib import Path

from matplotlib.figure import Figure

from evrp_exact.formats import write_atomically
from evrp_exact.reporting.picture_path import require_picture_path

DOTS_PER_INCH = 130

logger = logging.getLogger(__name__)


def save_figure(figure: Figure, path: str | PathLike[str]) -> None:
    """Writes PNG, SVG or PDF, as the name's ending says."""
    require_picture_path(path)
    write_atomically(Path(path), rendered(figure, Path(path).suffix.lower()[1:]))


def rendered(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always", UserWarning)
        figure.savefig(buffer, format=kind, dpi=DOTS_PER_INCH)
    if complaints:  # a name in a script that the font lacks gives one for every letter
        logger.warning("the picture may be flawed: %s", complaints[0].message)
    return buffer.getvalue()
