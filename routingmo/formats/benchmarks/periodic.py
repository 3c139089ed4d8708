"""The periodic CARP files of Chu, Labadi and Prins: five working days in a cycle of seven."""

from __future__ import annotations

import re
from itertools import combinations
from typing import Any

from routingmo.errors import InputError, quoted
from routingmo.formats.benchmarks.header import Header
from routingmo.formats.common.numerals import integer, number
from routingmo.formats.common.text import Document, Line, squash
from routingmo.model.builder import ProblemBuilder
from routingmo.model.calendar import Calendar, Schedule
from routingmo.model.problem import Problem

MARKER = r"arc\s*=\s*\d+\s*,\s*From\s*="
WEEK = Calendar(7, idle=(6, 7))
# The literature uses these in place of the files' spacings: any days, but two or three never all in a row.
COMBINATIONS = {
    size: [days for days in combinations(WEEK.working, size) if size not in (2, 3) or days[-1] - days[0] >= size]
    for size in range(1, 6)
}

_KEYS = {
    "name": ["Name"],
    "nodes": ["nbnodes"],
    "arcs": ["nbarcs"],
    "tasks": ["nbtasks"],
    "capacity": ["capacity"],
    "depot": ["Depot"],
}
_IGNORED = ["nbnon_req", "nbtrucks", "total_cost"]
_NEEDED, _UNUSED = ("arc", "From", "to", "Qty", "Trav", "Col", "inv", "freq"), ("succ", "minspac", "maxspac")
Row = dict[str, str]


def read(document: Document) -> Problem:
    header, rows = Header(document, _KEYS, _IGNORED), dict[int, tuple[Line, Row]]()
    for line in document.rows():
        with document.blamed(line):
            if re.match(r"arc\s*=", line.text, re.IGNORECASE):
                row = _row(line)
                if rows.setdefault(integer(row["arc"], "an arc"), (line, row))[0] is not line:
                    raise InputError(f"arc {row['arc']} stands twice")
            elif not line.text.startswith("!"):
                header.add(Line(line.number, line.text.replace("=", ":", 1)))
    builder, tasks = ProblemBuilder(), 0
    for arc, (line, row) in rows.items():
        with document.blamed(line):
            # An edge stands on two rows, and the first holds its frequency. The depot is a loop, its own inverse.
            if _inverse(arc, rows) > arc:
                tasks += _add_edge(builder, header, row)
    header.check_counts({"arcs": len(rows), "tasks": tasks})
    limits: dict[str, Any] = {"depot": header.depot(), "capacity": header.amount("capacity"), "calendar": WEEK}
    return builder.build(**limits, name=header.title(), source=document.source)


def _row(line: Line) -> Row:
    names = {squash(name): name for name in (*_NEEDED, *_UNUSED)}
    row = {}
    for part in re.split(r"[,;]\s*+(?=[A-Za-z]\w*\s*=)", line.text):
        key, _, value = part.partition("=")
        if squash(key) not in names:
            raise InputError(f"the keyword {quoted(key)} is not supported")
        row[names[squash(key)]] = value.strip()
    for name in _NEEDED:
        if name not in row:
            raise InputError(f"the row has no {name}")
    return row


def _inverse(arc: int, rows: dict[int, tuple[Line, Row]]) -> int:
    row = rows[arc][1]
    inverse = integer(row["inv"], "the inverse arc")
    if inverse not in rows or [rows[inverse][1][key] for key in ("inv", "From", "to", "Trav", "Qty")] != [
        row[key] for key in ("arc", "to", "From", "Trav", "Qty")
    ]:
        raise InputError(f"arc {inverse} is not the inverse of arc {arc}; this format holds only two-way edges")
    if inverse == arc and number(row["Qty"], "a demand") > 0:
        raise InputError(f"arc {arc} is its own inverse, which only the depot's loop may be")
    return inverse


def _add_edge(builder: ProblemBuilder, header: Header, row: Row) -> bool:
    """Returns whether it is a task."""
    link = builder.add_link(header.node(row["From"]), header.node(row["to"]), number(row["Trav"], "a cost"))
    production, frequency = number(row["Qty"], "a demand"), integer(row["freq"], "a frequency")
    if production:
        if frequency not in COMBINATIONS:
            raise InputError(f"edge {row['From']}-{row['to']} has a frequency of {frequency}, and a week has 5 days")
        schedule = Schedule(combinations=COMBINATIONS[frequency], production=production)
        builder.serve_link(link, service_cost=number(row["Col"], "a service cost"), schedule=schedule)
    return bool(production)
