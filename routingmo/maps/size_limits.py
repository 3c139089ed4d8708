"""Limits on size and weight, from nodes and segments to the restrictions of links.

A link has one limit, the tightest along it. Only where that would stop a vehicle of a size that the map is cut for, and
the true limit would not, does a street get more links.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from routingmo.maps.layout import Layout
from routingmo.maps.segments import Segment
from routingmo.model.network import Node
from routingmo.model.notices import counted, notify
from routingmo.model.restrictions import UNLIMITED, Restriction, Size


def report_unused_limits(layout: Layout) -> None:
    if count := len(layout.node_limits) + sum(way.size_limits is not None for way in layout.ways):
        notify(
            f"the map has {counted(count, 'size or weight limit')}, which routes ignore;"
            " to obey them, give a vehicle type its height, width, length and weight"
        )


def with_node_limits(segments: Sequence[Segment], layout: Layout, sizes: Collection[Size]) -> list[Segment]:
    """Pass the limit of each node to a link of no length there, or else to all segments that lead through it."""
    segments, touching = list(segments), _touching(segments, layout.node_limits.keys() - layout.barriers)
    in_turn_rules = {node for path, _ in layout.restrictions for node in path} if touching else ()
    closed = layout.closed_to(sizes)
    for node, indices in touching.items():
        limit = layout.node_limits[node]
        if len(indices) == 2 and node in closed and node not in in_turn_rules:
            segments[indices[1]], gate = _with_gate(segments[indices[1]], node, layout)
            segments.append(gate.limited(limit))
        elif len(indices) > 1 or node in segments[indices[0]].nodes[1:-1]:  # nothing passes the end of a street
            for index in indices:
                segments[index] = segments[index].limited(limit)
    return segments


def _touching(segments: Sequence[Segment], nodes: set[Node]) -> dict[Node, list[int]]:
    touching = defaultdict(list)
    for index, segment in enumerate(segments if nodes else ()):
        if not nodes.isdisjoint(segment.nodes):
            for node in filter(nodes.__contains__, segment.nodes):
                touching[node].append(index)
    return touching


def _with_gate(segment: Segment, node: Node, layout: Layout) -> tuple[Segment, Segment]:
    """The segment ends at a twin of the node instead, and a gate joins the two."""
    twin, point = f"{node} beyond", [layout.points[node]] if layout.points else []
    layout.points.update((twin, each) for each in point)
    nodes = [node, twin] if segment.nodes[0] == node else [twin, node]
    way = replace(segment.way, nodes=nodes, forward=True, backward=True)  # so it is no half of a dual carriageway
    gate = Segment(nodes, point * 2, way, segment.two_way, False, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    return replace(segment, nodes=[twin if each == node else each for each in segment.nodes]), gate


def by_limit(segment: Segment, sizes: Collection[Size]) -> list[Segment]:
    """Two one-way links, if a vehicle may pass in one direction only. The street is served in the more open one."""
    if not segment.two_way or segment.limit.admitted(sizes) == segment.limit_back.admitted(sizes):
        return [segment]
    loose, tight = sorted((segment, segment.turned()), key=lambda each: -len(each.limit.admitted(sizes)))
    return [replace(loose, two_way=False), replace(tight, two_way=False, served=False)]


def restrictions_of(segments: Sequence[Segment]) -> dict[int, Restriction]:
    limits = (
        (link, each.limit.least(each.limit_back) if each.two_way else each.limit)
        for link, each in enumerate(segments)
        if not each.limit == each.limit_back == UNLIMITED
    )
    return {link: Restriction(**limit._asdict()) for link, limit in limits if limit != UNLIMITED}
