"""A patrol: open routes from a depot that last one shift, collect profit and keep the vehicles apart."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from routingmo.errors import InputError
from routingmo.model.network import Node, Point, checked_points, node_id
from routingmo.model.numbers import amount, flag, settle, whole
from routingmo.model.problem import Source

MOST_PATROL_NODES = 2000
MOST_VEHICLES = 64


@dataclass(frozen=True)
class Patrol:
    """So many `vehicles` leave the `depot` and drive for one `shift`, at one unit of length in a unit of time.

    Arcs are one-way, straight lines between `points` by node. `profits` gives each arc's, by its tail and head. If the
    network is `complete`, all other pairs of nodes are arcs too, without profit. `name` is its title in reports, and
    `source` the file that it was read from.
    """

    points: Mapping[Node, Point]
    profits: Mapping[tuple[Node, Node], float]
    _: KW_ONLY
    depot: Node
    vehicles: int
    shift: float
    complete: bool = False
    name: str = ""
    source: Source | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        settle(self, points=checked_points(self.points))
        settle(self, profits=dict(map(self._checked_arc, self.profits.items())))
        settle(self, depot=node_id(self.depot))
        settle(self, vehicles=whole(self.vehicles, "the number of vehicles", 1))
        settle(self, shift=amount(self.shift, "the shift"))
        settle(self, complete=flag(self.complete, "complete"))
        if self.depot not in self.points:
            raise InputError(f"the depot {self.depot!r} is not a node of the network")
        if not self.shift:
            raise InputError("the shift must be more than zero")
        if len(self.points) > MOST_PATROL_NODES or self.vehicles > MOST_VEHICLES:
            raise InputError(f"a patrol may have {MOST_PATROL_NODES} nodes and {MOST_VEHICLES} vehicles")
        if not isinstance(self.name, str):
            raise InputError(f"the name must be text, not {self.name!r}")

    def _checked_arc(self, item: tuple[Any, Any]) -> tuple[tuple[Node, Node], float]:
        arc, profit = item
        if not (isinstance(arc, tuple) and len(arc) == 2 and arc[0] != arc[1] and set(arc) <= self.points.keys()):
            raise InputError(f"an arc is a pair of different nodes that have points, not {arc!r}")
        return (node_id(arc[0]), node_id(arc[1])), amount(profit, f"the profit of arc {arc[0]}->{arc[1]}")

    def __repr__(self) -> str:
        return f"<Patrol {self.name!r}: {self.vehicles} vehicles on {len(self.points)} nodes>"

    def replace(self, **changes: Any) -> Patrol:
        """A copy with `changes` to its fields, such as `vehicles=4`."""
        for name in sorted(changes.keys() - {each.name for each in dataclasses.fields(self)}):
            raise InputError(f"a patrol has no {name.replace('_', ' ')}")
        if changes.keys() & {"points", "profits", "complete"}:  # the file no longer says what this is
            changes = {"source": None, **changes}
        return dataclasses.replace(self, **changes)

    def has_arc(self, tail: Node, head: Node) -> bool:
        """Whether an arc leads from node `tail` to node `head`."""
        if self.complete:
            return tail != head and tail in self.points and head in self.points
        return (tail, head) in self.profits

    def length(self, tail: Node, head: Node) -> float:
        """The straight distance from node `tail` to node `head`."""
        return math.dist(self.points[tail], self.points[head])
