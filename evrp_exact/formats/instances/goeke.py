"""The PDPTW-EV files of Goeke (2019): Schneider's columns, and a partner."""

from collections.abc import Sequence

from evrp_exact.formats.instances import schneider
from evrp_exact.formats.instances.pairs import End, shipments_of
from evrp_exact.formats.instances.parameters import rows_and_named_parameters
from evrp_exact.formats.instances.roster import Roster
from evrp_exact.formats.text.lines import Line, find_heading, located, quoted
from evrp_exact.formats.text.numerals import Numerals
from evrp_exact.problem import Customer, InputError, Instance

_COLUMNS = (*schneider.COLUMNS, "PartnerID")
_PARAMETERS = {
    "q": "vehicle battery capacity",
    "c": "vehicle freight capacity",
    "r": "battery consumption rate",
    "g": "inverse recharging rate",
    "v": "average velocity",
}


def find_header(lines: Sequence[Line]) -> int | None:
    return find_heading(lines, r"StringID\s+Type\s.*PartnerID")


def parse(lines: Sequence[Line], header: int, name: str) -> Instance:
    schneider.check_columns(lines[header], _COLUMNS)
    numerals = Numerals.of(lines[header + 1 :])
    rows, values = rows_and_named_parameters(lines, header, numerals, _PARAMETERS)
    roster, ends = Roster(), []
    for row in rows:
        with located(row.place):
            node, kind, *words, partner = row.words(_COLUMNS)
            figures = numerals.values(words, _COLUMNS[2:-1])
            if kind.lower() in ("cp", "cd"):
                x, y, load, opens, closes, service = figures
                roster.add_customer(Customer(node, x, y, service=service, window=(opens, closes)))
                ends.append(End(node, kind.lower() == "cp", partner, load, row.place))
            elif kind.lower() not in ("d", "f", "c"):
                raise InputError(f"the type must be d, f, c, cp or cd, not {quoted(kind)}")
            elif partner != "0":
                raise InputError(f"only the types cp and cd have a partner, not {quoted(kind)}")
            else:
                schneider.add_place(roster, node, kind, figures, values["g"], row.place)
    return roster.instance(
        name=name, **schneider.settings(values), shipments=shipments_of(ends), recharge="partial"
    )
