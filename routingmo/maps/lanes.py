"""The links of the streets, in each direction that they can be driven."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from routingmo.maps.geometry import heading
from routingmo.maps.segments import Segment
from routingmo.model.network import Node, Point

TurnKey = tuple[int, Node, int]  # the link to arrive by, the node, and the link to leave by


class Lane(NamedTuple):
    """A link in one direction."""

    link: int
    nodes: tuple[Node, ...]
    segment: Segment
    way_on: complex  # its heading from its first node
    way_back: complex  # and from its last

    @property
    def shape(self) -> Sequence[Point]:
        return self.segment.shape if self.nodes[0] == self.segment.nodes[0] else self.segment.shape[::-1]

    def reverses(self, other: Lane) -> bool:
        return self.segment.way is other.segment.way and self.nodes == other.nodes[::-1] != other.nodes

    def turn_to(self, onward: Lane) -> TurnKey:
        return self.link, self.nodes[-1], onward.link


class Lanes:
    def __init__(self, segments: Sequence[Segment], geographic: bool) -> None:
        self.leaving: dict[Node, list[Lane]] = defaultdict(list)
        self.arriving: dict[Node, list[Lane]] = defaultdict(list)
        self.listed: list[Lane] = []  # in the order of their links
        for link, segment in enumerate(segments):
            nodes = tuple(segment.nodes)
            ahead, behind = heading(segment.shape, geographic), heading(segment.shape[::-1], geographic)
            self._add(Lane(link, nodes, segment, ahead, behind))
            if segment.two_way and nodes[0] != nodes[-1]:
                self._add(Lane(link, nodes[::-1], segment, behind, ahead))

    def _add(self, lane: Lane) -> None:
        self.listed.append(lane)
        self.leaving[lane.nodes[0]].append(lane)
        self.arriving[lane.nodes[-1]].append(lane)

    def __iter__(self) -> Iterator[Lane]:
        return iter([lane for lanes in self.arriving.values() for lane in lanes])
