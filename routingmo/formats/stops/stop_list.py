"""Stops with no map. There are no roads, so vehicles go in straight lines."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from routingmo.errors import InputError, quoted
from routingmo.formats.common.text import Document, node_named, point
from routingmo.formats.settings import Settings
from routingmo.formats.stops.axes import is_longitude
from routingmo.formats.stops.columns import ROLES, role_named
from routingmo.formats.stops.entries import EntryReader
from routingmo.formats.stops.on_map import in_degrees
from routingmo.formats.stops.rows import Rows, rows_in
from routingmo.formats.streets.attributes import ROLES as STREET_ROLES
from routingmo.formats.streets.coordinates import are_misnamed_metres, check_degrees
from routingmo.maps.assembly import default_fleet, types_in
from routingmo.maps.geometry import look_like_degrees
from routingmo.maps.options import MapOptions
from routingmo.maps.rulebook import Rulebook
from routingmo.maps.rules import require_known_vehicles
from routingmo.maps.stops.entries import Entry, StopList
from routingmo.maps.weeks import calendar_for, weekly_schedule
from routingmo.model.atlas import Atlas
from routingmo.model.bins import Bin
from routingmo.model.builder import from_table
from routingmo.model.facilities import with_nodes
from routingmo.model.metric import Metric
from routingmo.model.network import DistanceTable, Node, Point
from routingmo.model.notices import notify
from routingmo.model.problem import Problem, Task, has_depot

_OPTIONS = (  # those of a map that apply
    *("columns", "speed", "area", "rules", "stop_time", "stops_layer", "stops_crs", "layer", "crs"),
    *("edition", "cut_for"),
)


def is_asked_for(options: MapOptions) -> bool:
    """Whether the columns name a role that only stops have."""
    return any(role_named(role) in ROLES and role not in STREET_ROLES for role in options.columns or ())


def read(document: Document, given: Settings) -> Problem | None:
    """The problem of a list of stops. None if there is no header with a position."""
    options = given.options
    options = replace(
        options, stops_layer=options.stops_layer or options.layer, stops_crs=options.stops_crs or options.crs
    )
    if not set(map(role_named, options.columns or ())) <= set(ROLES) or not (rows := rows_in(document, options)):
        return None
    rows.columns.require_mapped()
    given.require_only(*_OPTIONS)
    geographic, type_names = _are_degrees(rows), [each.name for each in types_in(given.limits)]
    reader = EntryReader(in_degrees(rows) if geographic else rows, options, type_names, options.speed is not None)
    stops = reader.stop_list(document.path, usual_demand=0, needs_unique_ids=True)
    if geographic:
        _check_degrees(stops)
    rulebook = _ruled(stops, options, type_names)
    entries = stops.active
    points = {entry.bin.id: entry.point for entry in entries}
    limits = limits_among(entries, given.limits, points, geographic)
    has_times = "shift" in given.limits or any(each.bin.service_time or each.has_clock for each in entries)
    _tell_of_costs(geographic, options.speed, has_times)
    atlas = Atlas(
        stop_names=[(own.id, own.name) for own in stops.bins if own.name and node_named(own.name) != own.id],
        bins_left_out=stops.left_out,
        stops_crs=rows.crs or "",
        geographic=geographic,
        timed=options.speed is not None,
        catches=rulebook.account(),
        options={name: value for name, value in given.options.record().items() if name in _OPTIONS},
    )
    network = DistanceTable.from_points(points, Metric(geographic=geographic, speed=options.speed))
    return problem_of(document, network, entries, limits, atlas)


def _are_degrees(rows: Rows) -> bool:
    points, keys = [row.point for row in rows.rows if row.point], rows.columns.keys
    is_named = "position" in keys or is_longitude(keys.get("x", ""))
    if rows.crs or (is_named and not are_misnamed_metres(points)):
        return True
    if look_like_degrees(points):
        notify("the coordinates are taken as lengths; if they are degrees, name them lon and lat")
    return False


def _check_degrees(stops: StopList) -> None:
    entries = stops.active
    check_degrees([entry.point for entry in entries], lambda index, cause: stops.error_at(entries[index].row, cause))


def _ruled(stops: StopList, options: MapOptions, type_names: Sequence[str]) -> Rulebook:
    """Apply the area and the rules, which cannot leave a depot out."""
    rulebook = Rulebook(options.rules)
    require_known_vehicles(rulebook.rules, type_names)
    stops.keep_to_area(options)
    entries = [entry for entry in stops.active if not entry.is_depot]
    stops.apply_rules(entries, rulebook, [None] * len(entries), type_names)
    stops.report_left_out()
    return rulebook


def limits_among(
    stops: Sequence[Entry], limits: Mapping[str, Any], points: dict[Node, Point] | None = None, geographic: bool = False
) -> dict[str, Any]:
    """With a node for each depot and site. One that is given by coordinates of its own is added to `points`."""
    bins = [stop.bin for stop in stops]
    found = with_nodes(limits, lambda place, what: _find(place, what, bins, points, geographic))
    if len(stops) + has_depot(found) < 2:
        raise InputError("there is no stop to serve")
    if not has_depot(found):
        depots = [stop.bin.id for stop in stops if stop.is_depot]
        if not depots:
            notify(f"no depot was given, so routes start at the first row, {bins[0].name or bins[0].id}")
        found |= with_nodes({"depots": depots or [bins[0].id]}, lambda node, _: node)
    return {**found, **default_fleet(found)}


def _find(place: Any, what: str, stops: Sequence[Bin], points: dict[Node, Point] | None, geographic: bool) -> Node:
    for stop in stops:
        if str(stop.id) == str(place):
            return stop.id
    named = [stop.id for stop in stops if str(place).casefold() in (stop.name.casefold(), str(stop.id).casefold())]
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
        if points[stop.id] == spot and not stop.demand:  # one with a demand is still to be served
            return stop.id
    points[f"{first},{second}"] = spot
    return f"{first},{second}"


def _tell_of_costs(geographic: bool, speed: float | None, has_times: bool) -> None:
    unit = f"seconds at {speed:g} km/h" if speed else "metres" if geographic else "the unit of the coordinates"
    hint = ", and service times, windows and the shift count in that unit too; give --speed to plan in time"
    notify(f"stops are joined by straight lines, not by roads; costs are in {unit}{hint * (has_times and not speed)}")


def problem_of(
    document: Document,
    table: DistanceTable,
    stops: Sequence[Entry],
    limits: Mapping[str, Any],
    atlas: Atlas | None = None,
) -> Problem:
    """The table may hold depots and sites after the stops. The window of a depot's row is its opening hours."""
    by_node = {stop.bin.id: stop for stop in stops}
    windows = [by_node[node].terms.between if node in by_node else None for node in table.nodes]
    problem = from_table(table, windows=windows, name=document.title, source=document.source, **limits)
    served = {task.node: by_node[task.node] for task in problem.tasks if task.node is not None}
    if not served:
        raise InputError("there is no stop to serve")
    for own in (stop.bin for stop in stops if stop.bin.demand and stop.bin.id not in served):
        notify(f"{own.name or own.id} is a depot or an unloading site, so no route carries its demand")
    tasks = list(map(_task_of, served.values()))
    atlas = atlas and replace(atlas, bins=[stop.bin for stop in served.values()])
    return problem.replace(tasks=tasks, calendar=calendar_for(tasks), atlas=atlas, source=problem.source)


def _task_of(stop: Entry) -> Task:
    own, schedule = stop.bin, weekly_schedule(stop.terms.frequency)
    return Task(
        node=own.id, demand=own.demand, service_time=own.service_time, schedule=schedule, **stop.terms.for_task()
    )
