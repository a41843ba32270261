"""The numbers in the elements of one file."""

from evrp_exact.formats.text.lines import located
from evrp_exact.formats.text.numerals import Numerals
from evrp_exact.formats.text.xml_text import Element
from evrp_exact.problem._checks import checked_number


class Figures:
    def __init__(self, root: Element) -> None:
        self._numerals = Numerals(e.text for e in root.descendants() if e.name != "name")

    def one(self, parent: Element, name: str, *, signed: bool = False) -> float:
        element = parent.one(name)
        with located(element.place):
            return checked_number(self._numerals.value(element.text, name), name, signed=signed)

    def optional(self, parent: Element, name: str) -> float | None:
        return self.one(parent, name) if parent.optional(name) else None
