"""From where a stop stands to the road that it is served from."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routingmo.distances import roads_of
from routingmo.distances.profiles import profiles_of
from routingmo.maps.left_out import round_trips
from routingmo.maps.options import MapOptions
from routingmo.maps.segments import Segment
from routingmo.maps.stops.line_index import Foot, LineIndex
from routingmo.model.atlas import Streets
from routingmo.model.network import Links, Point
from routingmo.model.problem import Problem, Task

NO_STOPPING = ("motorway", "motorway_link")
CENTRE_METRES = 0.5  # a stop this near the middle of its road is on neither side


class Halt(NamedTuple):
    """Where a vehicle stands to serve a stop."""

    link: int
    along: float
    is_backward: bool  # a direction in which it can be served
    is_directed: bool = False  # it must be served in that direction
    is_across: bool = False  # the stop should be at the kerb beside the vehicle, and cannot be


class Snapper:
    def __init__(self, roads: Problem, options: MapOptions, segments: Sequence[Segment]) -> None:
        """`roads` has the network and the fleet. There is a segment for each link."""
        assert roads.atlas is not None
        self._options, self._two_way = options, Links.of(roads.links).two_way.tolist()
        self._index = LineIndex(Streets.of(roads.atlas.streets).shape, roads.atlas.geographic, options.stop_distance)
        self._users = _users(
            roads, options, [link for link, each in enumerate(segments) if each.way.kind not in NO_STOPPING]
        )

    def is_near_a_road(self, points: Sequence[Point]) -> list[bool]:
        return list(map(bool, self._index.feet(points)))

    def halts(self, points: Sequence[Point], vehicles: Sequence[Sequence[str] | None]) -> list[Halt | None]:
        """For each point, on the nearest link that one of its vehicles can reach and leave, if that is within reach."""
        return list(map(self._halt, self._index.feet(points), vehicles))

    def _halt(self, feet: Sequence[Foot], vehicles: Sequence[str] | None) -> Halt | None:
        lanes: list[tuple[Foot, bool]] = []  # several, where a street has a link for each direction or streets meet
        for foot in feet:
            if lanes and foot.gap > lanes[0][0].gap:
                break
            for is_backward in (False, True):
                users = self._users.get((foot.line, is_backward))
                if users and (vehicles is None or not users.isdisjoint(vehicles)):
                    lanes.append((foot, is_backward))
        if not lanes:
            return None
        options = self._options
        is_sided = options.kerbside and not options.on_foot and lanes[0][0].gap > CENTRE_METRES
        foot, is_backward = min(
            lanes, key=lambda lane: (not is_sided and not self._two_way[lane[0].line], self._is_across(*lane))
        )
        is_across = is_sided and self._is_across(foot, is_backward)
        return Halt(foot.line, foot.along, is_backward, is_sided and not is_across, is_across)

    def _is_across(self, foot: Foot, is_backward: bool) -> bool:
        return (foot.is_on_left != is_backward) != (self._options.traffic == "left")


def _users(problem: Problem, options: MapOptions, links: Sequence[int]) -> dict[tuple[int, bool], set[str]]:
    """By link and whether it is driven backward, the names of the types that can serve it so."""
    probe = problem.replace(tasks=[Task(link=link, demand=0.0, service_cost=0.0) for link in links])
    roads = roads_of(probe)
    profiles, profile_of = profiles_of(probe, roads)
    modes = roads.modes.all
    of_modes = probe.task_columns.link[modes.task - 1]
    is_backward = modes.start != Links.of(probe.links).tail[of_modes]
    users: dict[tuple[int, bool], set[str]] = {}
    for vehicle, depot, index in zip(probe.types, roads.depots, profile_of, strict=True):
        profile = profiles[index]
        trips = round_trips(probe, profile.roads, [depot], options)
        legal = np.flatnonzero(profile.is_open[modes.task - 1] & (trips < math.inf))
        for lane in zip(of_modes[legal].tolist(), is_backward[legal].tolist(), strict=True):
            users.setdefault(lane, set()).add(vehicle.name)
    return users
