"""CARPLIB, with Spanish or English keywords, and the same data as a plain table of edges."""

from __future__ import annotations

import re

from routingmo.errors import InputError, quoted
from routingmo.formats.benchmarks.header import Header
from routingmo.formats.common.numerals import number
from routingmo.formats.common.text import Document, Line, cells, squash
from routingmo.model.builder import ProblemBuilder
from routingmo.model.problem import Problem

MARKER = r"LISTA_ARISTAS_REQ|EDGE_REQ_LIST|NON-REQUIRED[ \t]+EDGES"

_KEYS = {
    "name": ["NOMBRE", "NAME"],
    "nodes": ["VERTICES", "NODES"],
    "required edges": ["ARISTAS_REQ", "EDGES_REQ", "REQUIRED EDGES"],
    "other edges": ["ARISTAS_NOREQ", "EDGES_NOREQ", "NON-REQUIRED EDGES"],
    "capacity": ["CAPACIDAD", "CAPACITY"],
    "depot": ["DEPOSITO", "DEPOT", "DEPOSITOS", "DEPOSITOES", "DEPOTS"],
    "kind of costs": ["TIPO_COSTES_ARISTAS", "TIPO_COSTES"],
}
# The vehicle count is the least fleet that could do, not a limit.
_IGNORED = [
    *("COMENTARIO", "COMMENT", "UPPER BOUND", "VEHICULOS", "VEHICLES", "COSTE_TOTAL_REQ"),
    *("TOTAL COST OF REQUIRED EDGES", "END", "----"),
]
_SECTIONS = {
    "LISTAARISTASREQ": "required edges",
    "EDGEREQLIST": "required edges",
    "LISTAARISTASNOREQ": "other edges",
    "EDGENOREQLIST": "other edges",
    "NODESCOSTDEMAND": "table",
}
_ROW = re.compile(r"\(\s*([^\s,]+)\s*,\s*([^\s)]+)\s*\)\s*coste?\s+(\S+)(?:\s+demanda?\s+(\S+))?", re.IGNORECASE)


def read(document: Document) -> Problem:
    header = Header(document, _KEYS, _IGNORED)
    rows = header.sections(_SECTIONS)
    builder = ProblemBuilder()
    counts = {"required edges": 0, "other edges": 0}
    for section, line in rows:
        with document.blamed(line):
            tail, head, cost, demand = _table_row(line) if section == "table" else _list_row(line, section)
            link = builder.add_link(header.node(tail), header.node(head), number(cost, "a cost"))
            if demand is not None:
                builder.serve_link(link, demand=number(demand, "a demand"))
        counts["other edges" if demand is None else "required edges"] += 1
    header.check_counts(counts)
    if "kind of costs" in header:
        with header.value("kind of costs") as kind:
            if squash(kind) != "EXPLICITOS":
                raise InputError(f"only EXPLICITOS costs are supported, not {quoted(kind)}")
    depots = header.nodes("depot")
    for depot in depots:
        if isinstance(depot, int):
            builder.add_node(depot)
    return builder.build(depots=depots, capacity=header.amount("capacity"), name=header.title(), source=document.source)


def _list_row(line: Line, section: str) -> tuple[str, str, str, str | None]:
    row, required = _ROW.fullmatch(line.text), section == "required edges"
    if not row or (row[4] is not None) != required:
        layout = "(node, node) coste C" + " demanda D" * required
        raise InputError(f"expected {layout!r} among the {section}, found {quoted(line.text)}")
    return row[1], row[2], row[3], row[4]


def _table_row(line: Line) -> tuple[str, str, str, str | None]:
    tail, head, cost, demand = cells(line, "node, node, cost, demand")
    return tail, head, cost, demand if number(demand, "a demand") else None
