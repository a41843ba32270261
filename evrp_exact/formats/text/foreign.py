"""Says what a file is, when it is not an instance that we can read."""

from collections.abc import Sequence

from evrp_exact.formats.text.lines import Line, find_heading, quoted
from evrp_exact.problem import InputError

XML_START = r"<(?:\?xml|instance|solution)\b"
_PLAN = r"Route\s*#?\s*[0-9]|NoVehicles\s*=|D0[\s,;]+[CS][0-9]"


def refusal(lines: Sequence[Line]) -> InputError:
    if (index := find_heading(lines, r"\{")) is not None:
        return InputError(f"{lines[index].place}: JSON starts here, so remove what stands above it")
    if (index := find_heading(lines, XML_START)) is not None:
        return InputError(f"{lines[index].place}: XML starts here, so remove what stands above it")
    if find_heading(lines, _PLAN) is not None:
        return InputError("this looks like a plan, but an instance is expected here")
    start = f"{lines[0].place}: {quoted(lines[0].text)} starts" if lines else "its comments start"
    return InputError(
        f"{start} no known format, or the file is cut short; expected instance JSON, a Schneider, "
        "Solomon, CVRPLIB, .evrp, Bolduc, Cordeau, Prodhon, Taillard, Golden, Erdoğan, Goeke, "
        "Li and Lim or pollution-routing file, VRP-REP XML, "
        "or a CSV table with the columns id, type, x and y"
    )
