"""The best order for a crew's tasks, where the user says only who serves what."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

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
from routingmo.model.network import Node
from routingmo.model.plan import Stop, tasks_of
from routingmo.model.problem import Problem
from routingmo.parallel.budget import Budget
from routingmo.parallel.island import Job
from routingmo.parallel.migration import MigrationChannel
from routingmo.starts.rounds import Round, demand_on

# Counted in iterations, so that the same routes always get the same values.
ITERATIONS_A_TASK = 500
LEAST_ITERATIONS = 5000  # to which those are added
MOST_ITERATIONS = 200_000  # in all


def best_orders(problem: Problem, rounds: Sequence[Round], depots: Sequence[Node]) -> list[list[Stop]] | None:
    """Each round's stops from its depot, unloadings included, by the default search. None if some cannot be driven."""
    numbers = [task for each in rounds for task in each.tasks]
    round_of_task = np.repeat(np.arange(len(rounds)), [len(each.tasks) for each in rounds])
    try:
        with notices.collected():
            compiled = CompiledProblem(_relaxed(problem, rounds))
    except InfeasibleError:
        return None
    nodes = [depot.node for depot in problem.bases]
    start = _nearest_first(compiled, round_of_task.tolist(), [nodes.index(depot) for depot in depots])
    budget = Budget(math.inf, min(LEAST_ITERATIONS + ITERATIONS_A_TASK * len(numbers), MOST_ITERATIONS))
    job = Job(compiled, ("cost",), budget, 1, 1, MigrationChannel(budget.halt), starts=start, keep_vehicles=True)
    island = RouteIsland(job, 0, compiled)
    if island.unloader:
        island.unloader.optimise(start)
    anneal.search(island, NoOptions())
    routes = compiled.routes_of((island.archive.plans() if len(island.archive) else start)[0])
    return [
        [replace(stop, task=numbers[stop.task - 1]) if stop.task else stop for stop in route.stops]
        for route in sorted(routes, key=lambda route: tasks_of(route)[0])
    ]


def _relaxed(problem: Problem, rounds: Sequence[Round]) -> Problem:
    """All rounds on one day, without the limits that their order cannot change, since they may well break those."""
    tasks = [
        replace(problem.tasks[task - 1], demand=demand_on(problem, task, each.day), schedule=None)
        for each in rounds
        for task in each.tasks
    ]
    return problem.replace(
        tasks=tasks,
        calendar=Calendar(),
        depots=[depot.node for depot in problem.bases],
        vehicles=None,
        shift=math.inf,
        capacity=max(problem.capacity, *(task.demand for task in tasks)) if problem.unload_sites else math.inf,
    )


def _nearest_first(compiled: CompiledProblem, round_of_task: Sequence[int], depots: Sequence[int]) -> Ints:
    """A table of one plan, with each round in the order of Path-Scanning."""
    instance, modes = compiled.instance, [list[int]() for _ in depots]
    for index, mode in enumerate(compiled.modes[: instance.first_site]):
        modes[round_of_task[mode.stop.task - 1]].append(index)
    plans = (path_scanning(instance, Tie.FARTHEST_FROM_DEPOT, True, ints(m), compiled.neighbours) for m in modes)
    routes = [[mode for route in instance.routes_of(plan) for mode in route] for plan in plans]
    return instance.plan_of(routes, list(depots))[np.newaxis]
