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
from routingmo.model.atlas import Atlas, Street, Streets
from routingmo.model.bins import Bin
from routingmo.model.calendar import Calendar, Days, Schedule
from routingmo.model.clock import ALWAYS, Windows, clock, moment, windows, within
from routingmo.model.durations import spoken
from routingmo.model.fleet import Depot as Depot
from routingmo.model.fleet import VehicleType, checked_types, stationed
from routingmo.model.limits import MOST_NODES, MOST_TASKS, require_at_most
from routingmo.model.network import DistanceTable, Link, Links, Network, Node, Point, node_id
from routingmo.model.numbers import amount, flag, settle, show, tidy, whole
from routingmo.model.plan import Route
from routingmo.model.source import Source as Source
from routingmo.model.task import Task as Task
from routingmo.model.task import with_passes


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


MOST_SITES = 64  # for unloading
MOST_DEPOTS = 256
FIRST_DEPOT = cast(Node, None)
DEPOT_LIMITS = frozenset({"depot", "depots"})  # two ways to say one thing


def replaced_by(changes: Mapping[str, Any]) -> set[str]:
    """The names of the limits that these changes replace: `depot` and `depots` replace each other."""
    return {*changes, *DEPOT_LIMITS} if changes.keys() & DEPOT_LIMITS else {*changes}


