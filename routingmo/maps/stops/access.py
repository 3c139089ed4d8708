"""A vehicle that serves a stop has business in its road, and in the roads that lead there."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from routingmo.maps.layout import Layout, SizeLimits, Way
from routingmo.maps.stops.line_index import LineIndex
from routingmo.model.atlas import Shapes
from routingmo.model.network import Node, Point


def nearest_ways(layout: Layout, points: Sequence[Point], reach: float) -> list[int | None]:
    """For each point the index of a way, if one is within reach."""
    shapes = [
        [layout.points[way.nodes[0]], *way.bends, *map(layout.points.__getitem__, way.nodes[1:])] for way in layout.ways
    ]
    index = LineIndex(Shapes.of(shapes), layout.geographic, reach)
    return [feet[0].line if feet else None for feet in index.feet(points)]


def opened_for(layout: Layout, points: Sequence[Point], reach: float) -> Layout:
    """The layout in which the ways at these points are open as they are to a crew that serves them."""
    if all(way.through_traffic and _local(way.size_limits) == way.size_limits for way in layout.ways):
        return layout
    needed = {index for index in nearest_ways(layout, points, reach) if index is not None}
    needed |= _approaches(layout.ways, needed)
    ways = [
        replace(way, through_traffic=True, size_limits=_local(way.size_limits)) if index in needed else way
        for index, way in enumerate(layout.ways)
    ]
    return replace(layout, ways=ways)


def _local(limits: SizeLimits | None) -> SizeLimits | None:
    return limits and limits._replace(forward=limits.local_forward, backward=limits.local_backward)


def _approaches(ways: Sequence[Way], needed: Collection[int]) -> set[int]:
    """The fewest ways without through traffic that join each of those needed to a road that has it."""
    public = {node for way in ways if way.through_traffic for node in way.nodes}
    private: dict[Node, list[int]] = defaultdict(list)
    for index, way in enumerate(ways):
        for node in () if way.through_traffic else way.nodes:
            private[node].append(index)
    reached = list(dict.fromkeys(index for node in private if node in public for index in private[node]))
    paths: dict[int, tuple[int, ...]] = dict.fromkeys(reached, ())
    for index in reached:
        for onward in (each for node in ways[index].nodes for each in private[node] if each not in paths):
            paths[onward] = (*paths[index], index)
            reached.append(onward)
    return {each for index in needed for each in paths.get(index, ())}
