"""A routing problem: a network, the tasks on it and a fleet."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from routingmo.errors import InputError
from routingmo.model.network import DistanceTable, Link, Network, Node, node_id
from routingmo.model.numbers import amount, whole


@dataclass(frozen=True, slots=True, kw_only=True)
class Task:
    """Work at a node, or along the link with this index."""

    node: Node | None = None
    link: int | None = None
    demand: float = 0
    service_cost: float | None = None  # by default nothing at a node, and along a link what driving it costs
    service_time: float = 0  # adds to a route's duration, not to its cost

    def __post_init__(self) -> None:
        if (self.node is None) == (self.link is None):
            raise InputError("a task is either at a node or along a link")
        if self.link is None:
            object.__setattr__(self, "node", node_id(self.node))
        else:
            object.__setattr__(self, "link", whole(self.link, "a link's index", 0))
        object.__setattr__(self, "demand", amount(self.demand, "a demand"))
        object.__setattr__(self, "service_time", amount(self.service_time, "a service time"))
        if self.service_cost is not None:
            object.__setattr__(self, "service_cost", amount(self.service_cost, "a service cost"))


@dataclass(frozen=True, slots=True)
class Source:
    """The file that a problem was read from."""

    path: str
    sha256: str


@dataclass(frozen=True)
class Problem:
    """Routes leave the depot and return to it. Plans and messages count tasks from 1."""

    network: Network | DistanceTable
    tasks: Sequence[Task]
    _: KW_ONLY
    depot: Node
    capacity: float = math.inf
    vehicles: int | None = None  # most routes; None leaves the fleet free
    shift: float = math.inf  # longest duration of a route
    name: str = ""
    source: Source | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "tasks", tuple(self.tasks))
        object.__setattr__(self, "depot", node_id(self.depot))
        for limit in ("capacity", "shift"):
            given = getattr(self, limit)
            value = math.inf if given is None else amount(given, f"the {limit}", may_be_infinite=True)
            object.__setattr__(self, limit, value)
        if self.vehicles is not None:
            object.__setattr__(self, "vehicles", whole(self.vehicles, "the number of vehicles", 1))
        self._check_places()

    def _check_places(self) -> None:
        nodes = set(self.network.nodes)
        if self.depot not in nodes:
            raise InputError(f"the depot {self.depot!r} is not a node of the network")
        for number, task in enumerate(self.tasks, 1):
            if task.link is None and task.node not in nodes:
                raise InputError(f"task {number} is at {task.node!r}, which is not a node of the network")
            if task.link is not None and task.link >= len(self.links):
                raise InputError(f"task {number} is along link {task.link}, and the network has {len(self.links)}")

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {len(self.tasks)} tasks on {len(self.network.nodes)} nodes>"

    @property
    def links(self) -> Sequence[Link]:
        return self.network.links if isinstance(self.network, Network) else ()

    def replace(self, **changes: Any) -> Problem:
        """A copy with other values, such as `vehicles=4`."""
        return dataclasses.replace(self, **changes)

    def passing_cost(self, task: Task) -> float:
        """What it costs to drive along a task without serving it."""
        return 0.0 if task.link is None else self.links[task.link].cost

    def service_cost(self, task: Task) -> float:
        return self.passing_cost(task) if task.service_cost is None else task.service_cost

    def describe(self, number: int) -> str:
        task = self.tasks[number - 1]
        if task.link is None:
            return f"task {number} (node {task.node})"
        link = self.links[task.link]
        place = f"edge {link.tail}-{link.head}" if link.two_way else f"arc {link.tail}->{link.head}"
        return f"task {number} ({place})"
