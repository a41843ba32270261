"""Reads a plan in any format, which it recognises by content."""

from evrp_exact.formats.plans import (
    cvrplib,
    desaulniers,
    json_plan,
    route_lines,
    route_table,
    sintef,
    vrprep,
)
from evrp_exact.formats.plans.names import Names
from evrp_exact.formats.text.decoding import FilePath, path_name, read_text
from evrp_exact.formats.text.json_text import is_json
from evrp_exact.formats.text.lines import located, numbered_lines
from evrp_exact.formats.text.xml_text import is_xml
from evrp_exact.problem import InputError, Instance, Solution


def read_solution(path: FilePath, instance: Instance, *, encoding: str | None = None) -> Solution:
    """The plan in a file, in the ids of the instance. It is read, not judged: see `validate`."""
    if not isinstance(instance, Instance):
        raise InputError(f"a plan is read for an Instance, not for {type(instance).__name__}")
    with located(path_name(path)):
        return parse_solution(read_text(path, encoding, expected=instance.places), instance)


def parse_solution(text: str, instance: Instance) -> Solution:
    names = Names(instance)
    if is_json(text):
        return json_plan.parse(text, names)
    if is_xml(text):
        return vrprep.parse(text, names)
    lines = sintef.without_credits(numbered_lines(text))
    if desaulniers.matches(lines):
        return desaulniers.parse(lines, names)
    if cvrplib.has_route_labels(lines):
        return cvrplib.parse_labelled(lines, names)
    if cvrplib.has_route_figures(lines):
        return cvrplib.parse_figures(lines, names)
    if rows := route_table.find_rows(text):
        return route_table.parse(rows, names)
    return route_lines.parse(lines, names)
