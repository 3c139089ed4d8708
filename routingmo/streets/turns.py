"""What each turn costs, and which are banned."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from routingmo.model.network import BANNED, Manoeuvre, Node, Turn
from routingmo.streets.geometry import heading, turn_angle
from routingmo.streets.layout import Layout, Restriction
from routingmo.streets.options import MapOptions
from routingmo.streets.segments import Segment

STRAIGHT_DEGREES = 25
ACROSS_TRAFFIC = 2.5  # times the cost of a turn to the near side


class Lane(NamedTuple):
    """A link in one direction."""

    link: int
    nodes: tuple[Node, ...]
    segment: Segment
    way_on: complex  # its heading from its first node
    way_back: complex  # and from its last

    def reverses(self, other: Lane) -> bool:
        return self.segment.way is other.segment.way and self.nodes == other.nodes[::-1] != other.nodes


class Junctions:
    def __init__(self, segments: Sequence[Segment], layout: Layout, options: MapOptions, timed: bool) -> None:
        self._layout, self._options, self._timed = layout, options, timed
        self._leaving: dict[Node, list[Lane]] = defaultdict(list)
        self._arriving: dict[Node, list[Lane]] = defaultdict(list)
        for link, segment in enumerate(segments):
            nodes = tuple(segment.nodes)
            ahead, behind = (heading(shape, layout.geographic) for shape in (segment.shape, segment.shape[::-1]))
            self._add(Lane(link, nodes, segment, ahead, behind))
            if segment.two_way and nodes[0] != nodes[-1]:
                self._add(Lane(link, nodes[::-1], segment, behind, ahead))

    def _add(self, lane: Lane) -> None:
        self._leaving[lane.nodes[0]].append(lane)
        self._arriving[lane.nodes[-1]].append(lane)

    def rules(self) -> tuple[list[Turn], list[Manoeuvre]]:
        costs = {turn: cost for node in self._arriving for turn, cost in self._turns_at(node) if cost}
        manoeuvres = []
        for restriction in self._layout.restrictions:
            for first, *others in self._bans(restriction):
                if len(others) == 1:
                    costs[first.link, first.nodes[-1], others[0].link] = BANNED
                else:
                    manoeuvres.append(Manoeuvre(first.nodes[0], [lane.link for lane in (first, *others)]))
        return [Turn(*turn, cost) for turn, cost in costs.items()], list(dict.fromkeys(manoeuvres))

    def _turns_at(self, node: Node) -> Iterator[tuple[tuple[int, Node, int], float]]:
        arriving, leaving = self._arriving[node], self._leaving[node]
        ways_in = [sum(not lane.reverses(onward) for lane in arriving) for onward in leaving]
        for lane in arriving:
            ways_on = sum(not onward.reverses(lane) for onward in leaving)
            for onward, its_ways_in in zip(leaving, ways_in, strict=True):
                yield (lane.link, node, onward.link), self._cost(lane, onward, ways_on, its_ways_in)

    def _cost(self, lane: Lane, onward: Lane, ways_on: int, ways_in: int) -> float:
        """The ways on from the one lane and into the other do not count turning back."""
        node, options = lane.nodes[-1], self._options
        if node in self._layout.barriers:
            return 0.0 if onward.reverses(lane) else BANNED
        if options.on_foot:
            return 0.0
        if onward.reverses(lane):
            if not ways_on or options.u_turns == "free":
                return 0.0
            return BANNED if options.u_turns == "forbid" else options.u_turn_time * self._timed
        is_bend = ways_on == ways_in == 1 or (lane.segment.way.roundabout and onward.segment.way.roundabout)
        angle = turn_angle(lane.way_back, onward.way_on)
        if is_bend or abs(angle) < STRAIGHT_DEGREES or not self._timed:
            return 0.0
        is_across = (angle > 0) == (options.traffic == "right")
        return round(options.turn_time * abs(angle) / 90 * (ACROSS_TRAFFIC if is_across else 1), 1)

    def _bans(self, restriction: Restriction) -> Iterator[list[Lane]]:
        path, is_only = restriction
        begun = [([lane], path[1:]) for lane in self._arriving.get(path[1], ()) if lane.nodes[-2] == path[0]]
        for lanes, rest in begun:
            for onward in self._leaving[rest[0]]:
                follows = onward.nodes[: len(rest)] == rest[: len(onward.nodes)]
                if follows and len(onward.nodes) < len(rest):
                    begun.append(([*lanes, onward], rest[len(onward.nodes) - 1 :]))
                elif follows != is_only:
                    yield [*lanes, onward]
