"""Plans and their routes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

from routingmo.model.network import Node


@dataclass(frozen=True, slots=True)
class Stop:
    """One service. `task` counts from 1; `start` and `end` are equal at a node. An unloading has the task 0."""

    task: int
    start: Node
    end: Node

    @classmethod
    def unloading(cls, site: Node) -> Stop:
        return cls(0, site, site)

    @property
    def is_unloading(self) -> bool:
        return self.task == 0


@dataclass(frozen=True, slots=True)
class Route:
    stops: tuple[Stop, ...]
    _: KW_ONLY
    depot: Node
    cost: float | None = None  # None only in a file from a program that does not give it
    duration: float | None = None
    load: float | None = None  # the most that it carries at once
    day: int = 1
    nodes: tuple[Node, ...] = ()  # of a patrol's route, which has no stops
    name: str = ""  # of its vehicle, where the user gave one


@dataclass(frozen=True, slots=True)
class Plan:
    routes: tuple[Route, ...]
    values: Mapping[str, float]  # every objective's; compactness only where it was asked for


@dataclass(frozen=True, slots=True)
class Assessment:
    """Routes that the user gave, with their values and each rule that they break."""

    plan: Plan
    faults: Sequence[str]


def tasks_of(route: Route) -> list[int]:
    return [stop.task for stop in route.stops if stop.task]


def days_served(routes: Sequence[Route]) -> dict[int, list[int]]:
    """By task, in order."""
    served: dict[int, list[int]] = defaultdict(list)
    for route in sorted(routes, key=lambda route: route.day):
        for task in tasks_of(route):
            served[task].append(route.day)
    return served
