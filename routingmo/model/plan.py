"""Plans and their routes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

from routingmo.model.network import Node


@dataclass(frozen=True, slots=True)
class Stop:
    """One service of `task`, counted from 1, from node `start` to node `end`. An unloading has the task 0.

    `at` is when it starts, in a problem with a clock. Stops compare without it.
    """

    task: int
    start: Node
    end: Node
    at: float | None = field(default=None, compare=False)

    @classmethod
    def unloading(cls, site: Node) -> Stop:
        """The stop that unloads at the node `site`."""
        return cls(0, site, site)

    @property
    def is_unloading(self) -> bool:
        return self.task == 0


@dataclass(frozen=True, slots=True)
class Rest:
    """A break of this `length`, taken where a vehicle stands `after` so many of its stops. It starts `at` a time."""

    after: int
    length: float
    at: float | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Route:
    """The `stops` that one vehicle makes from its `depot` on one `day`.

    `cost`, `duration` and `load` (the most that it carries at once) are None only in a file that does not give them.
    `nodes` are those of a patrol's route, which has no stops. `name` is the vehicle's, where the user gave one.
    `vehicle` is the name of its type. In a problem with a clock it `leaves_at` a time, and takes its `breaks`.
    """

    stops: tuple[Stop, ...]
    _: KW_ONLY
    depot: Node
    cost: float | None = None
    duration: float | None = None
    load: float | None = None
    day: int = 1
    nodes: tuple[Node, ...] = ()
    name: str = ""
    vehicle: str = ""
    breaks: tuple[Rest, ...] = ()
    leaves_at: float | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Plan:
    """All `routes`, and their `values` by objective. Compactness and latency are there only if they were asked for.

    `unserved` has the numbers of the optional tasks that it leaves out.
    """

    routes: tuple[Route, ...]
    values: Mapping[str, float]
    unserved: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Assessment:
    """The user's own routes as a scored `plan`, and its `faults`: each rule that they break."""

    plan: Plan
    faults: Sequence[str]


def tasks_of(route: Route) -> list[int]:
    return [stop.task for stop in route.stops if stop.task]


def days_served(routes: Sequence[Route]) -> dict[int, list[int]]:
    """The days on which each task is served, in order."""
    served: dict[int, list[int]] = defaultdict(list)
    for route in sorted(routes, key=lambda route: route.day):
        for task in tasks_of(route):
            served[task].append(route.day)
    return served
