"""Routes that the user has already: a table of tasks by vehicle, a direction sheet, or a CVRPLIB solution."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from routingmo.errors import InputError
from routingmo.formats.common.numerals import integer, number
from routingmo.formats.common.table import Table, find_table
from routingmo.formats.common.text import Document, node_named, squash
from routingmo.formats.common.workbook import is_workbook
from routingmo.formats.layers.reading import is_gis_file
from routingmo.formats.plans import roster_file, solution_file
from routingmo.formats.plans.drafts import Draft, Visit
from routingmo.model.names import unspaced
from routingmo.model.notices import notify
from routingmo.model.problem import Problem

_COLUMNS = {
    "vehicle": ("vehicle", "route", "truck", "crew", "driver", "vehicleid", "routeid"),
    "crew": ("crew",),
    "type": ("vehicletype",),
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
# Where nothing else tells the task. A bare "id" or "stop" comes last, since it may just count the rows.
_STOP_COLUMNS = ("stopid", "customerid", "stopname", "customer", "name", "place", "location", "address", "id", "stop")
_TASK_ROLES = {"task", "tasks", "from", "street"}
_TIME = re.compile(
    r"(?:[\d./-]+[ T])?\d\d?(?:[:h][0-5]\d(?::[0-5]\d(?:\.\d+)?)?(?:Z|[+-][\d:]+)?|(?:[:.]\d\d)* ?[ap]\.?m\.?)",
    re.IGNORECASE,
)


def is_front(document: Document) -> bool:
    return not _is_binary(document) and document.text.lstrip()[:1] in ("{", "[", "")


def _is_binary(document: Document) -> bool:
    return is_workbook(document) or is_gis_file(document)


def read(document: Document, problem: Problem) -> list[Draft]:
    """The problem tells how a .sol counts, and whether a column holds its nodes."""
    drafts = roster_file.read(document) if _is_binary(document) else solution_file.read(document, problem) or None
    drafts = _drafts(document, problem) if drafts is None else drafts
    if not any(draft.visits for draft in drafts) and not (drafts and problem.optional_tasks):
        raise InputError("the file lists no task", document.path)
    return drafts


def _roles(header: Sequence[str], problem: Problem, ignored: Sequence[int] = ()) -> dict[str, int]:
    found = {
        squash(name).lower(): column for column, name in reversed(list(enumerate(header))) if column not in ignored
    }
    columns = {role: [found[name] for name in names if name in found] for role, names in _COLUMNS.items()}
    if "vehicle" in found:  # it names the route itself, where a route's number does not
        columns["crew"] = []
    if problem.atlas and not problem.links:  # in a table of stops a customer has an id, unlike in a benchmark file
        columns["task"] = [column for column in columns["task"] if column != found.get("customer")]
    if not problem.links and not any(columns[role] for role in _TASK_ROLES):
        columns["from"] = [found[name] for name in _STOP_COLUMNS if name in found]
    return {role: each[0] for role, each in columns.items() if each}


def _suffice(roles: Mapping[str, int]) -> bool:
    return "vehicle" in roles and bool(roles.keys() & _TASK_ROLES)


def _roles_in(table: Table, problem: Problem) -> dict[str, int]:
    """The roles of the columns. From, to, start and end may as well be times of day, or house numbers."""
    ignored: list[int] = []
    while "from" in (roles := _roles(table.header, problem, ignored)) and "tasks" not in roles:
        columns = [roles[role] for role in ("from", "to") if role in roles]
        rows = [[cells[column] for column in columns] for _, cells in table.rows if cells[columns[0]]]
        if times := [column for column in columns if _are_times([cells[column] for _, cells in table.rows], problem)]:
            ignored += times
        elif roles.keys() & {"task", "street"} and not _are_places(rows, problem, are_tasks="task" in roles):
            notify(
                f"the column {' and '.join(table.header[c] for c in columns)} is ignored: it names no place to serve"
            )
            ignored += columns
        else:
            break
    return roles


def _are_times(cells: Sequence[str], problem: Problem) -> bool:
    times = [cell for cell in cells if _TIME.fullmatch(cell)]
    return 2 * len(times) > sum(map(bool, cells)) and not set(times) <= set(problem.network.nodes)


def _are_places(rows: Sequence[Sequence[str]], problem: Problem, are_tasks: bool) -> bool:
    """Whether half of the rows name nodes, or with `are_tasks` the ends of a task."""
    given = [frozenset(unspaced(str(node_named(cell))) for cell in row if cell) for row in rows]
    if are_tasks:
        ends = ([t.node] if t.link is None else problem.links[t.link].directions[0] for t in problem.tasks)
        known = {frozenset(unspaced(str(node)) for node in nodes) for nodes in ends}
        return 2 * sum(each in known for each in given) >= len(given)
    nodes = {unspaced(str(node)) for node in problem.network.nodes}
    return 2 * sum(each <= nodes for each in given) >= len(given)


def _drafts(document: Document, problem: Problem) -> list[Draft]:
    table = find_table(document, lambda header: _suffice(_roles(header, problem)))
    if not table or not _suffice(roles := _roles_in(table, problem)):
        raise InputError(
            "expected a saved front, or a table with the columns vehicle and task (or from and to, street, or stop)",
            document.path,
        )
    drafts, visits = dict[tuple[str, int], Draft](), []
    for line, cells in table.rows:
        with document.blamed(line):
            row = {role: re.sub(r"^'(?='*\s*[=+\-@])", "", cells[column]) for role, column in roles.items()}
            if not row["vehicle"]:
                raise InputError("the row names no vehicle")
            day = integer(row.get("day") or "1", "the day")
            row |= {role: str(node_named(row[role])) for role in row.keys() & {"from", "to", "depot", "unload"}}
            draft = drafts.setdefault((unspaced(row["vehicle"]).rstrip("."), day), Draft(day=day))
            draft.name = draft.name or row.get("crew") or ("" if "tasks" in row else row["vehicle"])
            draft.vehicle = draft.vehicle or row.get("type", "")
            draft.depot, draft.has_order = draft.depot or row.get("depot") or None, "order" in row
            if visit := _visit(row):
                visits.append((number(row["order"], "the order") if "order" in row else 0, draft, visit))
    for _, draft, visit in sorted(visits, key=lambda each: each[0]):
        draft.visits.append(visit)
    return list(drafts.values())


def _visit(row: Mapping[str, str]) -> Visit | None:
    """What a row serves. None for a row of a direction sheet that only drives."""
    if site := row.get("unload") or (row.get("action") == "unload" and row.get("from")):
        return Visit(site=site)
    texts = row["tasks"].split() if "tasks" in row else filter(None, [row.get("task")])
    ends = (row["from"], row.get("to") or row["from"]) if row.get("from") else None
    visit = Visit(tuple(integer(text, "a task") for text in texts), ends, row.get("street") or None)
    if "tasks" in row and not visit.tasks:
        return None
    if visit == Visit():
        raise InputError("the row names no task")
    return visit
