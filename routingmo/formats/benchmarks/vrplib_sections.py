"""The header and the sections of a VRPLIB file. Most sections have a row for each node, or for each vehicle."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import TypeVar

from routingmo.errors import InputError, quoted
from routingmo.formats.benchmarks.header import Header
from routingmo.formats.common.numerals import integer, number
from routingmo.formats.common.text import Document, Line, cells, squash
from routingmo.model.network import Node
from routingmo.model.numbers import amount

Value = TypeVar("Value")

# Each of these is one value for all in the header, or a section with a value for each node or vehicle.
AMOUNTS = {
    "service time": "SERVICE_TIME",
    "release time": "RELEASE_TIME",
    "capacity": "CAPACITY",
    "longest duration": "VEHICLES_MAX_DURATION",
    "fixed cost": "VEHICLES_FIXED_COST",
    "unit distance cost": "VEHICLES_UNIT_DISTANCE_COST",
}
_KEYS = {
    "name": ["NAME"],
    "type": ["TYPE"],
    "nodes": ["DIMENSION"],
    "edge weight type": ["EDGE_WEIGHT_TYPE"],
    "edge weight format": ["EDGE_WEIGHT_FORMAT"],
    "vehicles": ["VEHICLES"],
    "distance limit": ["DISTANCE"],
    **{name: [key] for name, key in AMOUNTS.items()},
}
_IGNORED = ["COMMENT", "EOF", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"]
_SECTIONS = (
    *("NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "DEMAND", "DEPOT", "TIME_WINDOW", "PRIZE"),
    *("VEHICLES_DEPOT", "VEHICLES_RELOAD_DEPOT", "VEHICLES_ALLOWED_CLIENTS", *AMOUNTS.values()),
)
_TITLES = {squash(f"{name}_SECTION"): name for name in _SECTIONS}


class Sections:
    """A section goes by its title without _SECTION."""

    def __init__(self, document: Document, supported: Mapping[str, Collection[str]]) -> None:
        """`supported` has the words that some entries of the header may hold."""
        self.document, self.header = document, Header(document, _KEYS, _IGNORED)
        self._rows: dict[str, list[Line]] = {}
        self.has_end = False
        rows: list[Line] | None = None
        for line in document.rows():
            title = squash(line.text) if line.text[0].isalpha() else ""
            self.has_end |= title == "EOF"
            if title in _TITLES:
                rows = self._rows.setdefault(_TITLES[title], [])
            elif title.endswith("SECTION") and ":" not in line.text.rstrip(":"):
                raise InputError(f"the section {quoted(line.text)} is not supported", document.path, line.number)
            elif rows is not None and not self.header.knows(line.text):
                rows.append(line)
            else:
                with document.blamed(line):
                    self.header.add(line)
                self._refuse_all_but(supported)

    def _refuse_all_but(self, supported: Mapping[str, Collection[str]]) -> None:
        for name, words in supported.items():
            if name in self.header and self.word(name) not in words:
                with self.header.value(name) as text:
                    raise InputError(f"the {name} {quoted(text)} is not supported, only {', '.join(words)}")

    def word(self, name: str) -> str:
        if name not in self.header:
            return ""
        with self.header.value(name) as text:
            return text.upper()

    def __contains__(self, section: str) -> bool:
        return section in self._rows

    def has_rows(self, section: str) -> bool:
        return bool(self._rows.get(section))

    def rows(self, section: str) -> list[Line]:
        if not self.has_rows(section):
            raise InputError(f"there is no {section}_SECTION, or it is empty")
        return self._rows[section]

    def column(
        self, section: str, columns: str, convert: Callable[..., Value], keys: Collection[Node] | None = None
    ) -> dict[Node, Value]:
        """The converted cells of each row, by its first. There must be a row for each of the `keys`, and no other.

        `columns` names the cells, as in "node, x, y". If it ends in an ellipsis, a row has any number.
        """
        noun, values, lines = columns.partition(",")[0], dict[Node, Value](), dict[Node, int]()
        for line in self.rows(section):
            with self.document.blamed(line):
                first, *others = line.text.split() if columns.endswith("...") else cells(line, columns)
                key = first if first[0].isalpha() else integer(first, f"a {noun}")
                if lines.setdefault(key, line.number) != line.number:
                    raise InputError(f"{noun} {key} was already given on line {lines[key]}")
                if keys is not None and key not in keys:
                    raise InputError(_no_row(key) if noun == "node" else f"there is no {noun} {key}")
                values[key] = convert(*others)
        if noun == "node":
            self.header.check_counts({"nodes": len(values)})
        for key in (key for key in keys or () if key not in values):
            raise InputError(f"the {section}_SECTION has no row for {noun} {key}", self.document.path, line.number)
        return values

    def amounts(self, name: str, noun: str, keys: Collection[Node], default: float) -> dict[Node, float]:
        """One of AMOUNTS, for each node or vehicle."""
        if (section := AMOUNTS[name]) not in self:
            return dict.fromkeys(keys, self.header.amount(name, default))
        if name in self.header:
            with self.header.value(name):
                raise InputError(f"there is a {section}_SECTION too; give the {name} once")
        return self.column(section, f"{noun}, {name}", lambda text: amount_in(text, f"a {name}"), keys)


def amount_in(text: str, what: str) -> float:
    return amount(number(text, what), what)


def node_in(text: str, nodes: Collection[Node]) -> Node:
    if (node := text if text[0].isalpha() else integer(text, "a node")) not in nodes:
        raise InputError(_no_row(node))
    return node


def _no_row(node: Node) -> str:
    return f"the DEMAND_SECTION has no row for node {node}"
