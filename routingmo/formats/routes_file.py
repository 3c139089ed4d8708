"""Routes that the user has already: a table of tasks by vehicle, a direction sheet, or a CVRPLIB solution."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from routingmo.errors import InputError
from routingmo.formats.numerals import integer, number
from routingmo.formats.table import find_table
from routingmo.formats.text import Document, node_named, squash

_COLUMNS = {
    "vehicle": ("vehicle", "route", "truck", "crew", "driver", "vehicleid", "routeid"),
    "task": ("task", "taskid", "customer"),
    "tasks": ("tasks",),
    "from": ("from", "start", "node"),
    "to": ("to", "end"),
    "street": ("street", "streetname"),
    "unload": ("unload",),
    "action": ("action",),
    "day": ("day",),
    "depot": ("depot",),
    "order": ("order", "sequence", "step", "position"),
}
_SOLUTION_ROW = re.compile(r"Route\s*#?\s*(\d+)\s*:(.*)", re.IGNORECASE)


class Visit(NamedTuple):
    """What is known of a stop. Nodes are text here, since a table does not tell 7 from "7"."""

    task: int | None = None
    ends: tuple[str, str] | None = None
    street: str | None = None
    site: str | None = None  # of an unloading


@dataclass
class Draft:
    """A route that has not yet met its problem."""

    name: str = ""
    day: int = 1
    depot: str | None = None
    visits: list[Visit] = field(default_factory=list)


def is_front(document: Document) -> bool:
    return document.text.lstrip()[:1] in ("{", "[", "")


def read(document: Document) -> list[Draft]:
    drafts = _solution(document) or _table(document)
    if not any(draft.visits for draft in drafts):
        raise InputError("the file lists no task", document.path)
    return drafts


def _solution(document: Document) -> list[Draft]:
    drafts = []
    for line in document.lines():
        if row := _SOLUTION_ROW.fullmatch(line.text):
            with document.blamed(line):
                drafts.append(Draft(visits=[Visit(integer(text, "a task")) for text in row[2].split()]))
    return drafts


def _roles(header: Sequence[str]) -> dict[str, int]:
    found = {squash(name).lower(): column for column, name in reversed(list(enumerate(header)))}
    columns = {role: [found[name] for name in names if name in found] for role, names in _COLUMNS.items()}
    if columns["task"] and "from" not in found:  # beside a task, start and end may well be times of day
        columns["from"] = columns["to"] = []
    return {role: each[0] for role, each in columns.items() if each}


def _table(document: Document) -> list[Draft]:
    table = find_table(
        document,
        lambda header: (
            "vehicle" in (roles := _roles(header)) and bool(roles.keys() & {"task", "tasks", "from", "street"})
        ),
    )
    if not table:
        raise InputError(
            "expected a saved front, or a table with the columns vehicle and task (or from and to, or street)",
            document.path,
        )
    roles, drafts, visits = _roles(table.header), dict[tuple[str, int], Draft](), []
    for line, cells in table.rows:
        with document.blamed(line):
            row = {role: re.sub(r"^'(?=\s*[=+\-@])", "", cells[column]) for role, column in roles.items()}
            if not row["vehicle"]:
                raise InputError("the row names no vehicle")
            day = integer(row.get("day") or "1", "the day")
            row |= {role: str(node_named(row[role])) for role in row.keys() & {"from", "to", "depot", "unload"}}
            vehicle = " ".join(unicodedata.normalize("NFKC", row["vehicle"]).casefold().rstrip(".").split())
            draft = drafts.setdefault((vehicle, day), Draft("" if "tasks" in roles else row["vehicle"], day))
            draft.depot = draft.depot or row.get("depot") or None
            order = number(row["order"], "the order") if "order" in row else 0
            visits += [(order, draft, visit) for visit in _visits(row)]
    for _, draft, visit in sorted(visits, key=lambda each: each[0]):
        draft.visits.append(visit)
    return list(drafts.values())


def _visits(row: Mapping[str, str]) -> Iterator[Visit]:
    if site := row.get("unload") or (row.get("action") == "unload" and row.get("from")):
        yield Visit(site=site)
    elif "tasks" in row:  # a direction sheet, whose other columns are of whole stretches
        yield from (Visit(integer(text, "a task")) for text in row["tasks"].split())
    elif row.get("task") or row.get("from"):
        ends = (row["from"], row.get("to") or row["from"]) if row.get("from") else None
        yield Visit(integer(row["task"], "a task") if row.get("task") else None, ends)
    elif row.get("street"):
        yield Visit(street=row["street"])
    else:
        raise InputError("the row names no task")
