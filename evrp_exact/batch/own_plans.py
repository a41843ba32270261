"""The user's own results, to be set against ours: solution files, or a table of values."""

import csv
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path

from evrp_exact.formats import read_solution
from evrp_exact.formats.text.decoding import read_text
from evrp_exact.formats.text.lines import located
from evrp_exact.problem import InputError, Instance
from evrp_exact.validation import check_plan

_SOLUTION_NAME = re.compile(r"(?:sol(?:ution)?[-_])?(.+?)(?:[-_.](?:sol|solution|opt))?", re.I)
_VALUE_COLUMNS = ("value", "objective", "cost", "distance")


@dataclass(frozen=True, kw_only=True)
class OwnPlan:
    """`precision` is how far rounding may have moved `objective`. A `fault` voids the plan."""

    objective: float | None = None
    vehicles: int | None = None
    precision: float = 0.0
    fault: str | None = None


def own_solutions(
    folder: Path, paths: Mapping[str, Path], instances: Mapping[str, Instance]
) -> dict[str, OwnPlan]:
    """Validates, for each instance, the file in `folder` that is named after it."""
    if not folder.is_dir():
        raise InputError(f"{folder}: not a folder of solutions")
    instance_files = {path.resolve() for path in paths.values()}
    files: dict[str, list[Path]] = {}
    for file in sorted(folder.iterdir()):
        match = _SOLUTION_NAME.fullmatch(file.stem)
        if match and file.is_file() and file.resolve() not in instance_files:
            files.setdefault(match[1].casefold(), []).append(file)
    plans = {
        name: _judge(candidates, instance)
        for name, instance in instances.items()
        if (candidates := files.get(paths[name].stem.casefold()))
    }
    if not plans:
        example = paths[next(iter(instances))].stem
        raise InputError(f"{folder}: no file is named after an instance, like {example}.sol")
    return plans


def own_values(path: Path, paths: Mapping[str, Path]) -> dict[str, OwnPlan]:
    """Reads a table with the columns `instance`, `value` and, if it likes, `vehicles`."""
    values = _read_values(path)
    plans = {}
    for name, file in paths.items():
        keys = (key.casefold() for key in (name, file.name, file.stem))
        if key := next((key for key in keys if key in values), None):
            plans[name] = values[key]
    if not plans:
        raise InputError(f"{path}: no row names an instance of the batch, like {next(iter(paths))}")
    return plans


def _judge(files: list[Path], instance: Instance) -> OwnPlan:
    if len(files) > 1:
        return OwnPlan(fault=f"several solution files: {', '.join(file.name for file in files)}")
    try:
        report = check_plan(instance, read_solution(files[0], instance))
    except InputError as error:
        return OwnPlan(fault=str(error))
    if not report.valid:
        return OwnPlan(fault=f"your plan is not valid: {report.violations[0].message}")
    return OwnPlan(objective=report.objective, vehicles=report.vehicles)


def _read_values(path: Path) -> dict[str, OwnPlan]:
    with located(str(path)):
        lines = read_text(path).splitlines() or [""]
    delimiter = max(",;\t", key=lines[0].count)
    table = csv.DictReader(lines, delimiter=delimiter, restval="")
    table.fieldnames = [name.strip().casefold() for name in table.fieldnames or ()]
    column = next((name for name in _VALUE_COLUMNS if name in table.fieldnames), None)
    if column is None or "instance" not in table.fieldnames:
        raise InputError(f"{path}, line 1: expected the columns instance and value")
    values = {}
    for row in table:
        where = f"{path}, line {table.line_num}"
        name = row["instance"].strip()
        if None in row:
            raise InputError(f"{where}: more cells than the first line has columns")
        if name.casefold() in values:
            raise InputError(f"{where}: a second row for {name!r}")
        # Where commas part the cells, a comma in a number is no decimal mark.
        value = row[column] if delimiter == "," else row[column].replace(",", ".")
        if value.strip():
            values[name.casefold()] = _own_value(value, row.get("vehicles", ""), where)
    return values


def _own_value(value: str, vehicles: str, where: str) -> OwnPlan:
    number = _number(value, where)
    fleet = _number(vehicles, where) if vehicles.strip() else None
    if fleet is not None and fleet != int(fleet):
        raise InputError(f"{where}: vehicles must be a whole number, not {vehicles!r}")
    return OwnPlan(
        objective=float(number),
        vehicles=None if fleet is None else int(fleet),
        precision=0.5 * 10.0 ** min(0, int(number.as_tuple().exponent)),
    )


def _number(text: str, where: str) -> Decimal:
    try:
        number = Decimal(text.strip())
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite() or not 0 <= float(number) < math.inf:
        raise InputError(f"{where}: expected a number of 0 or more, not {text!r}")
    return number
