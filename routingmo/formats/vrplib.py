"""VRPLIB with Euclidean distances: rounded if all coordinates are written as whole numbers, else exact."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator

from routingmo.errors import InputError
from routingmo.formats.text import Document, Header, Line, cells, integer, number, point, quoted, squash
from routingmo.model.builder import from_table
from routingmo.model.network import DistanceTable, Node, Point
from routingmo.model.numbers import amount
from routingmo.model.problem import Problem

MARKER = r"NODE_COORD_SECTION|EDGE_WEIGHT_TYPE"
# The table of distances takes 8 bytes for each pair.
MOST_NODES = 20_000

_KEYS = {
    "name": ["NAME"],
    "type": ["TYPE"],
    "nodes": ["DIMENSION"],
    "edge weight type": ["EDGE_WEIGHT_TYPE"],
    "capacity": ["CAPACITY"],
    "vehicles": ["VEHICLES"],
    "distance limit": ["DISTANCE"],
    "service time": ["SERVICE_TIME"],
}
_IGNORED = ["COMMENT", "EOF", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"]
_SUPPORTED = {"type": ("CVRP", "DCVRP"), "edge weight type": ("EUC_2D",)}
_SECTIONS = ("NODE_COORD_SECTION", "DEMAND_SECTION", "DEPOT_SECTION")


def read(document: Document) -> Problem:
    header, sections = _sort_lines(document)
    points = _points(document, header, sections["NODE_COORD_SECTION"])
    demands = _demands(document, sections["DEMAND_SECTION"], points)
    has_decimals = any("." in "".join(line.text.split()[1:]) for line in sections["NODE_COORD_SECTION"])
    return from_table(
        DistanceTable.euclidean(points, rounded=not has_decimals),
        [demands[node] for node in points],
        depot=_depot(document, sections["DEPOT_SECTION"], points),
        service_times=header.amount("service time", 0),
        capacity=header.amount("capacity"),
        vehicles=header.fleet(),
        shift=header.amount("distance limit", math.inf),
        name=header.title(),
        source=document.source,
    )


def _sort_lines(document: Document) -> tuple[Header, dict[str, list[Line]]]:
    header, names = Header(document, _KEYS, _IGNORED), {squash(name): name for name in _SECTIONS}
    sections: dict[str, list[Line]] = {}
    rows: list[Line] | None = None
    for line in document.lines():
        with document.blamed(line):
            if rows is not None and not line.text[0].isalpha():
                rows.append(line)
            elif squash(line.text) in names:
                rows = sections.setdefault(names[squash(line.text)], [])
            elif squash(line.text).endswith("SECTION") and ":" not in line.text.rstrip(":"):
                raise InputError(f"the section {quoted(line.text)} is not supported")
            else:
                header.add(line)
                _refuse_other_kinds(header)
    for name in _SECTIONS:
        if not sections.get(name):
            raise InputError(f"there is no {name}, or it is empty")
    return header, sections


def _refuse_other_kinds(header: Header) -> None:
    for name, supported in _SUPPORTED.items():
        if name in header:
            with header.value(name) as text:
                if text.upper() not in supported:
                    raise InputError(f"the {name} {quoted(text)} is not supported, only {' and '.join(supported)}")


def _points(document: Document, header: Header, rows: list[Line]) -> dict[Node, Point]:
    header.check_counts({"nodes": len(rows)})
    if len(rows) > MOST_NODES:
        raise InputError(f"the file has {len(rows)} nodes, and the limit is {MOST_NODES}")
    points: dict[Node, Point] = {}
    for line, node, (x, y) in _by_node(document, rows, "node, x, y"):
        with document.blamed(line):
            points[node] = point(x, y)
    return points


def _demands(document: Document, rows: list[Line], nodes: Collection[Node]) -> dict[Node, float]:
    demands: dict[Node, float] = {}
    for line, node, (demand,) in _by_node(document, rows, "node, demand"):
        with document.blamed(line):
            demands[_known(node, nodes)] = amount(number(demand, "a demand"), "a demand")
    for other in nodes:
        if other not in demands:
            raise InputError(f"the DEMAND_SECTION has no row for node {other}")
    return demands


def _depot(document: Document, rows: list[Line], nodes: Collection[Node]) -> Node:
    listed = [(line, text) for line in rows for text in line.text.split() if text != "-1"]
    with document.blamed(listed[-1][0] if listed else rows[0]):
        if len(listed) != 1:
            raise InputError(f"one depot is supported, and the file lists {len(listed)}")
        return _known(integer(listed[0][1], "the depot"), nodes)


def _by_node(document: Document, rows: list[Line], columns: str) -> Iterator[tuple[Line, int, list[str]]]:
    first_seen: dict[int, int] = {}
    for line in rows:
        with document.blamed(line):
            name, *values = cells(line, columns)
            node = integer(name, "a node")
            if first_seen.setdefault(node, line.number) != line.number:
                raise InputError(f"node {node} was already given on line {first_seen[node]}")
        yield line, node, values


def _known(node: int, nodes: Collection[Node]) -> int:
    if node not in nodes:
        raise InputError(f"node {node} has no coordinates")
    return node
