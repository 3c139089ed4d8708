"""What rules out every plan, found before the search starts."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from routingmo.distances import Roads
from routingmo.distances.round_trips import RoundTrip, round_trips
from routingmo.errors import InfeasibleError
from routingmo.model.arrays import Floats, ints
from routingmo.model.numbers import TOLERANCE, fits, show, show_load
from routingmo.model.problem import Choice, Problem, Service

MOST_NAMED = 10  # tasks in one message
MOST_DAYS_FOR_ALL_SUBSETS = 7  # up to here, the bound on the fleet tries every set of days


class Usable(NamedTuple):
    """What a feasible plan can do with a task."""

    trips: list[RoundTrip]
    choices: list[Choice]
    least_duration: float  # of the longest route that serves it


def usable_ways(problem: Problem, roads: Roads) -> tuple[list[Usable], int]:
    """The usable ways to serve each task, and the least fleet. Raises InfeasibleError if no plan is feasible."""
    ways, faults = [], []
    for number, trips in enumerate(round_trips(problem, roads), 1):
        try:
            ways.append(_usable(problem, number, trips))
        except InfeasibleError as fault:
            faults.append(f"{problem.describe(number)} {fault}")
    if len(faults) > MOST_NAMED:
        faults[MOST_NAMED:] = [f"and {len(faults) - MOST_NAMED} more tasks cannot be served"]
    if faults:
        raise InfeasibleError("\n".join(faults))
    needed, reason = _least_fleet(problem)
    if problem.fleet is not None and problem.fleet < needed:
        raise InfeasibleError(f"a fleet of {problem.fleet} is too small: {reason} at least {needed} vehicles")
    return ways, needed


def _least_fleet(problem: Problem) -> tuple[int, str]:
    """A lower bound on the routes of the busiest day, and its reason."""
    if not problem.tasks:
        return 1, ""
    capacity, shift = show(problem.capacity), problem.show_time(problem.shift)
    demands, work = _daily_tables(problem)
    demands *= not problem.unload_sites  # with them, one vehicle can carry it all
    bulky = (2 * demands > problem.capacity * (1 + TOLERANCE)).astype(np.float64)
    return max(
        _bound(problem, demands, problem.capacity, f"a demand of {{}} at a capacity of {capacity} needs"),
        _bound(problem, work, problem.shift, f"{{}} of service in shifts of {shift} needs", problem.show_time),
        _bound(problem, bulky, 1, "{} tasks that each fill more than half a vehicle need"),
        key=lambda bound: bound[0],
    )


def _daily_tables(problem: Problem) -> Floats:
    """The demand, and the time of service, by choice and day."""
    choices = [(task, choice) for task, each in zip(problem.tasks, problem.choices, strict=True) for choice in each]
    tables = np.zeros((2, len(choices), problem.calendar.days))
    for row, (task, choice) in enumerate(choices):
        for day, demand, cost in choice:
            tables[0, row, day - 1], tables[1, row, day - 1] = demand, cost + task.service_time
    return tables


def _bound(
    problem: Problem, table: Floats, limit: float, reason: str, shown: Callable[[float], str] | None = None
) -> tuple[int, str]:
    """A lower bound on the routes of a day, from the least total that each set of days must share among its routes."""
    working, counts = problem.calendar.working, np.array(list(map(len, problem.choices)))
    sizes = range(1, len(working) + 1) if len(working) <= MOST_DAYS_FOR_ALL_SUBSETS else (1, len(working))
    bounds = []
    for days in (days for size in sizes for days in combinations(working, size)):
        total = math.fsum(np.minimum.reduceat(table[:, ints(days) - 1].sum(axis=1), np.cumsum(counts) - counts))
        routes = total / (len(days) * limit * (1 + TOLERANCE)) if limit else 0
        when = f"on day{'s' * (len(days) > 1)} {', '.join(map(str, days))}, " * (problem.calendar.days > 1)
        amount = shown(total) if shown else show_load(total, apart_from=(math.ceil(routes) - 1) * len(days) * limit)
        bounds.append((max(1, math.ceil(routes)), when + reason.format(amount)))
    return max(bounds, key=lambda bound: bound[0])


def _usable(problem: Problem, number: int, trips: list[RoundTrip]) -> Usable:
    depots = "any depot" if len(problem.depots) > 1 else f"the depot {problem.depot}"
    if all(trip.out == math.inf for trip in trips):
        raise InfeasibleError(f"cannot be reached from {depots}")
    quickest, time = min(trips, key=lambda trip: trip.out + trip.back), problem.tasks[number - 1].service_time
    if quickest.out + quickest.back == math.inf:
        raise InfeasibleError(f"has no way back to {depots}{' by an unloading site' * bool(problem.unload_sites)}")

    def duration(trip: RoundTrip, service: Service) -> float:
        return trip.out + service.cost + time + trip.back

    loads = {choice: max(service.demand for service in choice) for choice in problem.choices[number - 1]}
    durations = {c: max(duration(quickest, s) for s in c) for c, load in loads.items() if fits(load, problem.capacity)}
    if not durations:
        demand = f"{'at least ' * (len(loads) > 1)}{show_load(min(loads.values()), problem.capacity)}"
        raise InfeasibleError(f"has a demand of {demand}, and the capacity is {show(problem.capacity)}")
    least = min(durations.values())
    if not fits(least, problem.shift):
        needed, shift = problem.show_time(least), problem.show_time(problem.shift)
        raise InfeasibleError(f"takes {needed} on a route of its own, and the shift is {shift}")
    choices = [choice for choice, longest in durations.items() if fits(longest, problem.shift)]
    cheapest = min((service for choice in choices for service in choice), key=lambda service: service.cost)
    usable = [t for t in trips if t.out + t.back < math.inf and fits(duration(t, cheapest), problem.shift)]
    return Usable(usable, choices, least)
