"""Lines as a GIS draws them: they have levels, and no junctions but where they share a vertex."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from routingmo.maps.geometry import offsets
from routingmo.maps.proximity import Complexes, Steps
from routingmo.model.network import Node, Point


@dataclass(slots=True)
class Line:
    nodes: list[Node]
    levels: list[float]  # at each node
    name: str = ""


class Levels(NamedTuple):
    """What the levels of a drawing mean."""

    least_apart: float = 0.25  # by which a bridge differs from the road below
    most_apart: float = np.inf  # a greater difference means that a height is missing
    by_line: bool = False  # a line has one level, so a bridge has its own even where it comes to the ground

    def are_one(self, level: float, other: float) -> bool:
        return not self.least_apart <= abs(level - other) <= self.most_apart

    def lands_on(self, end: float, other: float) -> bool:
        """Whether a line that ends at one level meets a line that goes on at the other."""
        return self.are_one(end, other) or (self.by_line and abs(other) < abs(end))


class Cut(NamedTuple):
    """A place on the step from a vertex to the next."""

    vertex: int
    share: float


@dataclass
class Drawing:
    lines: list[Line]
    points: dict[Node, Point]
    name_of: Callable[[Point], Node]
    geographic: bool
    unit: float = 1  # metres, on a plane
    levels: Levels = Levels()  # noqa: RUF009

    def on_plane(self, nodes: Sequence[Node]) -> Complexes:
        """In metres from one point of the drawing."""
        origin = next(iter(self.points.values()))
        return offsets(origin, [self.points[node] for node in nodes], self.geographic) * self.unit

    def degrees(self) -> Counter[Node]:
        """How many steps meet at each node."""
        return Counter(node for line in self.lines for node in (*line.nodes[:-1], *line.nodes[1:]))

    def merge(self, into: Mapping[Node, Node]) -> None:
        """Put other nodes in place of some. A line that would vanish stays as it is."""
        for line in self.lines:
            if not into.keys().isdisjoint(line.nodes):
                vertices = zip((into.get(node, node) for node in line.nodes), line.levels, strict=True)
                kept = [next(run) for _, run in groupby(vertices, key=lambda vertex: vertex[0])]
                if len(kept) > 1:
                    line.nodes, line.levels = [node for node, _ in kept], [level for _, level in kept]


class VertexTable:
    """The vertices of all lines of a drawing in a row, as they are now."""

    def __init__(self, drawing: Drawing) -> None:
        self._drawing, lines = drawing, drawing.lines
        self.nodes = [node for line in lines for node in line.nodes]
        self.levels = [level for line in lines for level in line.levels]
        self.places = drawing.on_plane(self.nodes)
        sizes = np.array([len(line.nodes) for line in lines])
        self.line = np.repeat(np.arange(len(lines)), sizes)
        self.firsts, self.lasts = np.cumsum(sizes) - sizes, np.cumsum(sizes) - 1
        self.ends = np.sort(np.concatenate([self.firsts, self.lasts]))
        self.tails = np.delete(np.arange(len(self.nodes)), self.lasts)
        self.steps: Steps = self.places[self.tails], self.places[self.tails + 1]

    def level_at(self, cut: Cut) -> float:
        return (1 - cut.share) * self.levels[cut.vertex] + cut.share * self.levels[cut.vertex + 1]

    def node_at(self, cut: Cut) -> Node:
        """A node at that place, which no line has yet."""
        points = self._drawing.points
        (x, y), (next_x, next_y) = (points[node] for node in self.nodes[cut.vertex : cut.vertex + 2])
        point = round(x + cut.share * (next_x - x), 8), round(y + cut.share * (next_y - y), 8)
        points.setdefault(node := self._drawing.name_of(point), point)
        return node

    def insert(self, cuts: Iterable[tuple[Cut, Node]]) -> None:
        """Lead the lines through these nodes. The table is then out of date."""
        by_line: dict[int, list[tuple[Cut, Node]]] = defaultdict(list)
        for cut, node in cuts:
            by_line[int(self.line[cut.vertex])].append((cut, node))
        for index, its_cuts in by_line.items():
            line = self._drawing.lines[index]
            for cut, node in sorted(its_cuts, key=lambda each: each[0], reverse=True):
                after = cut.vertex - self.firsts[index] + 1
                if node not in line.nodes[after - 1 : after + 1]:
                    line.nodes.insert(after, node)
                    line.levels.insert(after, self.level_at(cut))


class Groups:
    """Disjoint sets of nodes, each known by one of them."""

    def __init__(self) -> None:
        self._parents: dict[Node, Node] = {}

    def of(self, node: Node) -> Node:
        parents = self._parents
        while node in parents:
            parents[node] = parents.get(parents[node], parents[node])
            node = parents[node]
        return node

    def join(self, node: Node, to: Node) -> bool:
        """Whether they were apart."""
        if (root := self.of(node)) != (other := self.of(to)):
            self._parents[root] = other
        return root != other

    def moves(self) -> dict[Node, Node]:
        return {node: self.of(node) for node in list(self._parents)}


def networks_of(lines: Iterable[Line]) -> Groups:
    """The nodes that hang together."""
    networks = Groups()
    for line in lines:
        for node in line.nodes[1:]:
            networks.join(node, line.nodes[0])
    return networks
