"""The best order for a crew's tasks, where the user says only who serves what."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from routingmo._kernels.construction.path_scanning import Tie, path_scanning
from routingmo.algorithms.anneal import search as anneal
from routingmo.algorithms.base import NoOptions
from routingmo.algorithms.route_island import RouteIsland
from routingmo.compile.compiled import CompiledProblem
from routingmo.errors import InfeasibleError
from routingmo.model import notices
from routingmo.model.arrays import Ints, ints
from routingmo.model.calendar import Calendar
from routingmo.model.plan import Route, Stop, tasks_of
from routingmo.model.problem import Problem
from routingmo.parallel.budget import Budget
from routingmo.parallel.island import Job
from routingmo.parallel.migration import MigrationChannel
from routingmo.starts.rounds import Round, demand_on

# Counted in iterations, so that the same routes always get the same values.
ITERATIONS_A_TASK = 500
LEAST_ITERATIONS = 5000  # to which those are added
MOST_ITERATIONS = 200_000  # in all


def best_orders(problem: Problem, rounds: Sequence[Round], types: Sequence[int]) -> list[list[Stop]] | None:
    """Each round's stops with its type, unloadings included, whatever the clock. None if some cannot be driven."""
    services = [(task, each.day) for each in rounds for task in each.tasks]
    if (compiled := _compiled(_without_clock(_relaxed(problem, services)))) is None:
        return None
    round_of_task = np.repeat(np.arange(len(rounds)), [len(each.tasks) for each in rounds])
    routes = _searched(compiled, _nearest_first(compiled, round_of_task.tolist(), types))
    numbers = [task for task, _ in services]
    return [_renumbered(route.stops, numbers) for route in sorted(routes, key=lambda route: tasks_of(route)[0])]


def order_in_time(problem: Problem, route: Route) -> Route | None:
    """The tasks of a route with its vehicle, in the best order found that keeps the clock, and with its breaks."""
    numbers = tasks_of(route)
    if (compiled := _compiled(_relaxed(problem, [(task, route.day) for task in numbers]))) is None:
        return None
    own = count(1)
    stops = tuple(replace(stop, task=next(own)) if stop.task else stop for stop in route.stops)
    (found,) = _searched(compiled, compiled.row_of([replace(route, stops=stops, day=1)])[np.newaxis])
    return replace(found, stops=tuple(_renumbered(found.stops, numbers)))


def _compiled(problem: Problem) -> CompiledProblem | None:
    try:
        with notices.collected():
            return CompiledProblem(problem)
    except InfeasibleError:
        return None


def _searched(compiled: CompiledProblem, start: Ints) -> list[Route]:
    """The routes of a table of one plan, after the default search has reordered each."""
    iterations = min(LEAST_ITERATIONS + ITERATIONS_A_TASK * len(compiled.problem.tasks), MOST_ITERATIONS)
    budget = Budget(math.inf, iterations)
    job = Job(compiled, ("cost",), budget, 1, 1, MigrationChannel(budget.halt), starts=start, keep_vehicles=True)
    island = RouteIsland(job, 0, compiled)
    if island.unloader:
        island.unloader.optimise(start)
    anneal.search(island, NoOptions())
    return compiled.routes_of((island.archive.plans() if len(island.archive) else start)[0])


def _renumbered(stops: Sequence[Stop], numbers: Sequence[int]) -> list[Stop]:
    return [replace(stop, task=numbers[stop.task - 1]) if stop.task else stop for stop in stops]


def _relaxed(problem: Problem, services: Sequence[tuple[int, int]]) -> Problem:
    """Tasks with their days as one day's, without the limits that their order cannot change: they may break those."""
    tasks = [
        replace(problem.tasks[task - 1], demand=demand_on(problem, task, day), schedule=None, value=None, vehicles=None)
        for task, day in services
    ]

    def room(capacity: float | None) -> float:
        own = problem.capacity if capacity is None else capacity
        return max(own, *(task.demand for task in tasks)) if problem.unload_sites else math.inf

    types = [replace(each, count=None, shift=None, capacity=room(each.capacity)) for each in problem.vehicle_types]
    return problem.replace(
        tasks=tasks,
        calendar=Calendar(),
        depots=[depot.node for depot in problem.bases],
        vehicle_types=types,
        vehicles=None,
        shift=math.inf,
        capacity=room(None),
    )


def _without_clock(problem: Problem) -> Problem:
    if not problem.has_clock:
        return problem
    return problem.replace(
        tasks=[replace(task, windows=(), not_between=(), deadline=None, release=0) for task in problem.tasks],
        vehicle_types=[replace(t, earliest_start=None, latest_end=math.inf, breaks=()) for t in problem.vehicle_types],
        starts_at=None,
        opening_hours={},
    )


def _nearest_first(compiled: CompiledProblem, round_of_task: Sequence[int], types: Sequence[int]) -> Ints:
    """A table of one plan, with each round in the order of Path-Scanning."""
    instance, modes = compiled.instance, [list[int]() for _ in types]
    for index, mode in enumerate(compiled.modes[: instance.first_site]):
        modes[round_of_task[mode.stop.task - 1]].append(index)
    plans = (path_scanning(instance, Tie.FARTHEST_FROM_DEPOT, True, ints(m), compiled.neighbours) for m in modes)
    routes = [[mode for route in instance.routes_of(plan) for mode in route] for plan in plans]
    return instance.plan_of(routes, list(types))[np.newaxis]