def has_depot(limits: Mapping[str, Any]) -> bool:
    """Whether these keywords of Problem name a depot, if only that of a vehicle type."""
    kept_at = (getattr(each, "depot", None) for each in limits.get("vehicle_types") or ())
    return bool(limits.get("depots")) or any(depot is not None for depot in (limits.get("depot"), *kept_at))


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
    `vehicle_types`: a mixed fleet. Where a type gives no depot, capacity or shift, it has the problem's.
    `starts_at`: the start of the day, before which no vehicle leaves unless its type says so.
    `opening_hours`: by node, the windows in which vehicles leave or reach a depot, or start to unload at a site.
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
    vehicle_types: Sequence[VehicleType] = ()
    starts_at: float | None = None
    opening_hours: Mapping[Node, Windows] = field(default_factory=dict)
    name: str = ""
    atlas: Atlas | None = None
    source: Source | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        settle(self, tasks=with_passes(tuple(self.tasks)))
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
        self._check_hours()
        self._check_places()
        self._check_type_names()
        for number, task in enumerate(self.tasks, 1):
            if task.schedule:
                self.combinations(number)

    def _check_facilities(self) -> None:
        if not isinstance(self.depots, list | tuple) or not isinstance(self.unload_sites, list | tuple):
            raise InputError("the depots and the unloading sites must be lists")
        depots = tuple(each if isinstance(each, Depot) else Depot(each) for each in self.depots)
        settle(self, vehicle_types=checked_types(self.vehicle_types, depots))
        if self.depot is FIRST_DEPOT and not depots:
            depots = tuple(Depot(each.depot) for each in self.vehicle_types if each.depot is not None)[:1]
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

    def _check_hours(self) -> None:
        if self.starts_at is not None:
            settle(self, starts_at=amount(moment(self.starts_at, "the start of the day"), "the start of the day"))
        if not isinstance(self.opening_hours, Mapping):
            raise InputError("the opening hours must give windows by node")
        given = self.opening_hours.items()
        settle(self, opening_hours={node_id(node): windows(hours, f"an opening of {node}") for node, hours in given})
        for node in (node for node in self.opening_hours if node not in (*self.depot_nodes, *self.unload_sites)):
            raise InputError(f"node {node!r} has opening hours, and is neither a depot nor an unloading site")
        for vehicle in (each for each in self.types if not (self.departures(each) and self.returns(each))):
            who = f"vehicle type {vehicle.name!r}" if vehicle.name else "a vehicle"
            raise InputError(f"the depot is never open in the hours when {who} works")

    def _check_type_names(self) -> None:
        known = [each.name for each in self.vehicle_types]
        restrictions = self.network.restrictions if isinstance(self.network, Network) else {}
        users = [(self.describe, number, self.tasks[number - 1].vehicles) for number in self.tasks_with_terms]
        for describe, number, names in [*users, *(("link {}".format, n, r.vehicles) for n, r in restrictions.items())]:
            for name in (name for name in names or () if name not in known):
                there_are = f"there are {', '.join(map(repr, known))}" if known else "there are no types"
                raise InputError(f"{describe(number)} names the unknown vehicle type {name!r}; {there_are}")

    def _check_places(self) -> None:
        nodes, n_links = set(self.network.nodes), len(self.links)
        for what, places in (("depot", [self.depot, *self.depot_nodes]), ("unloading site", self.unload_sites)):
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

    @cached_property
    def types(self) -> tuple[VehicleType, ...]:
        """The vehicle types with nothing left open, and one for each depot that a type may start from."""
        start = self.starts_at or 0
        return stationed(self.vehicle_types, self.bases, capacity=self.capacity, shift=self.shift, earliest_start=start)

    @property
    def depot_nodes(self) -> list[Node]:
        """Where routes start or end."""
        nodes = [*(each.depot for each in self.types), *(each.end_depot for each in self.types)]
        return [node for node in dict.fromkeys(nodes) if node is not None]

    def type_of(self, route: Route) -> int | None:
        """The index in `types` of the one that drives `route`, if there is one of its name at its depot."""
        return self._type_indices.get((route.vehicle, route.depot))

    @cached_property
    def _type_indices(self) -> dict[tuple[str, Node | None], int]:
        return {(each.name, each.depot): index for index, each in enumerate(self.types)}

    def admits(self, vehicle: VehicleType, number: int) -> bool:
        """Whether a `vehicle` may serve the task of this `number`: it is meant for it, and its link is open to it."""
        task, network = self.tasks[number - 1], self.network
        closure = (
            network.restrictions.get(task.link) if isinstance(network, Network) and task.link is not None else None
        )
        is_named = task.vehicles is None or vehicle.name in task.vehicles
        return is_named and (closure is None or closure.admits(vehicle.name, vehicle.size))

    @property
    def fleet(self) -> int | None:
        """The most routes on a day, by `vehicles` and by the counts of the types."""
        most = min(self.vehicles or math.inf, sum(each.count or math.inf for each in self.types))
        return None if most == math.inf else int(most)

    def hours_at(self, node: Node | None) -> Windows:
        """The opening hours of the depot or site at `node`."""
        return ALWAYS if node is None else self.opening_hours.get(node, ALWAYS)

    def departures(self, vehicle: VehicleType) -> Windows:
        """When a `vehicle` of `types` may leave."""
        return within(self.hours_at(vehicle.depot), vehicle.earliest_start or 0, vehicle.latest_end)

    def returns(self, vehicle: VehicleType) -> Windows:
        """When a `vehicle` of `types` may end its route."""
        hours = self.hours_at(None if self.open_routes else vehicle.end_depot)
        return within(hours, vehicle.earliest_start or 0, vehicle.latest_end)

    @property
    def day_start(self) -> float:
        """The moment that latency counts from: when the first vehicle may leave, or `starts_at` if that is sooner."""
        first = min(self.departures(each)[0][0] for each in self.types)
        return first if self.starts_at is None else min(first, self.starts_at)

    @cached_property
    def tasks_with_terms(self) -> list[int]:
        """The numbers of the tasks that are not plain."""
        return [number for number, task in enumerate(self.tasks, 1) if not task.is_plain]

    @cached_property
    def optional_tasks(self) -> list[int]:
        """The numbers of the tasks that have a value."""
        return [number for number in self.tasks_with_terms if self.tasks[number - 1].value is not None]

    @cached_property
    def has_clock(self) -> bool:
        """Whether anything depends on the time of day. Then each stop of a plan has its time."""
        return (
            self.starts_at is not None
            or bool(self.opening_hours)
            or any(t.earliest_start is not None or t.latest_end < math.inf or t.breaks for t in self.vehicle_types)
            or any(self.tasks[number - 1].has_clock for number in self.tasks_with_terms)
        )

    @property
    def is_priced(self) -> bool:
        """Whether cost is money, by the rates of the vehicle types."""
        return any(each.is_priced for each in self.vehicle_types)

    @cached_property
    def link_lengths(self) -> Floats:
        """By link: as the network gives it, or else the map, or else its cost."""
        if isinstance(self.network, Network) and self.network.lengths:
            return np.array(self.network.lengths, dtype=np.float64)
        return Streets.of(self.atlas.streets).metres if self.atlas else Links.of(self.links).cost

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

    def bins_of(self, number: int) -> Sequence[Bin]:
        """The rows of a list of stops that the task of this `number` serves, in order from its link's tail."""
        task = self.tasks[number - 1]
        return self.atlas.bins_by_place.get((task.link, task.node), ()) if self.atlas else ()

    def describe(self, number: int) -> str:
        """The task of this `number` in words, with its street and position as far as they are known."""
        task = self.tasks[number - 1]
        if task.link is None:
            return f"task {number} (node {task.node}{self._position([task.node])})"
        link = self.links[task.link]
        place = f"edge {link.tail}-{link.head}" if link.two_way else f"arc {link.tail}->{link.head}"
        if bins := self.bins_of(number):
            place = f"stop {bins[0].id}" if len(bins) == 1 else f"{len(bins)} stops from {bins[0].id} to {bins[-1].id}"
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
        """Whether durations, and costs that are no money, are known to be seconds."""
        return self.atlas is not None and self.atlas.timed

    def show_time(self, value: float) -> str:
        """`value` as hours and minutes if costs are seconds, and else as a number."""
        return spoken(value) if self.is_timed else show(value)

    def show_clock(self, value: float) -> str:
        """The moment `value` as a time of day if costs are seconds, and else as a number."""
        return clock(value) if self.is_timed else show(value)
