"""Lower bounds on the vehicles that some tasks need on their busiest day."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from routingmo.model.arrays import Bools, Floats, ints
from routingmo.model.fleet import VehicleType
from routingmo.model.numbers import TOLERANCE, show, show_load
from routingmo.model.problem import Problem
from routingmo.model.services import ServiceTable

MOST_DAYS_FOR_ALL_SUBSETS = 7  # up to here, the bound tries every set of days


class Bound(NamedTuple):
    vehicles: int
    reason: str  # which ends in a verb


class _Limits:
    """Of one kind, such as the capacity, for each type in a fleet."""

    def __init__(self, types: Sequence[VehicleType], limit_of: Callable[[VehicleType], float]) -> None:
        self._largest_first = sorted(((limit_of(each), each.count or math.inf) for each in types), reverse=True)
        self.largest = self._largest_first[0][0]

    def needed(self, total: float) -> int:
        """The fewest vehicles whose limits add up to `total`. Beyond the fleet, each further one is of the largest."""
        used, left = 0.0, total / (1 + TOLERANCE)
        for limit, count in [*self._largest_first, (self.largest, math.inf)]:
            if limit and left <= limit * count:
                return int(used) + math.ceil(left / limit)
            if count < math.inf:
                used, left = used + count, left - limit * count
        return 0

    def words(self, shown: Callable[[float], str]) -> str:
        return " or ".join(dict.fromkeys(shown(limit) for limit, _ in self._largest_first))


class FleetBounds:
    def __init__(self, problem: Problem, services: ServiceTable) -> None:
        self._problem = problem
        self._first_choices = np.flatnonzero(np.diff(services.task[services.choice_starts], prepend=-1))
        # By choice and day.
        self._demands, self._work = tables = np.zeros((2, services.choice[-1] + 1, problem.calendar.days))
        work = services.cost + problem.task_columns.time[services.task]
        tables[:, services.choice, services.day - 1] = services.demand, work
        self._demands *= not problem.unload_sites  # with them, one vehicle can carry it all

    def of(self, tasks: Bools, types: Sequence[VehicleType]) -> Bound:
        """The best bound for these `tasks`, which only these `types` serve."""
        problem = self._problem
        capacities, shifts = _Limits(types, lambda each: each.capacity or 0), _Limits(types, self._longest_route)
        bulky = (2 * self._demands > capacities.largest * (1 + TOLERANCE)).astype(np.float64)
        carrying = f"a demand of {{}} at a capacity of {capacities.words(show)} needs"
        working = f"{{}} of service in shifts of {shifts.words(problem.show_time)} needs"
        return _best(
            self._by_days(tasks, self._demands, capacities, carrying),
            self._by_days(tasks, self._work, shifts, working, problem.show_time),
            self._by_days(
                tasks, bulky, _Limits(types, lambda _: 1), "{} tasks that each fill more than half a vehicle need"
            ),
            self._by_deadlines(tasks, types),
        )

    def _longest_route(self, vehicle: VehicleType) -> float:
        hours = self._problem.returns(vehicle)[-1][1] - self._problem.departures(vehicle)[0][0]
        return max(min(vehicle.shift or 0, hours), 0)

    def _least(self, by_choice: Floats) -> Floats:
        return np.minimum.reduceat(by_choice, self._first_choices)

    def _by_days(
        self, tasks: Bools, table: Floats, limits: _Limits, reason: str, shown: Callable[[float], str] | None = None
    ) -> Bound:
        """Whatever days are chosen, each set of days has some least total to share among its routes."""
        calendar, bounds = self._problem.calendar, []
        n_days = len(calendar.working)
        sizes = range(1, n_days + 1) if n_days <= MOST_DAYS_FOR_ALL_SUBSETS else (1, n_days)
        for days in (days for size in sizes for days in combinations(calendar.working, size)):
            total = math.fsum(self._least(table[:, ints(days) - 1].sum(axis=1))[tasks].tolist())
            routes = limits.needed(total / len(days))
            when = f"on day{'s' * (len(days) > 1)} {', '.join(map(str, days))}, " * (calendar.days > 1)
            amount = shown(total) if shown else show_load(total, apart_from=(routes - 1) * len(days) * limits.largest)
            bounds.append(Bound(max(1, routes), when + reason.format(amount)))
        return _best(*bounds)

    def _by_deadlines(self, tasks: Bools, types: Sequence[VehicleType]) -> Bound:
        """All that must be done by some time has only the hours until then."""
        problem = self._problem
        deadlines = np.full(len(tasks), math.inf)
        for number in problem.tasks_with_terms:
            deadlines[number - 1] = problem.tasks[number - 1].deadline or math.inf
        start = min(problem.departures(each)[0][0] for each in types)
        due = np.flatnonzero(tasks & (deadlines > start) & (deadlines < math.inf))
        if not len(due):
            return Bound(0, "")
        due = due[np.argsort(deadlines[due], kind="stable")]
        totals = np.cumsum(self._least(self._work.sum(axis=1))[due])
        routes = totals / (len(problem.calendar.working) * (deadlines[due] * (1 + 1e-9) - start))
        worst = routes.argmax()
        hours = f"from {problem.show_clock(start)} to a deadline of {problem.show_clock(float(deadlines[due[worst]]))}"
        return Bound(math.ceil(routes[worst]), f"{problem.show_time(float(totals[worst]))} of service {hours} needs")


def _best(*bounds: Bound) -> Bound:
    return max(bounds, key=lambda bound: bound.vehicles)
