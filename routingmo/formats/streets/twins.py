"""Directed graphs, and the tables and layers saved from them, hold a two-way street twice. This makes it one."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from routingmo.formats.streets.cells import items_in
from routingmo.formats.streets.edges import Edge, Streets, shape_of
from routingmo.maps import geometry
from routingmo.maps.layout import Layout, Way

SHARE_IF_TWO_WAY = 0.05  # of their length, by which two directions may differ if the data calls them two-way
SHARE_OTHERWISE = 0.0005  # the same if it does not
ROUNDING = 0.011  # by which lengths may differ that were rounded to two decimals
METRES_APART = 1.0  # the most between the matching points of two directions
MOST_COMPARED = 20  # of parallel streets, so that thousands of them take no longer than others


def merged(streets: Streets, layout: Layout, may_pair: Callable[[Edge], bool], says_direction: bool) -> Streets:
    """The first of two twins stays, and takes the other's cost and speed limit for the way back."""
    twins = dict(pairs(streets, layout, may_pair, says_direction))
    for index, (edge, way) in enumerate(streets):
        if index in twins:
            _add_way_back(way, streets[twins[index]][1])
        elif edge.is_arc and (way.forward or way.backward):
            way.forward, way.backward = True, False
    gone = set(twins.values())
    return [street for index, street in enumerate(streets) if index not in gone]


def pairs(
    streets: Streets, layout: Layout, may_pair: Callable[[Edge], bool], says_direction: bool
) -> Iterator[tuple[int, int]]:
    """The indices of each two that are one street."""
    waiting: dict[Any, list[int]] = defaultdict(list)
    for index, (edge, way) in enumerate(streets):
        if not may_pair(edge) or not ((way.forward and way.backward) or (edge.is_arc and not says_direction)):
            continue
        work = (way.demand, way.required, way.frequency, frozenset(items_in(edge.record.get("osmid"))))
        opposite = waiting.get((tuple(way.nodes)[::-1], work), [])
        is_two_way = says_direction or not edge.is_arc
        gaps = {
            other: _gap(way, streets[other][1])
            for other in opposite[-MOST_COMPARED:]
            if _are_twins(streets[other], (edge, way), layout, is_two_way)
        }
        if gaps:
            opposite.remove(twin := min(gaps, key=gaps.__getitem__))
            yield twin, index
        else:
            waiting[tuple(way.nodes), work].append(index)


def _gap(way: Way, other: Way) -> float:
    return abs((way.length or 0) - (other.length or 0)) if way.length or other.length else math.inf


def _are_twins(first: tuple[Edge, Way], second: tuple[Edge, Way], layout: Layout, is_two_way: bool) -> bool:
    (edge, way), (other_edge, other) = first, second
    if way.name and other.name and way.name != other.name:
        return False
    flags = [items_in(each.record.get("reversed")) for each in (edge, other_edge)]
    if way.nodes[0] == way.nodes[-1] and flags[0] == flags[1] and len(flags[0]) == 1:
        return False  # two loops that run the same way round
    if way.cost != other.cost and not is_two_way:
        return False
    share = SHARE_IF_TWO_WAY if is_two_way else SHARE_OTHERWISE
    if not math.isclose(way.length or 0, other.length or 0, rel_tol=share, abs_tol=ROUNDING):
        return False
    if not (way.bends and other.bends):
        return not (way.bends or other.bends) or (is_two_way and _gap(way, other) <= ROUNDING)
    there, back = shape_of(way, layout), shape_of(other, layout)[::-1]
    return len(there) == len(back) and all(
        abs(geometry.offset(*points, layout.geographic)) <= METRES_APART for points in zip(there, back, strict=True)
    )


def _add_way_back(way: Way, twin: Way) -> None:
    way.forward = way.backward = True
    way.name, way.bends = way.name or twin.name, way.bends or twin.bends[::-1]
    if twin.size_limits:
        way.size_limits = twin.size_limits.turned().least(way.size_limits)
    if twin.cost != way.cost:
        way.backward_cost = twin.cost
    if twin.speed_limit != way.speed_limit:
        way.backward_speed_limit = twin.speed_limit or math.inf
