"""VRPLIB, with coordinates or an explicit matrix."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from routingmo.errors import InputError, quoted
from routingmo.formats.benchmarks.header import Header
from routingmo.formats.common.numerals import integer, number
from routingmo.formats.common.text import Document, Line, cells, point, squash
from routingmo.model.arrays import Floats
from routingmo.model.builder import from_table
from routingmo.model.network import DistanceTable, Node, Point
from routingmo.model.notices import notify
from routingmo.model.numbers import amount
from routingmo.model.problem import Problem

MARKER = r"NODE_COORD_SECTION|EDGE_WEIGHT_TYPE"

_KEYS = {
    "name": ["NAME"],
    "type": ["TYPE"],
    "nodes": ["DIMENSION"],
    "edge weight type": ["EDGE_WEIGHT_TYPE"],
    "edge weight format": ["EDGE_WEIGHT_FORMAT"],
    "capacity": ["CAPACITY"],
    "vehicles": ["VEHICLES"],
    "distance limit": ["DISTANCE"],
    "service time": ["SERVICE_TIME"],
}
_IGNORED = ["COMMENT", "EOF", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"]
# Where the numbers of a triangle go, row by row, and how far it keeps from the diagonal. A column is a row mirrored.
_TRIANGLES: dict[str, tuple[Any, int]] = {
    **dict.fromkeys(["LOWER_ROW", "UPPER_COL"], (np.tril_indices, -1)),
    **dict.fromkeys(["UPPER_ROW", "LOWER_COL"], (np.triu_indices, 1)),
    **dict.fromkeys(["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], (np.tril_indices, 0)),
    **dict.fromkeys(["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], (np.triu_indices, 0)),
}
_SUPPORTED = {
    "type": ("CVRP", "DCVRP", "ACVRP"),
    "edge weight type": ("EUC_2D", "EXPLICIT"),
    "edge weight format": ("FULL_MATRIX", *_TRIANGLES, "FUNCTION"),
}
_SECTIONS = ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "EDGE_WEIGHT_SECTION", "DEMAND_SECTION", "DEPOT_SECTION")
Sections = dict[str, list[Line]]


def read(document: Document) -> Problem:
    header, sections = _sort_lines(document)
    demands = _demands(document, header, _rows(sections, "DEMAND_SECTION"))
    depots = _depots(document, _rows(sections, "DEPOT_SECTION"), demands)
    is_explicit = _word(header, "edge weight type") == "EXPLICIT"
    table = (_matrix if is_explicit else _euclidean)(document, header, sections, demands)
    return from_table(
        table,
        [demands[node] for node in table.nodes],
        depots=depots,
        service_times=header.amount("service time", 0),
        capacity=header.amount("capacity"),
        vehicles=header.fleet(),
        shift=header.amount("distance limit", math.inf),
        name=header.title(),
        source=document.source,
    )


def _sort_lines(document: Document) -> tuple[Header, Sections]:
    header, names = Header(document, _KEYS, _IGNORED), {squash(name): name for name in _SECTIONS}
    sections: Sections = {}
    rows: list[Line] | None = None
    for line in document.rows():
        title = squash(line.text) if line.text[0].isalpha() else ""
        if title in names:
            rows = sections.setdefault(names[title], [])
        elif title.endswith("SECTION") and ":" not in line.text.rstrip(":"):
            raise InputError(f"the section {quoted(line.text)} is not supported", document.path, line.number)
        elif rows is not None and not header.knows(line.text):
            rows.append(line)
        else:
            with document.blamed(line):
                header.add(line)
            _refuse_other_kinds(header)
    return header, sections


def _refuse_other_kinds(header: Header) -> None:
    for name, supported in _SUPPORTED.items():
        if name in header and _word(header, name) not in supported:
            with header.value(name) as text:
                raise InputError(f"the {name} {quoted(text)} is not supported, only {', '.join(supported)}")


def _word(header: Header, name: str) -> str:
    if name not in header:
        return ""
    with header.value(name) as text:
        return text.upper()


def _rows(sections: Sections, name: str) -> list[Line]:
    if not sections.get(name):
        raise InputError(f"there is no {name}, or it is empty")
    return sections[name]


def _euclidean(document: Document, header: Header, sections: Sections, nodes: Collection[Node]) -> DistanceTable:
    """Rounded if all coordinates are written as whole numbers, and else exact."""
    for line in sections.get("EDGE_WEIGHT_SECTION", [])[:1]:
        raise InputError("a matrix needs EDGE_WEIGHT_TYPE : EXPLICIT", document.path, line.number)
    rows = _rows(sections, "NODE_COORD_SECTION")
    points = _points(document, header, rows, nodes)
    with_decimals = [line for line in rows if "." in "".join(line.text.split()[1:])]
    if with_decimals and any("." not in word for line in rows for word in line.text.split()[1:]):
        notify(
            f"{document.path}, line {with_decimals[0].number}: a coordinate has decimals, so all distances are exact;"
            " they are rounded only if every coordinate is written as a whole number"
        )
    return DistanceTable.euclidean(points, rounded=not with_decimals)


def _matrix(document: Document, header: Header, sections: Sections, nodes: Collection[Node]) -> DistanceTable:
    rows, size, layout = _rows(sections, "EDGE_WEIGHT_SECTION"), len(nodes), _word(header, "edge weight format")
    if layout not in ("FULL_MATRIX", *_TRIANGLES):
        raise InputError("an explicit matrix needs an EDGE_WEIGHT_FORMAT, such as FULL_MATRIX or LOWER_ROW")
    weights = np.concatenate([_weights(document, line) for line in rows])
    indices, offset = _TRIANGLES.get(layout, (None, 0))
    if len(weights) != (needed := size * (size + 1 - 2 * abs(offset)) // 2 if indices else size * size):
        cause = f"a {layout} of {size} nodes has {needed} numbers, and the file holds {len(weights)}"
        raise InputError(cause, document.path, rows[-1].number)
    distances = np.zeros((size, size)) if indices else weights.reshape(size, size)
    if indices:
        distances[indices(size, offset)] = distances.T[indices(size, offset)] = weights
    drawn = sections.get("DISPLAY_DATA_SECTION") or sections.get("NODE_COORD_SECTION")
    in_order = sorted(nodes) if all(isinstance(node, int) for node in nodes) else list(nodes)
    return DistanceTable(distances, in_order, _points(document, header, drawn, nodes) if drawn else None)


def _weights(document: Document, line: Line) -> Floats:
    with document.blamed(line):
        return np.array([amount(number(text, "a distance"), "a distance") for text in line.text.split()])


def _points(document: Document, header: Header, rows: list[Line], nodes: Collection[Node]) -> dict[Node, Point]:
    header.check_counts({"nodes": len(rows)})
    points: dict[Node, Point] = {}
    for line, node, (x, y) in _by_node(document, rows, "node, x, y"):
        with document.blamed(line):
            points[_known(node, nodes)] = point(x, y)
    for node in (node for node in nodes if node not in points):
        raise InputError(f"node {node} has no coordinates")
    return points


def _demands(document: Document, header: Header, rows: list[Line]) -> dict[Node, float]:
    demands: dict[Node, float] = {}
    for line, node, (demand,) in _by_node(document, rows, "node, demand"):
        with document.blamed(line):
            demands[node] = amount(number(demand, "a demand"), "a demand")
    header.check_counts({"nodes": len(rows)})
    return demands


def _depots(document: Document, rows: list[Line], demands: Mapping[Node, float]) -> list[Node]:
    depots = []
    for line, text in ((row, word) for row in rows for word in row.text.split() if word != "-1"):
        with document.blamed(line):
            depots.append(_known(_node(text), demands))
            if demands[depots[-1]]:
                notify(f"{document.path}: the depot {text} has a demand, which no route carries")
    if not depots:
        raise InputError("the DEPOT_SECTION lists no depot", document.path, rows[0].number)
    return depots


def _by_node(document: Document, rows: list[Line], columns: str) -> Iterator[tuple[Line, Node, list[str]]]:
    first_seen: dict[Node, int] = {}
    for line in rows:
        with document.blamed(line):
            name, *values = cells(line, columns)
            node = _node(name)
            if first_seen.setdefault(node, line.number) != line.number:
                raise InputError(f"node {node} was already given on line {first_seen[node]}")
        yield line, node, values


def _node(text: str) -> Node:
    return text if text[0].isalpha() else integer(text, "a node")


def _known(node: Node, nodes: Collection[Node]) -> Node:
    if node not in nodes:
        raise InputError(f"the DEMAND_SECTION has no row for node {node}")
    return node
