"""The project's own problem format: JSON whose keys are the model's fields, as docs/formats.md describes it."""

from __future__ import annotations

import dataclasses
import json
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

from routingmo.errors import InputError
from routingmo.formats import problem_columns
from routingmo.formats.common.json_text import line_of
from routingmo.formats.common.text import Document
from routingmo.model.atlas import Atlas, Origin, Street, Streets
from routingmo.model.bins import Bin
from routingmo.model.calendar import Calendar, Schedule
from routingmo.model.metric import Metric
from routingmo.model.network import BANNED, DistanceTable, Link, Manoeuvre, Network, Node, Point, Turn, node_id
from routingmo.model.numbers import amount, plain, whole
from routingmo.model.problem import Depot, Problem, Task
from routingmo.model.records import fleet_and_clock, opening_hours_from, vehicle_type_from
from routingmo.model.restrictions import Restriction
from routingmo.model.rows import TupleView
from routingmo.patrol.model import Patrol

KIND, PATROL_KIND, VERSION = "routingmo problem", "routingmo patrol", 1
# A file has the lowest version that holds it, so that earlier releases open all that they can.
VERSION_WITH_METRIC, VERSION_WITH_FLEETS = 2, 3
_PATROL_LIMITS = ("name", "depot", "vehicles", "shift", "complete")
_LIMITS = ("name", "depot", "capacity", "vehicles", "shift")
_YARDS = {"depots": (), "open_routes": False, "unload_sites": (), "unload_time": 0}  # with their defaults
_PARTS = ("calendar", "nodes", "distances", "coordinates", "tasks", "atlas", "streets", "bins")
_FLEET_AND_CLOCK = ("vehicle_types", "starts_at", "opening_hours")
_OF_LINKS = ("links", "turns", "manoeuvres", "lengths", "restrictions")
Built = TypeVar("Built")
Key = TypeVar("Key")
Parts = tuple[dict[str, Any], dict[str, Any]]  # what stands on one line, and the lists


def text_of(problem: Problem | Patrol) -> str:
    """A problem's JSON, with a line for each link, turn, row, point, task and arc."""
    head, lists = _patrol_parts(problem) if isinstance(problem, Patrol) else _routing_parts(problem)
    entries = [f'"{key}": {json.dumps(_plain(value))}' for key, value in head.items()]
    for key, items in lists.items():
        lines = ",".join(f"\n    {json.dumps(_plain(item))}" for item in items)
        entries.append(f'"{key}": [{lines}\n  ]' if lines else f'"{key}": []')
    return "{\n  " + ",\n  ".join(entries) + "\n}\n"


def _routing_parts(problem: Problem) -> Parts:
    network = problem.network
    head = {"format": KIND, "version": VERSION, **{name: getattr(problem, name) for name in (*_LIMITS, "calendar")}}
    head |= {name: getattr(problem, name) for name, default in _YARDS.items() if getattr(problem, name) != default}
    head |= fleet_and_clock(problem)
    if has_fleets := _needs_version_with_fleets(problem):
        head["version"] = VERSION_WITH_FLEETS
    lists: dict[str, Any]
    if isinstance(network, Network):
        head["nodes"], lists = network.other_nodes, {"links": network.links, "turns": network.turns}
        lists |= {"manoeuvres": network.manoeuvres} if network.manoeuvres else {}
        head |= {"lengths": network.lengths} if network.lengths else {}
        if network.restrictions:
            lists["restrictions"] = [{"link": link, **_plain(each)} for link, each in network.restrictions.items()]
    elif network.is_computed or (network.metric and has_fleets):
        head["version"], head["metric"], lists = max(head["version"], VERSION_WITH_METRIC), network.metric, {}
    else:
        head["nodes"], lists = network.nodes, {"distances": network.distances.tolist()}
    lists |= {"coordinates": _point_rows(network.coordinates), "tasks": problem.tasks}
    if problem.atlas:
        atlas = problem.atlas
        head["atlas"] = dataclasses.replace(atlas, streets=(), bins=(), bins_left_out=())
        lists["streets"] = atlas.streets
        if atlas.origin or _guides_drivers(atlas):
            head["version"] = VERSION_WITH_FLEETS
        if bins := [*atlas.bins, *atlas.bins_left_out]:
            head["version"], lists["bins"] = VERSION_WITH_FLEETS, bins
    return head, lists


def _guides_drivers(atlas: Atlas) -> bool:
    """Whether it holds anything that is kept for directions, which the first release did not know."""
    streets = Streets.of([*atlas.left_out]), Streets.of(atlas.streets)
    has_signs = any(any(column) for each in streets for column in (each.ref, each.destination, each.road_class))
    return bool(has_signs or atlas.on_foot or atlas.keeps_left or atlas.closed_exits or atlas.closed_by_size)


