"""The one path from street data to a problem."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from routingmo.errors import InputError
from routingmo.maps import signs
from routingmo.maps.areas import area_on
from routingmo.maps.layout import Layout
from routingmo.maps.left_out import without_illegal_tasks
from routingmo.maps.options import MapOptions
from routingmo.maps.places import Places
from routingmo.maps.rulebook import Rulebook
from routingmo.maps.rules import NO_TERMS, require_known_vehicles
from routingmo.maps.segments import Segment, is_timed, report_unknown_choices, segments_of
from routingmo.maps.size_limits import by_limit, report_unused_limits, restrictions_of, with_node_limits
from routingmo.maps.stops.access import opened_for
from routingmo.maps.stops.entries import StopList
from routingmo.maps.stops.placing import placed
from routingmo.maps.stops.snapping import Snapper
from routingmo.maps.stops.tasks import with_stops
from routingmo.maps.turns import Junctions
from routingmo.maps.unserved import report_unserved_classes
from routingmo.maps.weeks import calendar_for, weekly_schedule
from routingmo.model.atlas import Atlas, Streets
from routingmo.model.facilities import with_nodes
from routingmo.model.fleet import VehicleType
from routingmo.model.network import Links, Network, Node, node_id
from routingmo.model.notices import counted, notify
from routingmo.model.numbers import amount
from routingmo.model.problem import Problem, Task, has_depot
from routingmo.model.stages import announce


def assemble(layout: Layout, options: MapOptions, limits: Mapping[str, Any], stops: StopList | None = None) -> Problem:
    """Build the problem of a layout. `limits` are keywords of Problem, where a place may also be coordinates."""
    announce("joining the streets")
    sizes = sorted({each.size for each in types_in(limits) if any(each.size)})
    options = replace(options, cut_for=(sizes if options.cut_for is None else options.cut_for) or None)
    rules = [replace(rule, area=rule.area and area_on(layout, rule.area)) for rule in options.rules or ()]
    options = replace(options, area=options.area and area_on(layout, options.area), rules=rules)
    report_unknown_choices(layout, options)
    if layout.ignored:
        notify("ignored: " + ", ".join(counted(count, noun) for noun, count in sorted(layout.ignored.items())))
    if not sizes:
        report_unused_limits(layout)
    report_unserved_classes(layout, options)
    rulebook = Rulebook(options.rules)
    require_known_vehicles(rulebook.rules, [each.name for each in types_in(limits)])
    if stops and not stops.active:
        raise stops.nothing_to_serve()
    points = [entry.point for entry in stops.active] if stops else []
    layout = opened_for(layout, points, options.stop_distance) if stops else layout
    segments = segments_of(layout, options, rulebook=rulebook)
    if not any(stops or segment.served for segment in segments):
        rulebook.account()  # whose notices may say why
        raise InputError("there is no street to serve" + " among those chosen" * bool(segments))
    limits = _with_places(limits, Places(layout, segments, options.cut_for or (), points), stops, layout.geographic)
    segments, problem = _of_streets(segments, layout, options, limits)
    if stops:
        announce("placing the stops")
        snapper = Snapper(problem, options, segments)
        problem = with_stops(problem, placed(stops, problem, snapper, layout, options, rulebook), options)
    assert problem.atlas is not None
    if stops or rulebook.rules:
        atlas = replace(problem.atlas, catches=rulebook.account(), bins_left_out=stops.left_out if stops else ())
        atlas = replace(atlas, stops_crs=stops.crs) if stops else atlas
        problem = problem.replace(atlas=atlas)
    return problem


def _with_places(limits: Mapping[str, Any], places: Places, stops: StopList | None, geographic: bool) -> dict[str, Any]:
    """The limits with a node for each place. Where they name no depot, the rows of the stops may."""
    if has_depot(found := with_nodes(limits, places.find)):
        return found
    if depots := [
        entry.point[:: -1 if geographic else 1] for entry in (stops.active if stops else ()) if entry.is_depot
    ]:
        return found | with_nodes({"depots": depots}, places.find)
    return found | {"depot": places.default_depot()}


def _of_streets(
    segments: list[Segment], layout: Layout, options: MapOptions, limits: Mapping[str, Any]
) -> tuple[list[Segment], Problem]:
    """The segment of each link, and the problem of the streets that are served, if any are."""
    facilities = [
        limits.get("depot", ""),
        *(each.node for each in limits.get("depots", ())),
        *limits.get("unload_sites", ()),
        *(
            node
            for each in limits.get("vehicle_types", ())
            for node in (each.depot, each.end_depot)
            if node is not None
        ),
    ]
    if set(facilities) - {"", *(segment.nodes[end] for segment in segments for end in (0, -1))}:
        segments = segments_of(layout, options, facilities)
    segments = _by_side(with_node_limits(segments, layout, options.cut_for or ()), options)
    if options.cut_for:
        segments = [link for segment in segments for link in by_limit(segment, options.cut_for)]
    segments = [link for segment in segments for link in _by_direction(segment, facilities)]
    timed = is_timed(layout, options)
    announce("pricing the turns")
    problem = Problem(
        _network(segments, layout, options, timed, facilities),
        tasks := _tasks(segments, options, timed),
        calendar=calendar_for(tasks),
        atlas=_atlas(segments, layout, options, timed),
        **{**limits, **default_fleet(limits)},
    )
    return segments, without_illegal_tasks(problem, options) if tasks else problem


def types_in(limits: Mapping[str, Any]) -> list[VehicleType]:
    """The vehicle types without their depots. Their names and sizes are needed before any place can be found."""
    return list(with_nodes({"vehicle_types": limits.get("vehicle_types", ())}, lambda *_: 0)["vehicle_types"])


def default_fleet(limits: Mapping[str, Any]) -> dict[str, Any]:
    depots = limits.get("depots", ())
    if limits.keys() & {"vehicles", "capacity", "shift"} or any(depot.vehicles for depot in depots):
        return {}
    if limits.get("vehicle_types"):
        return {}
    if len(depots) > 1:
        notify("no fleet, capacity or shift was given, so the plan is for one vehicle at each depot")
        return {"depots": [replace(depot, vehicles=1) for depot in depots]}
    notify("no fleet, capacity or shift was given, so the plan is for one vehicle")
    return {"vehicles": 1}


def _by_side(segments: list[Segment], options: MapOptions) -> list[Segment]:
    """Make two one-way links of each street whose sides are both served: a vehicle serves the side it drives on."""
    if not options.both_sides or options.on_foot:
        return segments
    return [
        side
        for segment in segments
        for side in (
            [replace(each, two_way=False, demand=each.demand / 2) for each in (segment, segment.turned())]
            if segment.served and segment.two_way
            else [segment]
        )
    ]


def _by_direction(segment: Segment, facilities: Sequence[Node]) -> list[Segment]:
    """A link and its task have one cost each, whichever way they are driven.

    So what serving costs more in one direction is a surcharge on turns. Where driving differs by more than that,
    a one-way link beside the street takes the cheaper direction.
    """
    if not segment.two_way or segment.driving == segment.driving_back:
        return [segment]
    cheap, dear = sorted((segment, segment.turned()), key=lambda each: each.driving)
    if not segment.served:
        return [replace(each, two_way=False) for each in (dear, cheap)]
    ends = {segment.nodes[0], segment.nodes[-1]}
    # Facilities have no turns.
    extra = dear.serving - cheap.serving if len(ends) == 2 and ends.difference(facilities) else 0
    if math.isclose(dear.driving - extra, cheap.driving):
        return [replace(dear, driving=cheap.driving, serving=cheap.serving, surcharge=extra)]
    return [
        replace(dear, driving=dear.driving - extra, serving=dear.serving - extra, surcharge=extra),
        replace(cheap, two_way=False, served=False, is_duplicate=True),
    ]


def _rounded(cost: float, timed: bool) -> float:
    """Round to tenths of a second, which lets the search count exactly."""
    return round(cost, 1) if timed else cost


def _amounts(values: list[float], what: str) -> list[float]:
    return [amount(value, what) for value in values]


def _network(
    segments: Sequence[Segment], layout: Layout, options: MapOptions, timed: bool, facilities: Sequence[Node]
) -> Network:
    tails, heads = ([node_id(each.nodes[end]) for each in segments] for end in (0, -1))
    costs = _amounts([_rounded(each.driving, timed) for each in segments], "the cost of a link")
    links = Links(tails, heads, costs, [each.two_way for each in segments])
    turns, manoeuvres = Junctions(segments, layout, options, timed).rules(facilities)
    points = {node: layout.points[node] for ends in zip(tails, heads, strict=True) for node in ends if layout.points}
    return Network(links, turns, points, manoeuvres=manoeuvres, restrictions=restrictions_of(segments))


def _tasks(segments: Sequence[Segment], options: MapOptions, timed: bool) -> list[Task]:
    sides = 2 if options.both_sides and options.on_foot else 1
    return [
        Task(
            link=link,
            demand=each.demand / sides,
            service_cost=_rounded(each.serving, timed),
            schedule=weekly_schedule(each.frequency),
            **({} if each.terms is NO_TERMS else each.terms.for_task()),
        )
        for link, each in enumerate(segments)
        for _ in range(sides * each.served)
    ]


def _atlas(segments: Sequence[Segment], layout: Layout, options: MapOptions, timed: bool) -> Atlas:
    return Atlas(
        streets=Streets(
            [each.way.name for each in segments],
            _amounts([round(each.metres, 2) for each in segments], "a length"),
            [each.shape for each in segments],
            [each.way.roundabout for each in segments],
            [each.way.feature for each in segments],
            *signs.columns_of(segments),
        ),
        closed_exits=signs.closed_exits(segments, layout),
        geographic=layout.geographic and bool(layout.points),
        timed=timed,
        on_foot=options.on_foot,
        keeps_left=options.traffic == "left",
        attribution=layout.attribution,
        origin=layout.origin,
        options=options.record(),
    )
