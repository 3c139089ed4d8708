"""Mixed CARP (Belenguer and others), with the unloading sites of Willemse and Joubert."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable

from routingmo.errors import InputError, quoted
from routingmo.formats.benchmarks.header import Header
from routingmo.formats.common.numerals import number
from routingmo.formats.common.text import Document, Line, node_named, squash
from routingmo.model.builder import ProblemBuilder
from routingmo.model.network import Node
from routingmo.model.problem import Problem

MARKER = r"DUMPING_COST|LIST_(?:NO)?REQ_(?:EDGES|ARCS)"
_COUNTS = {
    "required edges": "REQ_EDGES",
    "other edges": "NOREQ_EDGES",
    "required arcs": "REQ_ARCS",
    "other arcs": "NOREQ_ARCS",
}
_SECTIONS = {squash(f"LIST_{key}"): name for name, key in _COUNTS.items()}
_KEYS = {
    **{name: [key] for name, key in _COUNTS.items()},
    "name": ["NAME"],
    "nodes": ["NODES"],
    "capacity": ["CAPACITY"],
    "depot": ["DEPOT"],
    "unloading time": ["DUMPING_COST"],
    "sites": ["DUMPING_SITES"],
    "shift": ["MAX_TRIP"],
}
_IGNORED = ["VEHICLES", "UPPER_BOUND", "COMMENT", "END"]  # the number of vehicles is no limit
_ENDS = r"\(\s*([^\s,]+)\s*,\s*([^\s)]+)\s*\)\s*"
_REQUIRED = re.compile(_ENDS + r"serv_cost\s+(\S+)\s+trav_cost\s+(\S+)\s+demand\s+(\S+)", re.IGNORECASE)
_OTHER = re.compile(_ENDS + r"cost\s+(\S+)", re.IGNORECASE)


def read(document: Document) -> Problem:
    header, builder = Header(document, _KEYS, _IGNORED), ProblemBuilder()
    rows = header.sections(_SECTIONS)
    # Some files put a minus before every node, as the map editor that they came from does. Others know them without.
    is_signed = bool(rows) and all(re.match(r"\(\s*-\d+\s*,\s*-\d", line.text) for _, line in rows)

    def node(text: str) -> Node:
        return node_named(text.removeprefix("-") if is_signed else text)

    for section, line in rows:
        with document.blamed(line):
            _add_row(builder, section, line, node)
    header.require_room_for(builder.nodes)
    # A published file miscounts by one. One that is cut short lacks its depot, which comes last.
    header.check_counts(dict.fromkeys(_COUNTS, 0) | Counter(section for section, _ in rows), slack=1)
    return builder.build(
        depots=header.nodes("depot", node),
        unload_sites=header.nodes("sites", node) if "sites" in header else [],
        unload_time=header.amount("unloading time", 0),
        capacity=header.amount("capacity"),
        shift=header.amount("shift", math.inf),
        name=header.title(),
        source=document.source,
    )


def _add_row(builder: ProblemBuilder, section: str, line: Line, node: Callable[[str], Node]) -> None:
    required = section.startswith("required")
    if not (row := (_REQUIRED if required else _OTHER).fullmatch(line.text)):
        layout = "(node,node) serv_cost S trav_cost T demand D" if required else "(node,node) cost C"
        raise InputError(f"expected {layout!r} among the {section}, found {quoted(line.text)}")
    link = builder.add_link(node(row[1]), node(row[2]), number(row[3 + required], "a cost"), two_way="edges" in section)
    if required:
        builder.serve_link(link, service_cost=number(row[3], "a service cost"), demand=number(row[5], "a demand"))
