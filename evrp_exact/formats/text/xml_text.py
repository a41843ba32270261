"""XML as a tree that knows its lines, and which of its parts nobody has read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from evrp_exact.formats.text.limits import DEEPEST_NESTING, MAX_LINES, MAX_ROWS
from evrp_exact.formats.text.lines import quoted
from evrp_exact.problem import InputError, UnsupportedError
from evrp_exact.problem.instance import MAX_LOCATIONS

_SCHEMA_HINT = "{http://www.w3.org/2001/XMLSchema-instance}"


@dataclass(slots=True)
class Element:
    """Its names are in lower case. Asking for a child or an attribute marks it as read."""

    name: str
    line: int
    attributes: dict[str, str]
    text: str = ""
    children: list["Element"] = field(default_factory=list)
    is_read: bool = False

    @property
    def place(self) -> str:
        return f"line {self.line}"

    def all(self, name: str) -> list["Element"]:
        found = [child for child in self.children if child.name == name]
        for child in found:
            child.is_read = True
        return found

    def optional(self, name: str) -> "Element | None":
        found = self.all(name)
        if found[1:]:
            raise UnsupportedError(
                f"{found[1].place}: a second <{name}> in <{self.name}> is not supported"
            )
        return found[0] if found else None

    def one(self, name: str) -> "Element":
        if (found := self.optional(name)) is None:
            raise InputError(f"{self.place}: <{self.name}> has no <{name}>")
        return found

    def attribute(self, name: str, default: str | None = None) -> str:
        """Can be asked for once. Without a default, it is required."""
        value = self.attributes.pop(name, "").strip() or default
        if value is None:
            raise InputError(f"{self.place}: <{self.name}> has no attribute {name}")
        return value

    def flag(self, name: str, *, default: bool) -> bool:
        word = self.attribute(name, str(default)).lower()
        if word not in ("true", "false", "1", "0"):
            raise InputError(f"{self.place}: {name} must be true or false, not {quoted(word)}")
        return word in ("true", "1")

    def descendants(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            yield from child.descendants()

    def refuse_unread(self) -> None:
        for name in self.attributes:
            raise UnsupportedError(
                f"{self.place}: the attribute {name} of <{self.name}> is not supported"
            )
        for child in self.children:
            # The element that extends a format says nothing itself; what it holds does.
            if not child.is_read and child.name != "custom":
                raise UnsupportedError(
                    f"{child.place}: <{child.name}> in <{self.name}> is not supported"
                )
            child.refuse_unread()


def is_xml(text: str) -> bool:
    return text.lstrip().startswith("<")


def parse_xml(text: str) -> Element:
    """The root. A document type is refused, so no entity is ever expanded or fetched."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import ParseError, XMLParser

    _require_few_elements(text)
    body = text.lstrip()  # nothing may stand before the declaration
    skipped = text.count("\n", 0, len(text) - len(body))
    top = Element("", 0, {})
    path: list[tuple[Element, list[str]]] = [(top, [])]

    class Builder:
        def start(self, tag: str, attributes: dict[str, str]) -> None:
            if len(path) > DEEPEST_NESTING:
                raise InputError(f"the XML is nested deeper than the limit of {DEEPEST_NESTING}")
            stated = {_local(k): v for k, v in attributes.items() if _SCHEMA_HINT not in k}
            element = Element(_local(tag), skipped + parser.parser.CurrentLineNumber, stated)
            path[-1][0].children.append(element)
            path.append((element, []))

        def data(self, piece: str) -> None:
            path[-1][1].append(piece)

        def end(self, _: str) -> None:
            element, pieces = path.pop()
            element.text = "".join(pieces).strip()

    parser = XMLParser(target=Builder(), forbid_dtd=True)
    try:
        parser.feed(body)
        parser.close()
    except DefusedXmlException:
        raise UnsupportedError("XML with a <!DOCTYPE> or entities is not read; remove it") from None
    except ParseError as error:
        cause = str(error).partition(": line")[0]
        if cause == "no element found" or cause.startswith("unclosed"):
            cause = "it is cut short"
        place = f"line {skipped + error.position[0]}"
        raise InputError(f"{place}: the XML is not well formed: {cause}") from None
    return top.children[0]


def _require_few_elements(text: str) -> None:
    """Counts without parsing."""
    if any(islice(re.finditer(r"<(?i:node|request|route)[\s>]", text), MAX_ROWS, None)):
        raise InputError(
            f"the file has more than {MAX_ROWS} nodes, requests and routes, "
            f"which is too many for the limit of {MAX_LOCATIONS} locations"
        )
    if text.count("<") - text.count("</") > MAX_LINES:
        raise InputError(f"the file has more elements than the limit of {MAX_LINES}")


def _local(name: str) -> str:
    return name.rpartition("}")[2].lower()
