"""Writes a model to an LP or MPS file, with names that are readable and safe."""

import re
import tempfile
import unicodedata
from functools import partial
from os import PathLike
from pathlib import Path

from evrp_exact.formats import require_writable, write_atomically
from evrp_exact.models.blocks.builder import Block, Term
from evrp_exact.models.formulation import build
from evrp_exact.models.graphs.layer import Names
from evrp_exact.problem import InputError, Instance

# CBC reads 100 characters. Pyomo adds five to a row's name, and a repeated name gets a number.
_LONGEST_NAME = 85


def export(
    instance: Instance | Block, path: str | PathLike[str], *, station_copies: int | None = None
) -> None:
    """Writes the model of an instance, or a model from `build`, to a `.lp` or `.mps` file."""
    import pyomo.environ as pyo

    path = Path(path)
    kind = path.suffix.lower().removeprefix(".")
    if kind not in ("lp", "mps"):
        raise InputError(f"{path}: the name of a model's file must end in .lp or .mps")
    require_writable(path)
    is_model = isinstance(instance, pyo.ConcreteModel)
    if is_model and station_copies is not None:
        raise InputError("station_copies applies to an instance, not to a model that is built")
    model: Block = instance if is_model else build(instance, station_copies=station_copies)
    options: dict[str, object] = {"labeler": partial(_label, Names())}
    if kind == "mps":
        # GLPK cannot read this section, and minimising is the default.
        objectives = model.component_data_objects(pyo.Objective, active=True)
        options["skip_objective_sense"] = all(objective.is_minimizing() for objective in objectives)
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, f"model.{kind}")
        model.write(str(draft), io_options=options)
        write_atomically(path, draft.read_bytes())


def _label(names: Names, item: Term) -> str:
    """A name such as `x(day,van,C1,C2,S3)`: a component, its block's index and its own."""
    block = item.parent_block()
    if block is None:
        return str(item.name)  # Pyomo's own variable, which stands for the constant 1
    keys = [*_keys(block.index()), *_keys(item.index())]
    name = _plain(item.parent_component().local_name)
    if not name[0].isalpha():
        name = f"v{name}"
    # Brackets also keep a name from being read as a keyword, such as `free` or `end`.
    label = f"{name}({','.join(_plain(key) for key in keys if key != '')}"
    return names.new(f"{label[:_LONGEST_NAME]})")


def _keys(index: object) -> tuple[object, ...]:
    if index is None:
        return ()
    return index if isinstance(index, tuple) else (index,)


def _plain(text: object) -> str:
    """Letters and digits. Accents are dropped, other scripts spelt by code, the rest is `_`."""
    characters = (
        c for c in unicodedata.normalize("NFKD", str(text)) if not unicodedata.combining(c)
    )
    spelt = "".join(f"u{ord(c):04x}" if c.isalnum() and not c.isascii() else c for c in characters)
    return re.sub(r"[^A-Za-z0-9]", "_", spelt)
