"""An exported GeoPackage or workbook, in which a planner may have changed crews, days and orders."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.common.numerals import integer, number
from routingmo.formats.common.table import tables_in
from routingmo.formats.common.text import Document, node_named
from routingmo.formats.common.workbook import is_workbook
from routingmo.formats.layers.reading import is_gis_file, opened
from routingmo.formats.plans.drafts import Draft, Visit
from routingmo.model.notices import counted, notify
from routingmo.model.plan import Rest

_NEEDED = {"crew", "task", "from", "to", "action"}
_HALTS = ("start", "unload", "break")


@dataclass(slots=True)
class _Row:
    crew: str
    day: int
    order: float | None
    action: str
    route: str  # that it was on in the exported plan
    vehicle: str
    visit: Visit
    takes: float

    @property
    def key(self) -> tuple[str, int]:
        return self.crew.casefold(), self.day


def read(document: Document) -> list[Draft] | None:
    """None if the file is neither a GIS's nor a workbook with the columns of the export."""
    if not (rows := _rows_in(document)):
        return None
    starts = {row.route: row for row in rows if row.action == "start"}
    halts: dict[str, list[_Row]] = defaultdict(list)
    for row in (row for row in rows if row.action in ("unload", "break") and row.order is not None):
        halts[row.route].append(row)
    work: dict[tuple[str, int], list[_Row]] = {row.key: [] for row in starts.values()}
    for row in _one_for_each_task([row for row in rows if row.action not in _HALTS], starts):
        work.setdefault(row.key, []).append(row)
    # A crew keeps its own vehicle and depot, whoever's streets it gets and on whichever day.
    own = {row.crew.casefold(): row for row in starts.values()}, {row.key: row for row in starts.values()}
    return [_draft(its, own[1].get(key) or own[0].get(key[0]), halts, bool(starts)) for key, its in work.items() if its]


def _rows_in(document: Document) -> list[_Row]:
    if is_workbook(document):
        return _rows_of_sheets(document)
    if not is_gis_file(document):
        return []
    with opened(document) as listed:
        layers = [layer for layer in (each.read() for each in listed) if set(map(str.lower, layer.columns)) >= _NEEDED]
        if not layers:
            raise InputError(
                f"no layer has the columns of an exported plan ({', '.join(sorted(_NEEDED))});"
                " for districts in a column of the input, give that column's name in place of a file"
            )
        return [_row(each.record, f"{layer.name}, feature {each.id}") for layer in layers for each in layer.features]


def _rows_of_sheets(document: Document) -> list[_Row]:
    """A row that was moved to another sheet has moved to that sheet's crew."""
    with document.blamed():
        sheets = [
            [
                _row(dict(zip(table.header, cells, strict=True)), f"{table.sheet}, row {at.number}")
                for at, cells in table.rows
            ]
            for table in tables_in(document, lambda header: set(map(str.lower, header)) >= _NEEDED)
        ]
    planned = {row.route: row.crew for rows in sheets for row in rows if row.action == "start"}
    for rows in sheets:
        if len(crews := {row.crew for row in rows if row.action == "start"}) == 1:
            for row in (row for row in rows if row.crew == planned.get(row.route, "")):
                (row.crew,) = crews
    return [row for rows in sheets for row in rows]


def _row(record: Mapping[str, Any], place: str) -> _Row:
    cells = defaultdict(str, {key.lower(): _text(cell) for key, cell in record.items()})
    try:
        tasks = (integer(cells["task"], "the task"),) if cells["task"] else ()
        return _Row(
            crew=cells["crew"],
            day=integer(cells["day"] or "1", "the day"),
            order=number(cells["order"], "the order") if cells["order"] else None,
            action=cells["action"].lower(),
            route=cells["route"],
            vehicle=cells["vehicle"],
            visit=Visit(tasks, (cells["from"], cells["to"] or cells["from"]) if cells["from"] else None),
            takes=number(cells["takes"] or "0", "the time that it takes"),
        )
    except InputError as error:
        raise InputError(f"{place}: {error.cause}") from None


def _text(cell: object) -> str:
    return "" if cell is None else str(node_named(str(cell).strip()))


def _one_for_each_task(rows: Sequence[_Row], starts: Mapping[str, _Row]) -> Iterator[_Row]:
    """The stops of one task go together, and follow those that the planner has changed."""
    if no_task := sum(bool(row.crew) and not row.visit.tasks for row in rows):
        notify(f"{counted(no_task, 'row')} with a crew and no task cannot be served; add new work to the input")
    by_task: dict[object, list[_Row]] = defaultdict(list)
    for row in (row for row in rows if row.visit.tasks):
        by_task[row.route, row.visit].append(row)
    divided = 0
    for its in by_task.values():
        planned = starts[its[0].route].key if its[0].route in starts else None
        keys = Counter(row.key for row in its if row.crew)
        divided += len(keys) > 1
        if keys:
            chosen = max(keys, key=lambda key: (key != planned, keys[key]))
            yield next(row for row in its if row.key == chosen)
    if divided:
        notify(
            f"stops that are served together were given to different crews, in {counted(divided, 'task')};"
            " each task goes whole to its new crew"
        )


def _draft(rows: list[_Row], start: _Row | None, halts: Mapping[str, list[_Row]], has_starts: bool) -> Draft:
    draft = Draft(rows[0].crew, rows[0].day)
    if start:
        draft.name, draft.vehicle, draft.depot = start.crew, start.vehicle, start.visit.ends and start.visit.ends[0]
    elif not has_starts:
        draft.vehicle = Counter(row.vehicle for row in rows).most_common(1)[0][0]
    # An order means something only among the rows of one route.
    routes = Counter(row.route for row in rows if row.order is not None).most_common(1)
    if not routes:
        draft.visits, draft.is_unordered = [row.visit for row in rows], True
        return draft
    route = routes[0][0]
    draft.added = [row.visit for row in rows if row.order is None or row.route != route]
    kept = [row for row in rows if row.order is not None and row.route == route]
    kept += [row for row in halts.get(route, ()) if row.vehicle == draft.vehicle]
    for row in sorted(kept, key=lambda row: row.order or 0):
        if row.action == "break":
            draft.breaks += (Rest(len(draft.visits), row.takes),)
        elif row.action != "unload":
            draft.visits.append(row.visit)
        elif row.visit.ends and draft.visits and draft.visits[-1].site is None:
            draft.visits.append(Visit(site=row.visit.ends[0]))
    return draft
