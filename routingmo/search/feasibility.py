"""What makes a problem impossible, found before the search starts."""

from __future__ import annotations

import math
from typing import NamedTuple

from routingmo.arrays import ints
from routingmo.errors import InfeasibleError
from routingmo.model.numbers import TOLERANCE, fits, show
from routingmo.model.problem import Problem
from routingmo.roads import Mode, Roads

MOST_NAMED = 10


class Trip(NamedTuple):
    """A route that serves one task."""

    mode: Mode
    out: float
    back: float
    duration: float


def usable_trips(problem: Problem, roads: Roads) -> list[list[Trip]]:
    """For each task the modes that a feasible plan can use. Raises InfeasibleError if there can be no such plan."""
    trips = _single_trips(problem, roads)
    faults = [fault for number, choices in enumerate(trips, 1) if (fault := _task_fault(problem, number, choices))]
    if len(faults) > MOST_NAMED:
        faults[MOST_NAMED:] = [f"and {len(faults) - MOST_NAMED} more tasks cannot be served"]
    if faults:
        raise InfeasibleError("\n".join(faults))
    needed, reason = least_fleet(problem)
    if problem.vehicles is not None and problem.vehicles < needed:
        raise InfeasibleError(f"a fleet of {problem.vehicles} is too small: {reason} at least {needed} vehicles")
    return [[trip for trip in choices if _is_usable(problem, trip)] for choices in trips]


def least_fleet(problem: Problem) -> tuple[int, str]:
    """A lower bound on the number of routes, and its reason."""
    demands = [task.demand for task in problem.tasks]
    demand = math.fsum(demands)
    work = math.fsum(problem.service_cost(task) + task.service_time for task in problem.tasks)
    bulky = sum(not fits(2 * each, problem.capacity) for each in demands)
    return max(
        (
            _loads(demand, problem.capacity),
            f"a demand of {show(demand)} at a capacity of {show(problem.capacity)} needs",
        ),
        (_loads(work, problem.shift), f"{show(work)} of service in shifts of {show(problem.shift)} needs"),
        (bulky, f"{bulky} tasks that each fill more than half a vehicle need"),
        key=lambda bound: bound[0],
    )


def _loads(total: float, limit: float) -> int:
    return max(1, math.ceil(total / (limit * (1 + TOLERANCE)))) if total else 1


def _single_trips(problem: Problem, roads: Roads) -> list[list[Trip]]:
    modes = [mode for choices in roads.modes for mode in choices]
    outs = roads.table(ints([roads.depot.exit]), ints(mode.entry for mode in modes))[0]
    backs = roads.to_place(ints(mode.exit for mode in modes), roads.depot.entry)
    trips: list[list[Trip]] = [[] for _ in problem.tasks]
    for mode, out, back in zip(modes, outs.tolist(), backs.tolist(), strict=True):
        task = problem.tasks[mode.stop.task - 1]
        duration = out + problem.service_cost(task) + task.service_time + back
        trips[mode.stop.task - 1].append(Trip(mode, out, back, duration))
    return trips


def _is_usable(problem: Problem, trip: Trip) -> bool:
    return trip.duration < math.inf and fits(trip.duration, problem.shift)


def _task_fault(problem: Problem, number: int, trips: list[Trip]) -> str | None:
    demand = problem.tasks[number - 1].demand
    quickest = min((trip.duration for trip in trips), default=math.inf)
    if all(trip.out == math.inf for trip in trips):
        fault = f"cannot be reached from the depot {problem.depot}"
    elif quickest == math.inf:
        fault = f"has no way back to the depot {problem.depot}"
    elif not fits(demand, problem.capacity):
        fault = f"has a demand of {show(demand)}, and the capacity is {show(problem.capacity)}"
    elif not fits(quickest, problem.shift):
        fault = f"takes {show(quickest)} on a route of its own, and the shift is {show(problem.shift)}"
    else:
        return None
    return f"{problem.describe(number)} {fault}"
