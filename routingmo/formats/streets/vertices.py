"""Nodes for lines that have only coordinates."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby, product

from routingmo.maps import geometry
from routingmo.maps.layout import Layout
from routingmo.model.network import Node, Point


class Vertices:
    """Names each vertex by its coordinates, or by those of an earlier one within the tolerance."""

    def __init__(self, layout: Layout, tolerance: float) -> None:
        self._layout, self._tolerance = layout, tolerance
        self._cells: dict[tuple[int, int], list[Node]] = defaultdict(list)
        self._origin: Point | None = None

    def runs_along(self, lines: Iterable[Iterable[Point]]) -> list[list[Node]]:
        """The nodes of each line that has two or more."""
        runs = ([node for node, _ in groupby(map(self.node_at, line))] for line in lines)
        return [run for run in runs if len(run) > 1]

    def name_of(self, point: Point) -> Node:
        return f"{point[1]},{point[0]}" if self._layout.geographic else f"{point[0]},{point[1]}"

    def node_at(self, point: Point) -> Node:
        layout, self._origin = self._layout, self._origin or point
        name = self.name_of(point)
        if name in layout.points:
            return name
        place = geometry.offset(self._origin, point, layout.geographic) / (2 * self._tolerance + 1)
        column, row = math.floor(place.real), math.floor(place.imag)
        cells = product(range(column - 1, column + 2), range(row - 1, row + 2))
        near = [node for cell in cells for node in self._cells.get(cell, ())]
        gaps = {node: abs(geometry.offset(point, layout.points[node], layout.geographic)) for node in near}
        if gaps and min(gaps.values()) <= self._tolerance:
            return min(gaps, key=gaps.__getitem__)
        layout.points[name] = point
        self._cells[column, row].append(name)
        return name
