"""What a driver sees of a map, and the search does not need: road numbers, signposts and exits."""

from __future__ import annotations

from collections.abc import Sequence

from routingmo.maps.layout import Layout, Way
from routingmo.maps.options import ORDINARY
from routingmo.maps.segments import Segment
from routingmo.model.network import Node, Point


def columns_of(segments: Sequence[Segment]) -> tuple[list[str], list[str], list[str]]:
    """The ref, destination and road class of each segment, where they say more than its name."""
    ways = [each.way for each in segments]
    return (
        [way.ref if way.ref != way.name else "" for way in ways],
        [way.destination if way.forward != way.backward else "" for way in ways],  # else its direction is not known
        ["" if way.name or way.kind in ORDINARY else way.kind for way in ways],
    )


def closed_exits(segments: Sequence[Segment], layout: Layout) -> list[Point]:
    """The points at which a way leaves a roundabout without being part of the network."""
    if not (layout.points and (rings := {node for each in segments if each.way.roundabout for node in each.nodes})):
        return []
    steps = {
        frozenset(step)
        for each in segments
        if not rings.isdisjoint(each.nodes)
        for step in (each.nodes[:2], each.nodes[-2:])
    }
    return [
        layout.points[step[0]]
        for way in layout.ways
        if not (way.through_traffic or way.roundabout)
        for step in _first_steps(way)
        if step[0] in rings and frozenset(step) not in steps
    ]


def _first_steps(way: Way) -> list[Sequence[Node]]:
    """From each end at which it may be entered."""
    return [way.nodes[:2]] * way.forward + [way.nodes[:-3:-1]] * way.backward