def _needs_version_with_fleets(problem: Problem) -> bool:
    network = problem.network
    of_links = isinstance(network, Network) and (network.lengths or network.restrictions)
    return bool(of_links or problem.tasks_with_terms or problem.vehicle_types or problem.has_clock)


def _patrol_parts(patrol: Patrol) -> Parts:
    head = {"format": PATROL_KIND, "version": VERSION, **{name: getattr(patrol, name) for name in _PATROL_LIMITS}}
    arcs = [[*arc, profit] for arc, profit in patrol.profits.items()]
    return head, {"coordinates": _point_rows(patrol.points), "arcs": arcs}


def _point_rows(points: Mapping[Node, Point]) -> list[list[Any]]:
    return [[node, *point] for node, point in points.items()]


def _listed_fields(kind: Any) -> list[dataclasses.Field[Any]]:
    """The fields that say what a thing is, not how it was read."""
    return [field for field in dataclasses.fields(kind) if field.compare]


_fields: Callable[[Any], list[dataclasses.Field[Any]]] = cache(_listed_fields)


def _plain(value: Any) -> Any:
    """Fields at their defaults are left out, and infinity is null."""
    if type(value) is float:
        return None if value == math.inf else plain(value)
    if type(value) in (int, str, bool):
        return value
    if dataclasses.is_dataclass(value):
        fields = ((field.name, getattr(value, field.name), field.default) for field in _fields(type(value)))
        return {name: _plain(given) for name, given, default in fields if given != default}
    if isinstance(value, list | tuple | TupleView):
        return list(map(_plain, value))
    return (None if value == math.inf else plain(value)) if isinstance(value, float) else value


def read(document: Document, data: object) -> Problem | Patrol:
    if not isinstance(data, dict) or data.get("format") not in (KIND, PATROL_KIND):
        raise InputError(
            f'this JSON is no problem file, which would have "format": "{KIND}" or "{PATROL_KIND}", and no GeoJSON'
        )
    if (version := data.get("version")) not in (VERSION, VERSION_WITH_METRIC, VERSION_WITH_FLEETS):
        raise InputError(f"the problem has version {version!r}, and this release reads up to {VERSION_WITH_FLEETS}")
    reader = _Reader(document, data)
    return reader.problem() if data["format"] == KIND else reader.patrol()


