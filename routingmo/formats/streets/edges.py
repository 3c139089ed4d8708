"""A street as a row, a feature or an edge of a graph gives it, on its way to becoming a Way."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from routingmo.errors import InputError
from routingmo.maps.layout import Layout, Way
from routingmo.model.network import Node, Point

Record = Mapping[str, Any]


@dataclass(slots=True)
class Edge:
    record: Record
    lines: Sequence[Sequence[Node]]  # several for a feature of several parts
    label: str = ""  # names it in a message, where no line of the file does
    line: int | None = None
    bends: Sequence[Point] = ()
    is_arc: bool = False  # of a directed graph: it is one-way, unless another arc leads back along the same street
    feature: int | str | None = None  # its id in a layer

    @property
    def place(self) -> str:
        return self.label or f"line {self.line}"

    def error(self, cause: str) -> EdgeError:
        return EdgeError(self, cause)


class EdgeError(InputError):
    """The reader that catches it adds the file and the line."""

    def __init__(self, edge: Edge, cause: str) -> None:
        super().__init__(f"{edge.label}: {cause}" if edge.label else cause)
        self.edge = edge


Streets = list[tuple[Edge, Way]]


def shape_of(way: Way, layout: Layout) -> list[Point]:
    """Empty if the layout has no coordinates."""
    shape = [layout.points[node] for node in way.nodes] if layout.points else []
    return [*shape[:1], *way.bends, *shape[1:]]
