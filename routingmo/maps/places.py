"""From a place that the user names to a node of the streets."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from routingmo.errors import InputError
from routingmo.maps.connectivity import strong_components
from routingmo.maps.geometry import offset, offsets
from routingmo.maps.layout import Layout
from routingmo.maps.named_places import nodes_named
from routingmo.maps.proximity import gaps_to_steps
from routingmo.maps.segments import Segment
from routingmo.maps.systems import definition_of, is_wgs84, to_degrees
from routingmo.model.arrays import Floats, Longs
from routingmo.model.atlas import Origin
from routingmo.model.names import NameIndex
from routingmo.model.network import Node, Point
from routingmo.model.notices import notify
from routingmo.model.restrictions import UNLIMITED, Size

FARTHEST_METRES = 500  # a place farther from every road is refused
NOTABLE_METRES = 100  # a place that is moved farther to its node gets a notice
_WORD = re.compile(r"[^\W\deE]")  # a letter that no number has


class Places:
    def __init__(
        self, layout: Layout, segments: Sequence[Segment], sizes: Sequence[Size] = (), stops: Sequence[Point] = ()
    ) -> None:
        self._stops = stops
        self._layout, self._segments, self._sizes = layout, segments, sizes
        self._listed = [node for segment in segments for node in segment.nodes]

    @cached_property
    def _nodes(self) -> dict[str, Node]:
        return {str(node): node for node in self._listed}

    def find(self, given: object, what: str) -> Node:
        """The node for an id, a street's name, or latitude and longitude (x and y on a plane) as a pair or as text."""
        if isinstance(given, str | int) and self._may_be_id(str(given)) and str(given) in self._nodes:
            return self._nodes[str(given)]
        if (
            isinstance(given, str)
            and "," not in given
            and len(alike := NameIndex(self._nodes.items()).find(given)) == 1
        ):
            return alike[0]
        if isinstance(given, str) and _WORD.search(given) and (nodes := nodes_named(self._segments, given, what)):
            notify(f"{what} is on {given}, at {self.written(node := self._middle_of(nodes))}")
            return node
        first, second = coordinates_in(given, what)
        if not self._layout.points:
            raise InputError(f"the streets have no coordinates, so {what} must be a node's id")
        point = point_at(first, second, self._layout.geographic, self._layout.origin, lambda at: self._nearest(at)[1])
        node, metres = self._nearest(point)
        if metres <= FARTHEST_METRES:
            if (moved := abs(offset(point, self._layout.points[node], self._layout.geographic))) > NOTABLE_METRES:
                notify(f"{what} was moved {moved:.0f} m to a road of the main network, at {self.written(node)}")
            return node
        hint = f"a place on the map is {self.written(self.central())}"
        if self._nearest(point[::-1])[1] <= FARTHEST_METRES:
            hint = f"are latitude and longitude swapped? Try {second},{first}"
        raise InputError(f"{what} at {first},{second} is {metres / 1000:,.1f} km from the nearest open road; {hint}")

    def _middle_of(self, nodes: Sequence[Node]) -> Node:
        nodes = [node for node in nodes if node in self._main and node not in self._ruled] or nodes
        nodes = [node for node in nodes if node in self._open_to_all] or nodes
        if not self._layout.points:
            return nodes[len(nodes) // 2]
        return self._nearest_to_middle(nodes, [self._layout.points[node] for node in nodes])

    def _nearest_to_middle(self, nodes: Sequence[Node], points: Sequence[Point]) -> Node:
        x, y = np.median(points, axis=0).tolist()
        distances = np.abs(offsets((x, y), [self._layout.points[node] for node in nodes], self._layout.geographic))
        return nodes[int(distances.argmin())]

    def _may_be_id(self, text: str) -> bool:
        """Spares a city's index of ids where they are all numbers, and the place is coordinates."""
        return "," not in text or str in map(type, self._listed)

    def central(self) -> Node:
        """The junction of the main network that is nearest to the middle of the work."""
        degrees = Counter(node for segment in self._segments for node in (segment.nodes[0], segment.nodes[-1]))
        nodes = [node for node in degrees if node in self._main and node not in self._ruled] or list(degrees)
        nodes = [node for node in nodes if node in self._open_to_all] or nodes
        nodes = [node for node in nodes if degrees[node] > 2] or nodes
        if not self._layout.points:
            return max(nodes, key=degrees.__getitem__)
        work = [segment.shape[0] for segment in self._segments if segment.served]
        return self._nearest_to_middle(nodes, [*work, *self._stops])

    def default_depot(self) -> Node:
        node = self.central()
        notify(f"no depot was given, so routes start at a central junction, {self.written(node)}")
        return node

    def written(self, node: Node) -> str:
        if not self._layout.points:
            return f"node {node}"
        x, y = self._layout.points[node]
        return f"{y:.7f},{x:.7f}" if self._layout.geographic else f"{x:.10g},{y:.10g}"

    def _nearest(self, point: Point) -> tuple[Node, float]:
        """A node of the nearest road, and the distance to that road.

        The main network goes before an island, and a road close by that all vehicles reach before one that some do.
        """
        nodes, (points, starts) = self._listed, self._steps
        around = offsets(point, points, self._layout.geographic)
        metres, along = gaps_to_steps(around[starts], around[starts + 1])
        near = np.flatnonzero(metres <= FARTHEST_METRES)
        order = near[np.argsort(metres[near], kind="stable")]
        ends = [nodes[starts[index] : starts[index] + 2][:: 1 if along[index] <= 0.5 else -1] for index in order]
        close_by = ends[: np.count_nonzero(metres <= min(metres.min() + NOTABLE_METRES, FARTHEST_METRES))]
        choices = (close_by, self._open_to_all), (ends, self._main)
        suitable = (
            node for pairs, main in choices for node in chain(*pairs) if node in main and node not in self._ruled
        )
        return next(suitable, ends[0][0] if ends else nodes[0]), float(metres.min())

    @cached_property
    def _steps(self) -> tuple[Floats, Longs]:
        """The points of all segments' nodes, and which of them a step starts from."""
        numbers = np.fromiter(chain.from_iterable(map(self._layout.points.__getitem__, self._listed)), dtype=float)
        lasts = np.cumsum([len(segment.nodes) for segment in self._segments]) - 1
        return numbers.reshape(-1, 2), np.delete(np.arange(len(self._listed)), lasts)

    @cached_property
    def _ruled(self) -> set[Node]:
        """The nodes at which a facility, being left in any direction, would be a way round a turn rule."""
        return self._layout.barriers | {node for path, _ in self._layout.restrictions for node in path[1:-1]}

    @cached_property
    def _main(self) -> set[Node]:
        return _main_network(self._segments, self._layout.barriers)

    @cached_property
    def _open_to_all(self) -> set[Node]:
        """The part of the main network in which vehicles of all sizes get about."""
        if not (sizes := self._sizes):
            return self._main
        segments = [
            each
            for each in self._segments
            if each.limit is each.limit_back is UNLIMITED
            or len(each.limit.least(each.limit_back).admitted(sizes)) == len(sizes)
        ]
        return self._main & _main_network(segments, self._layout.barriers | self._layout.closed_to(sizes))


def _main_network(segments: Sequence[Segment], barriers: set[Node]) -> set[Node]:
    """Of the sets of nodes that all reach each other, the one with most to serve."""
    onward: dict[Node, list[Node]] = defaultdict(list)
    work: dict[Node, float] = defaultdict(float)
    for segment in segments:
        tail, head = segment.nodes[0], segment.nodes[-1]
        work[tail] += segment.served * segment.serving
        if tail not in barriers and head not in barriers:
            onward[tail].append(head)
            onward[head] += [tail] * segment.two_way
    main = max(strong_components(onward), key=lambda nodes: (sum(work[n] for n in nodes), len(nodes)), default=set())
    return {node for each in segments if each.nodes[0] in main and each.nodes[-1] in main for node in each.nodes}


def point_at(
    first: float, second: float, geographic: bool, origin: Origin | None, gap: Callable[[Point], float]
) -> Point:
    """Two numbers are latitude and longitude, or else x and y in the layer's own system if that is nearer a road."""
    point = (second, first) if geographic else (first, second)
    if not (origin and origin.crs) or is_wgs84(origin.crs) or definition_of(origin.crs).is_geographic:
        return point
    choices = [
        each
        for each in (point, *to_degrees([(first, second)], origin.crs))
        if abs(each[1]) <= 90 and abs(each[0]) <= 180
    ]
    return min(choices, key=gap, default=point)


def coordinates_in(given: Any, what: str) -> tuple[float, float]:
    try:
        first, second = map(float, given.split(",") if isinstance(given, str) else given)
        if math.isfinite(first + second):
            return first, second
    except (TypeError, ValueError):
        pass
    raise InputError(f"{what} must be LAT,LON or the id of a node on an open road, or a street's name, not {given!r}")