class _Reader:
    def __init__(self, document: Document, data: dict[str, Any]) -> None:
        self._document, self._data = document, data

    def problem(self) -> Problem:
        data = self._data
        _check_keys(
            data,
            ["format", "version", *_LIMITS, *_YARDS, *_FLEET_AND_CLOCK, "metric", *_OF_LINKS, *_PARTS],
            ["tasks"] if data.keys() & {"depots", "vehicle_types"} else ["depot", "tasks"],
        )
        with self._blamed("the calendar", "calendar"):
            calendar = _built(Calendar, data.get("calendar", {}))
        tasks = problem_columns.street_tasks_in(data["tasks"]) or self._each(
            "tasks", "task", 1, lambda item: _task(item, calendar)
        )
        limits = {key: data[key] for key in (*_LIMITS, *_YARDS, "starts_at") if key in data}
        limits["vehicle_types"] = self._each("vehicle_types", "vehicle type", 1, vehicle_type_from)
        with self._blamed("the opening hours", "opening_hours"):
            limits["opening_hours"] = opening_hours_from(data.get("opening_hours", []))
        limits["depots"] = self._each(
            "depots", "depot", 1, lambda item: _built(Depot, item) if isinstance(item, dict) else Depot(item)
        )
        source = self._document.source
        return Problem(self._network(), tasks, calendar=calendar, atlas=self._atlas(), source=source, **limits)

    def _atlas(self) -> Atlas | None:
        if "atlas" not in self._data and "streets" not in self._data:
            return None
        streets, atlas = (
            problem_columns.streets_in(self._data.get("streets"))
            or self._each("streets", "street", 0, lambda item: _built(Street, item)),
            self._data.get("atlas", {}),
        )
        bins = self._each("bins", "bin", 1, lambda item: _built(Bin, item))
        served, left_out = ([each for each in bins if bool(each.left_out) == is_out] for is_out in (False, True))
        with self._blamed("the atlas", "atlas"):
            if isinstance(atlas, dict) and isinstance(atlas.get("left_out", []), list):
                atlas = {**atlas, "left_out": [_built(Street, item) for item in atlas.get("left_out", [])]}
            if isinstance(atlas, dict) and atlas.get("origin") is not None:
                atlas = {**atlas, "origin": _built(Origin, atlas["origin"])}
            return dataclasses.replace(_built(Atlas, atlas), streets=streets, bins=served, bins_left_out=left_out)

    def patrol(self) -> Patrol:
        known = ["format", "version", *_PATROL_LIMITS, "coordinates", "arcs"]
        _check_keys(self._data, known, ["depot", "vehicles", "shift", "coordinates"])
        limits = {key: self._data[key] for key in _PATROL_LIMITS if key in self._data}
        points, profits = self._table("coordinates", "point", _point), self._table("arcs", "arc", _arc)
        return Patrol(points, profits, source=self._document.source, **limits)

    def _table(self, key: str, noun: str, build: Callable[[Any], tuple[Key, Built]]) -> dict[Key, Built]:
        table: dict[Key, Built] = {}

        def add(item: Any) -> None:
            name, value = build(item)
            if table.setdefault(name, value) != value:
                raise InputError(f"{name!r} stands twice, with different values")

        self._each(key, noun, 1, add)
        return table

    def _network(self) -> Network | DistanceTable:
        nodes = self._each("nodes", "entry", 1, node_id)
        coordinates = self._table("coordinates", "point", _point)
        if "metric" in self._data:
            with self._blamed("the metric", "metric"):
                if self._data.keys() & {"nodes", "distances", *_OF_LINKS}:
                    raise InputError("it goes with coordinates alone, and not with nodes, distances, links or turns")
                return DistanceTable.from_points(coordinates, _built(Metric, self._data["metric"]))
        if "distances" not in self._data:
            links = problem_columns.links_in(self._data.get("links")) or self._each(
                "links", "link", 0, lambda item: _built(Link, item)
            )
            manoeuvres = self._each("manoeuvres", "manoeuvre", 1, lambda item: _rule(Manoeuvre, item))
            turns = problem_columns.turns_in(self._data.get("turns")) or self._each(
                "turns", "turn", 1, lambda item: _rule(Turn, item)
            )
            lengths = self._each("lengths", "length", 0, lambda item: amount(item, "a link's length"))
            restrictions = self._table("restrictions", "restriction", _restriction)
            return Network(links, turns, coordinates, nodes, manoeuvres, lengths, restrictions)
        if self._data.keys() & {*_OF_LINKS}:
            raise InputError("give either distances, or links and turns")
        rows = self._each("distances", "row", 0, _row)
        with self._blamed("the distances", "distances"):
            return DistanceTable(rows, nodes or None, coordinates)

    def _each(self, key: str, noun: str, first: int, build: Callable[[Any], Built]) -> list[Built]:
        items, built = self._data.get(key, []), []
        with self._blamed(f"the {key}", key):
            if not isinstance(items, list):
                raise InputError("must be a list")
        try:
            for item in items:
                built.append(build(item))
        except InputError:
            with self._blamed(f"{noun} {len(built) + first}", key, len(built)):
                raise
        return built

    @contextmanager
    def _blamed(self, what: str, *path: str | int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            line = line_of(self._document.text, path)
            raise InputError(f"{what}: {error.cause}", self._document.path, line) from None


def _check_keys(item: Mapping[str, Any], known: list[str], needed: list[str]) -> None:
    for key in item:
        if key not in known:
            raise InputError(f"the key {key!r} is not supported; there are {', '.join(known)}")
    for key in needed:
        if key not in item:
            raise InputError(f"there is no {key!r}")


def _built(kind: type[Built], item: object) -> Built:
    if not isinstance(item, dict):
        raise InputError(f"must be an object, not {json.dumps(item)[:40]}")
    fields = _fields(kind)
    _check_keys(item, [f.name for f in fields], [f.name for f in fields if f.default is dataclasses.MISSING])
    return kind(**item)


def _task(item: Any, calendar: Calendar) -> Task:
    if isinstance(item, dict) and item.get("schedule") is not None:
        item = {**item, "schedule": _built(Schedule, item["schedule"])}
        calendar.combinations(item["schedule"])  # fails here, where the line is known
    return _built(Task, item)


def _rule(kind: type[Built], item: Any) -> Built:
    """A turn or a manoeuvre, which is banned unless it has a cost."""
    return _built(kind, {**item, "cost": BANNED} if isinstance(item, dict) and item.get("cost") is None else item)


def _restriction(item: Any) -> tuple[int, Restriction]:
    if not isinstance(item, dict) or "link" not in item:
        raise InputError("must be an object with a 'link'")
    limits = {key: value for key, value in item.items() if key != "link"}
    return whole(item["link"], "a link's index", 0), _built(Restriction, limits)


def _point(item: Any) -> tuple[Node, Point]:
    if not (isinstance(item, list) and len(item) == 3 and all(map(_is_number, item[1:]))):
        raise InputError("must be [node, x, y]")
    return node_id(item[0]), (float(item[1]), float(item[2]))


def _arc(item: Any) -> tuple[tuple[Node, Node], float]:
    if not (isinstance(item, list) and len(item) == 3):
        raise InputError("must be [tail, head, profit]")
    return (node_id(item[0]), node_id(item[1])), amount(item[2], "a profit")


def _row(item: Any) -> list[float]:
    if not (isinstance(item, list) and all(value is None or _is_number(value) for value in item)):
        raise InputError("must be a list of numbers, with null where there is no way")
    return [math.inf if value is None else value for value in item]


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300
