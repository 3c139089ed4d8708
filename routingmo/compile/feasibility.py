"""What rules out every plan, found before the search starts."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np

from routingmo.distances import Modes, Roads
from routingmo.distances.round_trips import RoundTrips, round_trips
from routingmo.errors import InfeasibleError
from routingmo.model.arrays import Bools, Floats, Longs, ints, least_by
from routingmo.model.numbers import TOLERANCE, fits, show, show_load
from routingmo.model.problem import Problem
from routingmo.model.services import ServiceTable, service_table

MOST_NAMED = 10  # tasks in one message
MOST_DAYS_FOR_ALL_SUBSETS = 7  # up to here, the bound on the fleet tries every set of days


class Usable(NamedTuple):
    """What a feasible plan can do with the tasks."""

    modes: Modes
    trips: RoundTrips  # by mode
    services: ServiceTable
    least_makespan: float
    least_fleet: int


def usable_ways(problem: Problem, roads: Roads) -> Usable:
    """Raises InfeasibleError if there can be no feasible plan."""
    services, trips = service_table(problem), round_trips(problem, roads)
    alone = _Alone(problem, roads, services, trips)
    unfit = np.flatnonzero(~_fit(alone.least_durations, problem.shift)).tolist()
    faults = [f"{problem.describe(task + 1)} {alone.fault(task)}" for task in unfit[:MOST_NAMED]]
    if len(unfit) > MOST_NAMED:
        faults.append(f"and {len(unfit) - MOST_NAMED} more tasks cannot be served")
    if faults:
        raise InfeasibleError("\n".join(faults))
    needed, reason = _least_fleet(problem, services)
    if problem.fleet is not None and problem.fleet < needed:
        raise InfeasibleError(f"a fleet of {problem.fleet} is too small: {reason} at least {needed} vehicles")
    rows, modes = alone.fitting()
    return Usable(
        roads.modes.all.take(modes),
        RoundTrips(trips.out[modes], trips.back[modes]),
        services.take(rows),
        float(alone.least_durations.max(initial=0)),
        needed,
    )


def _fit(totals: Floats, limit: float) -> Bools:
    return (totals < math.inf) & (totals <= limit * (1 + TOLERANCE))


class _Alone:
    """Each task on routes of its own."""

    def __init__(self, problem: Problem, roads: Roads, services: ServiceTable, trips: RoundTrips) -> None:
        self._problem, self._services, self._trips, n_tasks = problem, services, trips, len(problem.tasks)
        self._task_of_mode, starts = roads.modes.all.task - 1, services.choice_starts
        self._drives = least_by(self._task_of_mode, trips.out + trips.back, n_tasks)
        serving = services.cost + problem.task_columns.time[services.task]
        # By choice, of its busiest day; no duration will do for one that overloads a vehicle.
        self._task_of_choice, self._loads = services.task[starts], np.maximum.reduceat(services.demand, starts)
        self._durations = np.maximum.reduceat(self._drives[services.task] + serving, starts)
        self._durations[~_fit(self._loads, problem.capacity)] = math.inf
        self.least_durations = least_by(self._task_of_choice, self._durations, n_tasks)

    def fitting(self) -> tuple[Longs, Longs]:
        """The services of the choices that fit, and the modes in which one of those does."""
        problem, services = self._problem, self._services
        rows = np.flatnonzero(_fit(self._durations, problem.shift)[services.choice])
        serving = least_by(services.task[rows], services.cost[rows], len(problem.tasks)) + problem.task_columns.time
        durations = self._trips.out + self._trips.back + serving[self._task_of_mode]
        return rows, np.flatnonzero(_fit(durations, problem.shift))

    def fault(self, task: int) -> str:
        """Why a task, from 0, does not fit."""
        problem = self._problem
        depots = "any depot" if len(problem.depots) > 1 else f"the depot {problem.depot}"
        if (self._trips.out[self._task_of_mode == task] == math.inf).all():
            return f"cannot be reached from {depots}"
        if self._drives[task] == math.inf:
            return f"has no way back to {depots}{' by an unloading site' * bool(problem.unload_sites)}"
        loads = self._loads[self._task_of_choice == task].tolist()
        if not fits(min(loads), problem.capacity):
            demand = f"{'at least ' * (len(loads) > 1)}{show_load(min(loads), problem.capacity)}"
            return f"has a demand of {demand}, and the capacity is {show(problem.capacity)}"
        needed, shift = problem.show_time(float(self.least_durations[task])), problem.show_time(problem.shift)
        return f"takes {needed} on a route of its own, and the shift is {shift}"


def _least_fleet(problem: Problem, services: ServiceTable) -> tuple[int, str]:
    """A lower bound on the routes of the busiest day, and its reason."""
    if not problem.tasks:
        return 1, ""
    capacity, shift = show(problem.capacity), problem.show_time(problem.shift)
    demands, work = _daily_tables(problem, services)
    firsts = np.flatnonzero(np.diff(services.task[services.choice_starts], prepend=-1))
    bound = partial(_bound, problem, firsts)
    demands *= not problem.unload_sites  # with them, one vehicle can carry it all
    bulky = (2 * demands > problem.capacity * (1 + TOLERANCE)).astype(np.float64)
    return max(
        bound(demands, problem.capacity, f"a demand of {{}} at a capacity of {capacity} needs"),
        bound(work, problem.shift, f"{{}} of service in shifts of {shift} needs", problem.show_time),
        bound(bulky, 1, "{} tasks that each fill more than half a vehicle need"),
        key=lambda bound: bound[0],
    )


def _daily_tables(problem: Problem, services: ServiceTable) -> Floats:
    """The demand, and the time of service, by choice and day."""
    tables = np.zeros((2, services.choice[-1] + 1, problem.calendar.days))
    work = services.cost + problem.task_columns.time[services.task]
    tables[:, services.choice, services.day - 1] = services.demand, work
    return tables


def _bound(
    problem: Problem,
    first_choices: Longs,
    table: Floats,
    limit: float,
    reason: str,
    shown: Callable[[float], str] | None = None,
) -> tuple[int, str]:
    """Whatever days are chosen, each set of days has some least total to share among its routes."""
    working = problem.calendar.working
    sizes = range(1, len(working) + 1) if len(working) <= MOST_DAYS_FOR_ALL_SUBSETS else (1, len(working))
    bounds = []
    for days in (days for size in sizes for days in combinations(working, size)):
        total = math.fsum(np.minimum.reduceat(table[:, ints(days) - 1].sum(axis=1), first_choices).tolist())
        routes = total / (len(days) * limit * (1 + TOLERANCE)) if limit else 0
        when = f"on day{'s' * (len(days) > 1)} {', '.join(map(str, days))}, " * (problem.calendar.days > 1)
        amount = shown(total) if shown else show_load(total, apart_from=(math.ceil(routes) - 1) * len(days) * limit)
        bounds.append((max(1, math.ceil(routes)), when + reason.format(amount)))
    return max(bounds, key=lambda bound: bound[0])
