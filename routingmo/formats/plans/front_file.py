"""The front file: JSON, as docs/formats.md describes it."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from routingmo.errors import InputError
from routingmo.formats.common.files import write_text
from routingmo.formats.common.json_text import parse
from routingmo.formats.common.text import Document
from routingmo.formats.plans import bounds_file
from routingmo.model.bounds import Bounds
from routingmo.model.numbers import plain
from routingmo.model.plan import Assessment, Plan, Rest, Route, Stop
from routingmo.model.problem import Source
from routingmo.model.stages import collector_paused

FORMAT = 1
_FIGURES = ("cost", "duration", "load", "leaves_at")
_NAMES = ("name", "vehicle")
_KINDS: dict[str, tuple[type, ...]] = {
    "a list": (list,),
    "an object": (dict,),
    "text": (str,),
    "a whole number": (int,),
    "a number": (int, float),
    "a node": (int, str),
}


class Contents(NamedTuple):
    objectives: tuple[str, ...]
    plans: tuple[Plan, ...]
    settings: Mapping[str, Any]
    source: Source | None
    start: Assessment | None = None
    bounds: Bounds | None = None


def write(path: str | os.PathLike[str], contents: Contents) -> None:
    """Save a front with a line for each route, which keeps a large front readable and quick to write."""
    head = {
        "format": FORMAT,
        "input": contents.source and _source_object(contents.source, path),
        "settings": dict(contents.settings),
        "objectives": contents.objectives,
    }
    lines = [f"  {json.dumps(key)}: {json.dumps(value)},\n" for key, value in head.items()]
    if contents.bounds:
        lines.append(f'  "bounds": {bounds_file.text(contents.bounds)},\n')
    texts: dict[int, str] = {}  # by identity: the plans of a front share many routes, and their stops
    if start := contents.start:
        lines.append(
            f'  "start": {{"faults": {json.dumps(start.faults)}, "plan":\n{_plan_text(start.plan, texts)}}},\n'
        )
    plans = ",\n".join(_plan_text(plan, texts) for plan in contents.plans)
    write_text(path, "".join(["{\n", *lines, '  "plans": [\n', plans, "\n  ]\n}\n"]))


def _source_object(source: Source, saved_at: str | os.PathLike[str]) -> dict[str, Any]:
    entries: dict[str, Any] = {"path": source.path, "sha256": source.sha256, "role": source.role}
    with suppress(ValueError):  # on another drive
        if os.path.isfile(source.path) or os.path.isdir(source.path):
            entries["from_front"] = os.path.relpath(source.path, os.path.dirname(os.path.abspath(saved_at)))
    if entries.get("from_front") == source.path:
        del entries["from_front"]
    entries["others"] = [_source_object(each, saved_at) for each in source.others]
    return {key: value for key, value in entries.items() if value or key == "path"}


def _plan_text(plan: Plan, texts: dict[int, str]) -> str:
    for route in plan.routes:
        if id(route) not in texts:
            texts[id(route)] = f"\n      {_route_text(route, texts)}"
    values = json.dumps({name: plain(value) for name, value in plan.values.items()})
    routes = ",".join(texts[id(route)] for route in plan.routes)
    unserved = f', "unserved": {json.dumps(plan.unserved)}' * bool(plan.unserved or "missed" in plan.values)
    return f'    {{"values": {values}{unserved}, "routes": [{routes}\n    ]}}'


def _route_text(route: Route, texts: dict[int, str]) -> str:
    if route.nodes:
        return json.dumps({"nodes": route.nodes})
    figures = {name: plain(value) for name in _FIGURES if (value := getattr(route, name)) is not None}
    names = {key: name for key in _NAMES if (name := getattr(route, key))}
    head = {**names, "day": route.day, "depot": route.depot, **figures}
    stops = [texts.get(id(stop)) or texts.setdefault(id(stop), _stop_text(stop)) for stop in route.stops]
    for rest in reversed(route.breaks):
        stops.insert(rest.after, _timed({"break": plain(rest.length)}, rest.at))
    return f'{json.dumps(head)[:-1]}, "stops": [{", ".join(stops)}]}}'


def _stop_text(stop: Stop) -> str:
    if (
        type(stop.task) is type(stop.start) is type(stop.end) is int and stop.task and stop.at is None
    ):  # many times as fast
        return f'{{"task": {stop.task}, "from": {stop.start}, "to": {stop.end}}}'
    entries = {"task": stop.task, "from": stop.start, "to": stop.end} if stop.task else {"unload": stop.start}
    return _timed(entries, stop.at)


def _timed(entries: Mapping[str, Any], at: float | None) -> str:
    return json.dumps(entries if at is None or not math.isfinite(at) else {**entries, "at": plain(at)})


@collector_paused()
def read(document: Document) -> Contents:
    data = parse(document, "front file")
    with document.blamed():
        return _contents(data)


def _contents(data: object) -> Contents:
    version = _field(data, "format", "a whole number", "the front")
    assert isinstance(data, dict)
    if version != FORMAT:
        raise InputError(f"the front has format {version}, and this release of routingmo reads format {FORMAT}")
    objectives = tuple(_field(data, "objectives", "a list", "the front"))
    if not objectives or not all(isinstance(name, str) for name in objectives):
        raise InputError("'objectives' must be a list of names")
    plans = _field(data, "plans", "a list", "the front")
    return Contents(
        objectives,
        tuple(_plan(plan, objectives, f"plan {number}") for number, plan in enumerate(plans, 1)),
        _field(data, "settings", "an object", "the front") if "settings" in data else {},
        _source(data["input"]) if data.get("input") else None,
        _start(data["start"]) if data.get("start") else None,
        _bounds(data["bounds"]) if data.get("bounds") else None,
    )


def _bounds(data: object) -> Bounds:
    def pair(values: object, where: str) -> tuple[float, float]:
        cost, makespan = (_field(values, name, "a number", where) for name in ("cost", "makespan"))
        if min(cost, makespan) < 0:
            raise InputError(f"{where} must not be negative")
        return cost, makespan

    corners = _optional(data, "front", "a list", "'bounds'", [])
    if not all(isinstance(each, list) and len(each) == 2 for each in corners):
        raise InputError("'front' of 'bounds' must be a list of pairs")
    front = tuple(pair({"cost": cost, "makespan": makespan}, "a corner of 'bounds'") for cost, makespan in corners)
    return Bounds(*pair(data, "'bounds'"), _field(data, "vehicles", "a whole number", "'bounds'"), front)


def _source(data: object) -> Source:
    return Source(
        _field(data, "path", "text", "'input'"),
        _field(data, "sha256", "text", "'input'"),
        from_front=_optional(data, "from_front", "text", "'input'", None),
        role=_optional(data, "role", "text", "'input'", ""),
        others=tuple(map(_source, _optional(data, "others", "a list", "'input'", []))),
    )


def _start(data: object) -> Assessment:
    faults = _field(data, "faults", "a list", "'start'")
    return Assessment(_plan(_field(data, "plan", "an object", "'start'"), (), "the start"), tuple(map(str, faults)))


def _plan(data: object, objectives: tuple[str, ...], where: str) -> Plan:
    given = _field(data, "values", "an object", where)
    values = {name: _field(given, name, "a number", f"the values of {where}") for name in (*given, *objectives)}
    routes = enumerate(_field(data, "routes", "a list", where), 1)
    listed = _optional(data, "unserved", "a list", where, [])
    unserved = tuple(_field({"unserved": task}, "unserved", "a whole number", where) for task in listed)
    return Plan(tuple(_route(route, f"route {number} of {where}") for number, route in routes), values, unserved)


def _route(data: object, where: str) -> Route:
    if isinstance(data, dict) and "nodes" in data and "stops" not in data:
        nodes = tuple(
            _field({"node": node}, "node", "a node", where) for node in _field(data, "nodes", "a list", where)
        )
        if not nodes:
            raise InputError(f"{where} has no nodes")
        return Route((), depot=nodes[0], nodes=nodes)
    stops, breaks = list[Stop](), []
    for entry in _field(data, "stops", "a list", where):
        if isinstance(entry, dict) and "break" in entry:
            at = _optional(entry, "at", "a number", f"a break in {where}", None)
            breaks.append(Rest(len(stops), _field(entry, "break", "a number", f"a break in {where}"), at))
        else:
            stops.append(_stop(entry, f"a stop in {where}"))
    return Route(
        tuple(stops),
        depot=_field(data, "depot", "a node", where),
        day=_optional(data, "day", "a whole number", where, 1),
        breaks=tuple(breaks),
        **{name: _optional(data, name, "text", where, "") for name in _NAMES},
        **{name: _optional(data, name, "a number", where, None) for name in _FIGURES},
    )


def _stop(data: object, where: str) -> Stop:
    at = _optional(data, "at", "a number", where, None)
    if isinstance(data, dict) and "unload" in data:
        site = _field(data, "unload", "a node", where)
        return Stop(0, site, site, at)
    if (task := _field(data, "task", "a whole number", where)) == 0:
        raise InputError(f"{where} has the task 0, and tasks count from 1")
    return Stop(task, _field(data, "from", "a node", where), _field(data, "to", "a node", where), at)


def _optional(data: object, key: str, kind: str, where: str, default: object) -> Any:
    return _field(data, key, kind, where) if isinstance(data, dict) and key in data else default


def _field(data: object, key: str, kind: str, where: str) -> Any:
    if not isinstance(data, dict) or key not in data:
        raise InputError(f"{where} has no {key!r}")
    value = data[key]
    if type(value) not in _KINDS[kind] or (kind == "a number" and not abs(value) < math.ldexp(1, 1023)):
        raise InputError(f"{key!r} of {where} must be {kind}, not {json.dumps(value)[:40]}")
    return value
