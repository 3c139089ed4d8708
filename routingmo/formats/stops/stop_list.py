"""Stops as a table with a row for each. There are no roads, so vehicles go in straight lines."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from routingmo.errors import InputError, quoted
from routingmo.formats.common.table import Table, find_cells, make_numbers_plain
from routingmo.formats.common.text import Document, node_named, point, squash
from routingmo.formats.settings import Settings
from routingmo.formats.streets.attributes import ROLES as STREET_ROLES
from routingmo.formats.streets.attributes import Columns, Roles
from routingmo.formats.streets.coordinates import are_misnamed_metres, check_degrees
from routingmo.maps.assembly import default_fleet
from routingmo.maps.geometry import look_like_degrees
from routingmo.maps.options import MapOptions
from routingmo.model.atlas import Atlas
from routingmo.model.builder import from_table
from routingmo.model.durations import seconds_in
from routingmo.model.facilities import with_nodes
from routingmo.model.metric import Metric
from routingmo.model.network import DistanceTable, Node, Point
from routingmo.model.notices import notify
from routingmo.model.numbers import amount
from routingmo.model.problem import Problem, has_depot

_TIME_UNITS = {"": 1, "s": 1, "sec": 1, "seconds": 1, "min": 60, "mins": 60, "minutes": 60, "h": 3600, "hours": 3600}
_TIME_STEMS = ("servicetime", "service", "serviceduration", "duration", "stoptime")
_SECONDS_IN = {squash(stem + unit): seconds for stem in _TIME_STEMS for unit, seconds in _TIME_UNITS.items()}
_OPTIONS = ("columns", "speed", "edition", "cut_for")  # those of a map that apply
ROLES: Roles = {
    "id": ["id", "stopid", "node", "nodeid", "customerid", "custno", "no", "nr", "number"],
    "name": ["name", "stopname", "stop", "customer", "label", "place", "location", "address"],
    "x": ["lon", "lng", "long", "longitude", "stoplon", "x", "xcoord", "easting"],
    "y": ["lat", "latitude", "stoplat", "y", "ycoord", "northing"],
    "demand": ["demand", "quantity", "qty", "load", "weight", "kg"],
    "service_time": list(_SECONDS_IN),
    "type": ["type", "kind", "role"],
}


class Stop(NamedTuple):
    node: Node
    name: str = ""
    demand: float = 0
    service_time: float = 0
    is_depot: bool = False


def is_asked_for(options: MapOptions) -> bool:
    """Whether the columns name a role that only stops have."""
    return any(role in ROLES and role not in STREET_ROLES for role in options.columns or ())


def read(document: Document, given: Settings) -> Problem | None:
    """The problem of a list of stops. None if there is no header with two coordinates."""
    mapping = given.options.columns

    def is_header(cells: Sequence[str]) -> bool:
        return Columns(cells, mapping, ROLES).keys.keys() >= {"x", "y"}

    if not set(mapping or ()) <= set(ROLES) or not (table := find_cells(document, is_header)):
        return None
    columns = Columns(table.header, mapping, ROLES)
    with document.blamed(table.header_line):
        columns.require_mapped()
    given.require_only(*_OPTIONS)
    amounts, coordinates = (indices_of(table, columns, *roles) for roles in (("demand", "service_time"), "xy"))
    make_numbers_plain(document, table, amounts, coordinates)
    stops, points = _rows(document, table, columns)
    geographic = _are_degrees(document, table, columns, list(points.values()))
    limits = limits_among(stops, given.limits, points, geographic)
    speed = given.options.speed
    _tell_of_costs(table, columns, geographic, speed, "service_time" in columns.keys or "shift" in given.limits)
    options = {name: value for name, value in given.options.record().items() if name in _OPTIONS}
    names = [(stop.node, stop.name) for stop in stops if stop.name and node_named(stop.name) != stop.node]
    atlas = Atlas(stop_names=names, geographic=geographic, timed=speed is not None, options=options)
    network = DistanceTable.from_points(points, Metric(geographic=geographic, speed=speed))
    return problem_of(document, network, stops, {**limits, "atlas": atlas})


def indices_of(table: Table, columns: Columns, *roles: str) -> list[int]:
    return [table.header.index(columns.keys[role]) for role in roles if role in columns.keys]


def _rows(document: Document, table: Table, columns: Columns) -> tuple[list[Stop], dict[Node, Point]]:
    """A stop is known by its id, or else by its name if all differ, or else by its number."""
    records = [dict(zip(table.header, cells, strict=True)) for _, cells in table.rows]
    names = [columns.get(record, "name") for record in records]
    has_own_names = all(names) and len({node_named(name) for name in names}) == len(names)
    stops, points, lines = [], {}, dict[Node, int]()
    for number, ((line, _), record) in enumerate(zip(table.rows, records, strict=True), 1):
        with document.blamed(line):
            for role in ("id", "x", "y"):
                if role in columns.keys and columns.get(record, role) is None:
                    advice = "" if role == "id" else "; addresses are not looked up, so fill it in or remove the row"
                    raise InputError(f"the {columns.keys[role]} is missing{advice}")
            node = node_named(columns.get(record, "id") or (names[number - 1] if has_own_names else str(number)))
            if lines.setdefault(node, line.number) != line.number:
                raise InputError(f"the stop {node} was already given on line {lines[node]}")
            points[node] = point(columns.get(record, "x"), columns.get(record, "y"))
            stops.append(stop_in(record, node, columns))
    return stops, points


def stop_in(record: Mapping[str, str], node: Node, columns: Columns) -> Stop:
    name, time = columns.get(record, "name") or "", columns.get(record, "service_time") or "0"
    unit = _SECONDS_IN.get(squash(columns.keys.get("service_time", "")), 1) if re.fullmatch(r"[\d.]+", time) else 1
    if re.fullmatch(r"\d+:\d\d", time):
        raise InputError(f"the service time {time} may be hours or minutes; write it as in 5min or 1h30m")
    is_depot = any(squash(str(word)) == "DEPOT" for word in (node, name, columns.get(record, "type")))
    demand = columns.amount(record, "demand") or 0
    return Stop(node, name, demand, amount(unit * seconds_in(time), "a service time"), is_depot)


def _are_degrees(document: Document, table: Table, columns: Columns, points: Sequence[Point]) -> bool:
    if re.search("lon|lng", columns.keys["x"], re.IGNORECASE) and not are_misnamed_metres(points):
        check_degrees(points, lambda index, cause: InputError(cause, document.path, table.rows[index][0].number))
        return True
    if look_like_degrees(points):
        notify("the coordinates are taken as lengths; if they are degrees, name them lon and lat")
    return False


def limits_among(
    stops: Sequence[Stop], limits: Mapping[str, Any], points: dict[Node, Point] | None = None, geographic: bool = False
) -> dict[str, Any]:
    """With a node for each depot and site. One that is given by coordinates of its own is added to `points`."""
    found = with_nodes(limits, lambda place, what: _find(place, what, stops, points, geographic))
    if len(stops) + has_depot(found) < 2:
        raise InputError("there is no stop to serve")
    if not has_depot(found):
        depots = [stop.node for stop in stops if stop.is_depot]
        if not depots:
            notify(f"no depot was given, so routes start at the first row, {stops[0].name or stops[0].node}")
        found |= with_nodes({"depots": depots or [stops[0].node]}, lambda node, _: node)
    return {**found, **default_fleet(found)}


def _find(place: Any, what: str, stops: Sequence[Stop], points: dict[Node, Point] | None, geographic: bool) -> Node:
    for stop in stops:
        if str(stop.node) == str(place):
            return stop.node
    named = [stop.node for stop in stops if str(place).casefold() in (stop.name.casefold(), str(stop.node).casefold())]
    if len(named) == 1:
        return named[0]
    try:
        first, second = point(*map(str.strip, place.split(",") if isinstance(place, str) else map(str, place)))
    except (TypeError, ValueError):
        points = None
    if points is None:
        raise InputError(f"{what} {quoted(str(place))} is not the id or the name of one row")
    spot = (second, first) if geographic else (first, second)
    if geographic:
        check_degrees([*points.values(), spot], lambda _, cause: InputError(f"{what}: {cause}"))
    for stop in stops:
        if points[stop.node] == spot and not stop.demand:  # one with a demand is still to be served
            return stop.node
    points[f"{first},{second}"] = spot
    return f"{first},{second}"


def _tell_of_costs(table: Table, columns: Columns, geographic: bool, speed: float | None, has_times: bool) -> None:
    unit = f"seconds at {speed:g} km/h" if speed else "metres" if geographic else "the unit of the coordinates"
    hint = ", and service times and the shift count in that unit too; give --speed to plan in time"
    notify(f"stops are joined by straight lines, not by roads; costs are in {unit}{hint * (has_times and not speed)}")
    if unused := [name for name in table.header if name and name not in columns.keys.values()]:
        notify(f"these columns are not used: {', '.join(unused)}; to use one, name it, as in --columns demand=NAME")


def problem_of(document: Document, table: DistanceTable, stops: Sequence[Stop], details: Mapping[str, Any]) -> Problem:
    """The table may hold depots and sites after the stops."""
    rows = [*stops, *(Stop(node) for node in table.nodes[len(stops) :])]
    demands, times = [stop.demand for stop in rows], [stop.service_time for stop in rows]
    problem = from_table(table, demands, service_times=times, name=document.title, source=document.source, **details)
    served = {task.node for task in problem.tasks}
    if not served:
        raise InputError("there is no stop to serve")
    for stop in (stop for stop in stops if stop.demand and stop.node not in served):
        notify(f"{stop.name or stop.node} is a depot or an unloading site, so no route carries its demand")
    return problem
