"""A routing problem: a network, the tasks on it and a fleet."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np

from routingmo.errors import InputError
from routingmo.model.arrays import Bools, Floats, Longs
from routingmo.model.atlas import Atlas, Street
from routingmo.model.calendar import Calendar, Days, Schedule
from routingmo.model.durations import spoken
from routingmo.model.limits import MOST_NODES, MOST_TASKS, require_at_most
from routingmo.model.network import DistanceTable, Link, Links, Network, Node, Point, node_id
from routingmo.model.numbers import LARGEST, amount, flag, settle, show, tidy, whole


@dataclass(frozen=True, slots=True, kw_only=True)
class Task:
    """Work at a `node`, or along the `link` with this index.

    `demand`: what it adds to the vehicle's load.
    `service_cost`: by default nothing at a node, and along a link what driving it costs.
    `service_time`: adds to a route's duration, not to its cost.
    `schedule`: its days; by default it is served once, on any working day.
    """

    node: Node | None = None
    link: int | None = None
    demand: float = 0
    service_cost: float | None = None
    service_time: float = 0.0
    schedule: Schedule | None = None

    def __post_init__(self) -> None:
        if self._is_settled():
            return
        if (self.node is None) == (self.link is None):
            raise InputError("a task is either at a node or along a link")
        if self.link is None:
            settle(self, node=node_id(self.node))
        else:
            settle(self, link=whole(self.link, "a link's index", 0))
        settle(self, demand=amount(self.demand, "a demand"))
        settle(self, service_time=amount(self.service_time, "a service time"))
        if self.service_cost is not None:
            settle(self, service_cost=amount(self.service_cost, "a service cost"))
        if not isinstance(self.schedule, Schedule | None):
            raise InputError(f"a schedule must be a Schedule, not {self.schedule!r}")

    def _is_settled(self) -> bool:
        """A quick test for a street's task as the readers make it, which needs no conversion."""
        cost, demand, time = self.service_cost, self.demand, self.service_time
        return (
            (type(self.link) is int and self.link >= 0 and self.node is None and self.schedule is None)
            and (type(cost) is type(demand) is type(time) is float)
            and (0 <= cost <= LARGEST and 0 <= demand <= LARGEST and 0 <= time <= LARGEST)
        )


class TaskColumns(NamedTuple):
    """The tasks of a problem, in arrays."""

    link: Longs  # -1 at a node
    demand: Floats
    cost: Floats  # of serving it
    time: Floats
    passing: Floats  # the cost of driving along it without serving
    is_scheduled: Bools


class Service(NamedTuple):
    """A task on one day."""

    day: int
    demand: float
    cost: float


Choice = tuple[Service, ...]  # the services of one combination of days
ONCE = Schedule()


@dataclass(frozen=True, slots=True)
class Source:
    """The file that a problem was read from."""

    path: str
    sha256: str
    from_front: str | None = field(default=None, compare=False)  # its path from the folder of a saved front


@dataclass(frozen=True, slots=True)
class Depot:
    """A `node` where routes start and end. `vehicles` is the most routes from it on a day, or None for any."""

    node: Node
    vehicles: int | None = None

    def __post_init__(self) -> None:
        settle(self, node=node_id(self.node))
        if self.vehicles is not None:
            settle(self, vehicles=whole(self.vehicles, f"the number of vehicles at depot {self.node}", 1))


MOST_SITES = 64  # for unloading
MOST_DEPOTS = 256
FIRST_DEPOT = cast(Node, None)
DEPOT_LIMITS = frozenset({"depot", "depots"})  # two ways to say one thing


def replaced_by(changes: Mapping[str, Any]) -> set[str]:
    """The names of the limits that these changes replace: `depot` and `depots` replace each other."""
    return {*changes, *DEPOT_LIMITS} if changes.keys() & DEPOT_LIMITS else {*changes}


def has_depot(limits: Mapping[str, Any]) -> bool:
    return limits.get("depot") is not None or bool(limits.get("depots"))


