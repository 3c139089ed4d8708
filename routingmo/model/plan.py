"""Plans and their routes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

from routingmo.model.network import Node


@dataclass(frozen=True, slots=True)
class Stop:
    """One service. `task` counts from 1; `start` and `end` are equal at a node."""

    task: int
    start: Node
    end: Node


@dataclass(frozen=True, slots=True)
class Route:
    stops: tuple[Stop, ...]
    _: KW_ONLY
    depot: Node
    cost: float | None = None  # None only in a file from a program that does not give it
    duration: float | None = None
    load: float | None = None
    day: int = 1
    nodes: tuple[Node, ...] = ()  # of a patrol's route, which has no stops


@dataclass(frozen=True, slots=True)
class Plan:
    routes: tuple[Route, ...]
    values: Mapping[str, float]  # every objective's, not only those that were optimised
