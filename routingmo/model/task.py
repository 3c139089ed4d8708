"""Tasks: the work that routes serve."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import attrgetter

from routingmo.errors import InputError
from routingmo.model import clock
from routingmo.model.calendar import Schedule
from routingmo.model.limits import MOST_TASKS, require_at_most
from routingmo.model.network import Node, node_id
from routingmo.model.numbers import LARGEST, amount, settle, whole
from routingmo.model.restrictions import type_names


@dataclass(frozen=True, slots=True, kw_only=True)
class Task:
    """Work at a `node`, or along the `link` with this index. Times may be text, such as 08:30.

    `demand`: what it adds to the vehicle's load.
    `service_cost`: by default nothing at a node, and along a link what driving it costs.
    `service_time`: adds to a route's duration, not to its cost.
    `schedule`: its days; by default it is served once, on any working day.
    `windows`: a pair of times, or several pairs; its service starts within one of them.
    `not_between`: the same, for hours that no part of its service falls in.
    `deadline`: when it must be done.
    `release`: the trip that serves it leaves its depot or site no sooner.
    `priority`: its weight in the objective latency.
    `value`: makes it optional; what it is worth, and so what leaving it out costs.
    `vehicles`: the names of the types that may serve it; by default all.
    `passes`: how often it is served. In a problem each further pass is a task of its own, after all the others.
    """

    node: Node | None = None
    link: int | None = None
    demand: float = 0
    service_cost: float | None = None
    service_time: float = 0.0
    schedule: Schedule | None = None
    windows: clock.Windows = ()
    not_between: clock.Windows = ()
    deadline: float | None = None
    release: float = 0.0
    priority: float = 1.0
    value: float | None = None
    vehicles: Sequence[str] | None = None
    passes: int = 1

    def __post_init__(self) -> None:
        if not self._is_settled():
            self._check_work()
        if not self.is_plain:
            self._check_terms()

    def _is_settled(self) -> bool:
        """A quick test for a street's task as the readers make it, which needs no conversion."""
        cost, demand, time = self.service_cost, self.demand, self.service_time
        return (
            (type(self.link) is int and self.link >= 0 and self.node is None and self.schedule is None)
            and (type(cost) is type(demand) is type(time) is float)
            and (0 <= cost <= LARGEST and 0 <= demand <= LARGEST and 0 <= time <= LARGEST)
        )

    def _check_work(self) -> None:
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

    def _check_terms(self) -> None:
        settle(self, windows=clock.windows(self.windows, "a window"))
        settle(self, not_between=clock.windows(self.not_between, "a time without service"))
        settle(self, release=amount(clock.moment(self.release, "a release time"), "a release time"))
        settle(self, priority=amount(self.priority, "a priority"), passes=whole(self.passes, "the number of passes", 1))
        settle(self, vehicles=type_names(self.vehicles))
        if self.deadline is not None:
            deadline = clock.moment(self.deadline, "a deadline")
            settle(self, deadline=deadline if deadline < math.inf else None)
        if self.value is not None:
            settle(self, value=amount(self.value, "a task's value"))
        if self.vehicles == ():
            raise InputError("a task's list of vehicles is empty; leave it out to allow all")

    @property
    def is_plain(self) -> bool:
        """Whether it says nothing of the clock, priority, value, vehicles or passes."""
        return type(self.windows) is type(self.not_between) is tuple and _terms_of(self) == _PLAIN

    @property
    def has_clock(self) -> bool:
        return bool(self.windows or self.not_between or self.release) or self.deadline is not None

    def start_windows(self, duration: float) -> clock.Windows:
        """When a service of this `duration` may start. There may be no such time."""
        latest = math.inf if self.deadline is None else self.deadline - duration
        hours = clock.within(self.windows or clock.ALWAYS, 0, latest)
        for opens, closes in self.not_between:
            after = clock.within(hours, closes, math.inf) if closes < math.inf else ()
            hours = (*clock.within(hours, 0, opens - duration), *after)
        return hours


_terms_of = attrgetter("windows", "not_between", "deadline", "release", "priority", "value", "vehicles", "passes")
_PLAIN = ((), (), None, 0, 1, None, None, 1)


def with_passes(tasks: Sequence[Task]) -> tuple[Task, ...]:
    """The tasks, each with one pass, and after them one for each further pass."""
    if not (repeated := [task for task in tasks if task.passes > 1]):
        return tuple(tasks)
    require_at_most(sum(task.passes for task in tasks), MOST_TASKS, "passes of tasks")
    further = (copy for task in repeated for copy in [replace(task, passes=1)] * (task.passes - 1))
    return (*(replace(task, passes=1) if task.passes > 1 else task for task in tasks), *further)
