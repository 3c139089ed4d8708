"""Bins: the rows of a list of stops, whether they are bins, doors or customers. Several may share a task."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from routingmo.errors import InputError
from routingmo.model.network import Node, Point, checked_points, node_id
from routingmo.model.numbers import amount, settle, whole


@dataclass(frozen=True, slots=True, kw_only=True)
class Bin:
    """A row of a list of stops. The tasks along its `link`, or without a map at its `node`, serve it.

    `id`, `name`: its own. `point`: where it stands.
    `along`: the share of its link's length from the tail to it.
    `demand`, `service_time`: its part of the task's.
    `columns`: the cells of its row that are not empty, but for its position.
    `left_out`: why it is not served, if it is not.
    """

    id: Node
    name: str = ""
    point: Point | None = None
    link: int | None = None
    node: Node | None = None
    along: float = 0
    demand: float = 0
    service_time: float = 0
    columns: Mapping[str, str] | None = field(default=None, hash=False)
    left_out: str = ""

    def __post_init__(self) -> None:
        settle(self, id=node_id(self.id), node=None if self.node is None else node_id(self.node))
        settle(self, link=None if self.link is None else whole(self.link, "a link's index", 0))
        settle(self, point=None if self.point is None else checked_points({self.id: self.point})[self.id])
        for name in ("along", "demand", "service_time"):
            settle(self, **{name: amount(getattr(self, name), f"the {name.replace('_', ' ')} of stop {self.id}")})
        if not isinstance(self.columns, Mapping | None) or not all(
            isinstance(text, str) for text in (self.name, self.left_out, *(self.columns or {}).values())
        ):
            raise InputError(f"the name and the columns of stop {self.id} must be text")
        if self.along > 1:
            raise InputError(f"stop {self.id} must lie between 0 and 1 along its link")
        if not self.left_out and (self.link is None) == (self.node is None):
            raise InputError(f"stop {self.id} is either at a node or along a link")

    @property
    def label(self) -> str:
        """Its id, and its name if that says more."""
        return f"{self.id} ({self.name})" if self.name and self.name != str(self.id) else str(self.id)
