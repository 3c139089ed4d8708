"""Which stops are served, on what terms and from where."""

from __future__ import annotations

from collections.abc import Sequence

from routingmo.maps.geometry import length, point_along
from routingmo.maps.layout import Layout, Way
from routingmo.maps.options import MapOptions
from routingmo.maps.rulebook import Rulebook
from routingmo.maps.stops.access import nearest_ways
from routingmo.maps.stops.entries import NO_POSITION, Entry, StopList
from routingmo.maps.stops.snapping import Halt, Snapper
from routingmo.model.network import Point
from routingmo.model.notices import counted, notify
from routingmo.model.problem import Problem

SWAPPED = "that would be on the map if latitude and longitude (or x and y) were swapped"


def placed(
    stops: StopList, roads: Problem, snapper: Snapper, layout: Layout, options: MapOptions, rulebook: Rulebook
) -> list[tuple[Entry, Halt]]:
    """A stop falls under the rules of its nearest usable road. If those name vehicles, it is placed again."""
    stops.keep_to_area(options)
    for entry in (entry for entry in stops.active if entry.is_depot):
        entry.leave_out("marked as a depot")
    entries = stops.active
    points = [entry.point for entry in entries]
    halts = snapper.halts(points, [None] * len(entries))
    ways = _ways_under(halts, points, roads, layout) if rulebook.rules else [None] * len(entries)
    stops.apply_rules(entries, rulebook, ways, [each.name for each in roads.vehicle_types])
    choosy = [index for index, entry in enumerate(entries) if entry.terms.vehicles]
    again = snapper.halts([points[index] for index in choosy], [entries[index].terms.vehicles for index in choosy])
    for index, halt in zip(choosy, again, strict=True):
        halts[index] = halt
    wanted = [(entry, halt) for entry, halt in zip(entries, halts, strict=True) if not entry.bin.left_out]
    _leave_out([entry for entry, halt in wanted if halt is None], snapper, options)
    served = [(entry, halt) for entry, halt in wanted if halt]
    if not served and not roads.tasks:
        raise stops.nothing_to_serve()
    stops.report_left_out()
    if across := [entry for entry, halt in served if halt.is_across]:
        cause = "can be passed only on the other side, as in a one-way street, and so from there"
        notify(f"{stops.path}: {counted(len(across), 'stop')} {cause}: {stops.listed(across)}")
    return served


def _ways_under(
    halts: Sequence[Halt | None], points: Sequence[Point], roads: Problem, layout: Layout
) -> list[Way | None]:
    """A link may be joined from several ways, whose tags differ."""
    assert roads.atlas is not None
    places = list(points)
    for index, halt in enumerate(halts):
        if halt:
            shape = roads.atlas.streets[halt.link].shape
            along = min(max(halt.along, 0.001), 0.999)  # off the junction, where other ways are as near
            places[index] = point_along(shape, along * length(shape, layout.geographic), layout.geographic)
    return [None if index is None else layout.ways[index] for index in nearest_ways(layout, places, 1)]


def _leave_out(entries: Sequence[Entry], snapper: Snapper, options: MapOptions) -> None:
    reach = f"{options.stop_distance:g} m (--stop-distance)"
    points = [each.point for each in entries]
    is_near, is_swapped = snapper.is_near_a_road(points), snapper.is_near_a_road([(y, x) for x, y in points])
    for entry, near, swapped in zip(entries, is_near, is_swapped, strict=True):
        if near:
            entry.leave_out(f"with no road within {reach} that the vehicles can legally reach, stop in and leave")
        elif entry.point == (0, 0):  # what many programs write for none
            entry.leave_out(NO_POSITION)
        else:
            entry.leave_out(SWAPPED if swapped else f"more than {reach} from any open road")