@dataclass(frozen=True)
class Problem:
    """The `tasks` on a `network`, and the fleet that serves them. Plans and messages count tasks from 1.

    `depot`: the node where routes start and end.
    `capacity`: the most demand that a vehicle carries.
    `vehicles`: the most routes on a day; None leaves the fleet free.
    `shift`: the longest duration of a route.
    `calendar`: the days to plan.
    `depots`: in place of `depot`, where there are several or one has a fleet of its own.
    `open_routes`: routes end at their last task or unloading.
    `unload_sites`: nodes where a route unloads as often as it needs, and at its end.
    `unload_time`: adds to the cost for each unloading; without sites, once for each route.
    `name`: its title in reports.
    `atlas`: its map, if it was made from street data.
    `source`: the file that it was read from.
    """

    network: Network | DistanceTable
    tasks: Sequence[Task]
    _: KW_ONLY
    depot: Node = FIRST_DEPOT
    capacity: float = math.inf
    vehicles: int | None = None
    shift: float = math.inf
    calendar: Calendar = field(default_factory=Calendar)
    depots: Sequence[Depot] = ()
    open_routes: bool = False
    unload_sites: Sequence[Node] = ()
    unload_time: float = 0
    name: str = ""
    atlas: Atlas | None = None
    source: Source | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        settle(self, tasks=tuple(self.tasks))
        require_at_most(len(self.tasks), MOST_TASKS, "tasks")
        require_at_most(len(self.network.nodes), MOST_NODES, "nodes")
        self._check_facilities()
        for limit in ("capacity", "shift"):
            given = getattr(self, limit)
            value = math.inf if given is None else amount(given, f"the {limit}", may_be_infinite=True)
            settle(self, **{limit: value})
        if self.vehicles is not None:
            settle(self, vehicles=whole(self.vehicles, "the number of vehicles", 1))
        if not isinstance(self.calendar, Calendar):
            raise InputError(f"the calendar must be a Calendar, not {self.calendar!r}")
        if not isinstance(self.name, str):
            raise InputError(f"the name must be text, not {self.name!r}")
        if self.atlas and len(self.atlas.streets) != len(self.links):
            raise InputError(f"the atlas has {len(self.atlas.streets)} streets for {len(self.links)} links")
        self._check_places()
        for number, task in enumerate(self.tasks, 1):
            if task.schedule:
                self.combinations(number)

    def _check_facilities(self) -> None:
        if not isinstance(self.depots, list | tuple) or not isinstance(self.unload_sites, list | tuple):
            raise InputError("the depots and the unloading sites must be lists")
        depots = tuple(each if isinstance(each, Depot) else Depot(each) for each in self.depots)
        if self.depot is FIRST_DEPOT and not depots:
            raise InputError("there is no depot")
        settle(self, depot=depots[0].node if self.depot is FIRST_DEPOT else node_id(self.depot))
        if depots and self.depot != depots[0].node:
            raise InputError(f"the depot {self.depot!r} must be the first of the depots, or be left out")
        if len({each.node for each in depots}) < len(depots):
            raise InputError("two depots are at the same node")
        settle(self, depots=() if depots == (Depot(self.depot),) else depots)
        settle(self, unload_sites=tuple(dict.fromkeys(map(node_id, self.unload_sites))))
        settle(self, unload_time=amount(self.unload_time, "the unloading time"))
        settle(self, open_routes=flag(self.open_routes, "open_routes"))
        if len(depots) > MOST_DEPOTS or len(self.unload_sites) > MOST_SITES:
            raise InputError(f"a problem may have {MOST_DEPOTS} depots and {MOST_SITES} unloading sites")

    def _check_places(self) -> None:
        nodes, n_links = set(self.network.nodes), len(self.links)
        for what, places in (("depot", [each.node for each in self.bases]), ("unloading site", self.unload_sites)):
            for node in (node for node in places if node not in nodes):
                raise InputError(f"the {what} {node!r} is not a node of the network")
        for number, task in enumerate(self.tasks, 1):
            if task.link is None and task.node not in nodes:
                raise InputError(f"task {number} is at {task.node!r}, which is not a node of the network")
            if task.link is not None and task.link >= n_links:
                raise InputError(f"task {number} is along link {task.link}, and the network has {len(self.links)}")

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {len(self.tasks)} tasks on {len(self.network.nodes)} nodes>"

    @property
    def links(self) -> Sequence[Link]:
        return self.network.links if isinstance(self.network, Network) else ()

    def replace(self, **changes: Any) -> Problem:
        """A copy with `changes` to its fields, such as `vehicles=4`."""
        if "depot" in replaced_by(changes):
            changes = {"depot": FIRST_DEPOT if changes.get("depots") else self.depot, "depots": (), **changes}
        if changes.keys() & {"network", "tasks", "calendar"}:  # the file no longer says what this is
            changes = {"source": None, **changes}
        return dataclasses.replace(self, **changes)

    @property
    def bases(self) -> Sequence[Depot]:
        """All depots, even if there is only one."""
        return self.depots or (Depot(self.depot),)

    @property
    def fleet(self) -> int | None:
        """The most routes on a day, by `vehicles` and by the depots' own fleets."""
        at_depots = sum(depot.vehicles or math.inf for depot in self.bases)
        most = min(self.vehicles or math.inf, at_depots)
        return None if most == math.inf else int(most)

    @cached_property
    def task_columns(self) -> TaskColumns:
        tasks = self.tasks
        links = np.array([-1 if task.link is None else task.link for task in tasks], dtype=np.int64)
        passing = np.append(Links.of(self.links).cost, 0)[links]
        given = np.array([task.service_cost for task in tasks], dtype=np.float64)  # None becomes NaN
        return TaskColumns(
            link=links,
            demand=np.array([task.demand for task in tasks], dtype=np.float64),
            cost=np.where(np.isnan(given), passing, given),
            time=np.array([task.service_time for task in tasks], dtype=np.float64),
            passing=passing,
            is_scheduled=np.array([task.schedule is not None for task in tasks], dtype=bool),
        )

    def passing_cost(self, task: Task) -> float:
        """What it costs to drive along `task` without serving it."""
        return 0.0 if task.link is None else float(Links.of(self.links).cost[task.link])

    def service_cost(self, task: Task) -> float:
        """What it costs to serve `task`, whether it says so or not."""
        return self.passing_cost(task) if task.service_cost is None else task.service_cost

    def combinations(self, number: int) -> tuple[Days, ...]:
        """The sets of days on which the task of this `number` may be served."""
        try:
            return self.calendar.combinations(self.tasks[number - 1].schedule or ONCE)
        except InputError as error:
            raise InputError(f"{self.describe(number)}: {error.cause}") from None

    def services(self, number: int, days: Days) -> Choice:
        """The demand and cost of the task of this `number` on each of the `days`, which are in order."""
        task = self.tasks[number - 1]
        if task.schedule is None:
            return tuple(Service(day, task.demand, self.service_cost(task)) for day in days)
        demands = [tidy(task.demand + waiting) for waiting in self.calendar.accumulated(task.schedule, days)]
        costs = [tidy(self.service_cost(task) + task.schedule.cost_per_demand * demand) for demand in demands]
        return tuple(map(Service, days, demands, costs))

    @cached_property
    def choices(self) -> tuple[tuple[Choice, ...], ...]:
        """For each task, its services under each of its combinations."""
        numbers = range(1, len(self.tasks) + 1)
        return tuple(tuple(self.services(number, days) for days in self.combinations(number)) for number in numbers)

    def describe(self, number: int) -> str:
        """The task of this `number` in words, with its street and position as far as they are known."""
        task = self.tasks[number - 1]
        if task.link is None:
            return f"task {number} (node {task.node}{self._position([task.node])})"
        link = self.links[task.link]
        place = f"edge {link.tail}-{link.head}" if link.two_way else f"arc {link.tail}->{link.head}"
        street = self.atlas.streets[task.link] if self.atlas else Street()
        position = self._position([link.tail, link.head], street.shape)
        return f"task {number} ({street.name}{', ' * bool(street.name)}{place}{position})"

    def _position(self, nodes: Sequence[Any], shape: Sequence[Point] = ()) -> str:
        """The middle of a street's shape or of its nodes, written as a depot is given."""
        points = shape or [self.network.coordinates[node] for node in nodes if node in self.network.coordinates]
        if not (self.atlas and points):
            return ""
        x, y = ((a + b) / 2 for a, b in zip(points[(len(points) - 1) // 2], points[len(points) // 2], strict=True))
        return f", at {y:.5f},{x:.5f}" if self.atlas.geographic else f", at {x:.10g},{y:.10g}"

    @property
    def is_timed(self) -> bool:
        """Whether costs are known to be seconds."""
        return self.atlas is not None and self.atlas.timed

    def show_time(self, value: float) -> str:
        """`value` as hours and minutes if costs are seconds, and else as a number."""
        return spoken(value) if self.is_timed else show(value)
