"""A plan as rows that a planner can edit and bring back: who serves each street and stop, and when."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

from routingmo.errors import InputError
from routingmo.export.directions import Guide
from routingmo.export.journeys import Journey, Journeys, crews_of
from routingmo.export.passages import Passage
from routingmo.model.atlas import Origin, Street
from routingmo.model.bins import Bin
from routingmo.model.network import Point
from routingmo.model.problem import Problem

# With NumPy's names for their types. formats/plans/roster_file.py reads them back.
COLUMNS = {
    "crew": "object",
    "day": "int32",
    "order": "int32",
    "time": "object",
    "action": "object",
    "street": "object",
    "metres": "float64",
    "vehicle": "object",
    "route": "int32",
    "task": "int32",
    "from": "object",
    "to": "object",
    "at": "float64",
    "takes": "float64",
}
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,14})(?:\.\d+)?", re.ASCII)


class Row(NamedTuple):
    layer: str  # streets, stops or halts
    shape: Sequence[Point]
    cells: Mapping[str, Any]  # of COLUMNS
    id: int | str | None = None
    own: Mapping[str, Any] = {}  # the cells that the input has for it


class Roster:
    def __init__(self, journeys: Journeys, plan: Sequence[Journey]) -> None:
        if not isinstance(journeys.problem, Problem):
            raise InputError("a patrol has no streets or stops to list; use .geojson or .csv")
        self._journeys, self._problem, self._guide, atlas = journeys, journeys.problem, Guide(journeys), journeys.atlas
        self.origin = (atlas and atlas.origin) or Origin(id_column="id")
        self.crews = crews_of(plan)
        self.rows = [row for journey, crew in zip(plan, self.crews, strict=True) for row in self._rows(journey, crew)]
        self.rows += [row for each in journeys.unserved(plan) for row in self._served(each, _place(each), None)]
        if atlas:
            self.rows += [self._street(each, {"action": "left out"}) for each in atlas.left_out]
            self.rows += [_stop(each, {"action": f"left out: {each.left_out}"}) for each in atlas.bins_left_out]

    def table(self, rows: Sequence[Row], reserved: Iterable[str] = ()) -> tuple[dict[str, str], list[list[Any]]]:
        """The names and types of the columns, and the cells. The input's own columns come last."""
        has_layer = all(row.layer != "stops" for row in rows)
        id_column = self.origin.id_column if has_layer else "id"
        own = {key: "" for row in rows for key in row.own}
        if has_layer or all(row.own.get(id_column, row.id) in (row.id, str(row.id)) for row in rows):
            own.pop(id_column, None)
        ids = [id_column] * any(row.id is not None for row in rows)
        names = distinct([*ids, *own], [*COLUMNS, *reserved], "_input")
        types = [self.origin.columns.get(key, "") if has_layer else "" for key in own]
        columns = dict.fromkeys(names[: len(ids)], "") | COLUMNS | dict(zip(names[len(ids) :], types, strict=True))
        cells = [[row.own.get(key) for row in rows] for key in own]
        inputs = zip(rows, *(cells if has_layer else map(_as_numbers, cells)), strict=True)
        return columns, [[*[row.id] * len(ids), *map(row.cells.get, COLUMNS), *its] for row, *its in inputs]

    def _rows(self, journey: Journey, crew: str) -> Iterator[Row]:
        route, order = journey.route, count(1)
        who = {"crew": crew, "day": route.day, "vehicle": route.vehicle or None, "route": journey.number}
        start = {"order": 0, "action": "start", "from": str(route.depot), **self._when(route.leaves_at or 0)}
        yield Row("halts", self._point(route.depot), who | start)
        for passage in journey.passages:
            if passage.action not in ("drive", "wait"):
                starts_at = (route.leaves_at or 0) + max(passage.ends_at - passage.takes, 0)
                cells = who | _place(passage) | self._when(starts_at) | {"takes": passage.takes}
                for row in self._served(passage, cells, route.leaves_at or 0):
                    yield row._replace(cells={**row.cells, "order": next(order)})

    def _served(self, passage: Passage, cells: dict[str, Any], leaves_at: float | None) -> Iterator[Row]:
        step, named = passage.step, cells | {"street": self._guide.name(passage) or None}
        if not step.task:
            yield Row("halts", self._point(step.start), named)
        elif calls := self._journeys.calls([passage]):
            for call in calls:
                when = {} if leaves_at is None else self._when(leaves_at + call.starts_at)
                yield _stop(call.bin, named | when | {"takes": call.bin.service_time})
        elif step.link is None:
            yield Row("stops", self._point(step.start), named, step.start)
        else:
            shape = self._journeys.shape(passage) if self._journeys.has_points else ()
            yield self._street(passage.street, cells)._replace(shape=shape)

    def _street(self, street: Street, cells: dict[str, Any]) -> Row:
        cells = cells | {"street": street.name or None, "metres": street.metres if self._journeys.atlas else None}
        own = {} if street.feature is None else self.origin.records.get(street.feature, {})
        return Row("streets", street.shape, cells, street.feature, own)

    def _when(self, at: float) -> dict[str, Any]:
        """On the clock, or without one since the route began."""
        return {"at": round(at, 6), "time": self._journeys.time_of_day(round(at) if self._journeys.is_timed else at)}

    def _point(self, node: Any) -> list[Point]:
        return [self._journeys.points[node]] if node in self._journeys.points else []


def _as_numbers(cells: list[Any]) -> list[Any]:
    """A stop's cells are text. A column of them becomes numbers, which a GIS can sum, unless one is a code like 007."""
    if not all(cell is None or _PLAIN_NUMBER.fullmatch(str(cell)) for cell in cells):
        return cells
    return [None if cell is None else float(cell) if "." in str(cell) else int(cell) for cell in cells]


def _place(passage: Passage) -> dict[str, Any]:
    step = passage.step
    return {"action": passage.action, "task": step.task or None, "from": str(step.start), "to": str(step.end)}


def _stop(stop: Bin, cells: Mapping[str, Any]) -> Row:
    return Row("stops", [stop.point] if stop.point else [], cells, stop.id, stop.columns or {})


def distinct(names: Iterable[str], taken: Iterable[str], suffix: str = "") -> list[str]:
    """The names, with a suffix and then a number where one is taken, whatever its case."""
    used, result = {name.casefold() for name in taken}, []
    for name in names:
        choices = (name + (suffix * (tried > 0) + f"_{tried}" * (tried > 1)) for tried in count())
        result.append(next(choice for choice in choices if choice and choice.casefold() not in used))
        used.add(result[-1].casefold())
    return result
