"""The time labels against a twin that drives each route from every departure."""

import random

import numpy as np
from hypothesis import given, settings
from samples import seeds

from routingmo import DistanceTable, Problem, Task, VehicleType
from routingmo._kernels.route.linked_solution import LinkedSolution
from routingmo.compile.compiled import CompiledProblem

LAST_END = 130


def stops_with_one_window(rng):
    """The kind of problem for which the labels are exact. Each task fits a route of its own."""
    size, latest_release = rng.randint(2, 9), rng.choice([0, 25])
    table = [[rng.randint(1, 12) * (start != end) for end in range(size + 1)] for start in range(size + 1)]
    tasks = []
    for node in range(1, size + 1):
        opens, release = rng.randint(0, 80), rng.randint(0, latest_release)
        window = opens, max(opens + rng.randint(0, 25), release + 22)
        tasks.append(Task(node=node, windows=window, release=release, service_time=rng.randint(0, 6)))
    van = VehicleType("van", earliest_start=rng.randint(0, 10), latest_end=LAST_END)
    return Problem(DistanceTable(table), tasks, depot=0, vehicle_types=[van])


def driven(problem, tasks, departure):
    """The time warp and the duration."""
    time, place, warp = departure, 0, 0
    for node, (opens, closes), span in [*((t.node, *t.windows, t.service_time) for t in tasks), (0, (0, LAST_END), 0)]:
        time = max(time + problem.network.distances[place, node], opens)
        time, place, warp = min(time, closes) + span, node, warp + max(time - closes, 0)
    return warp, time + warp - departure


def best_timing(compiled, route):
    problem, tasks = compiled.problem, [compiled.problem.tasks[visit] for visit in route]
    first = int(max(problem.types[0].earliest_start, *(task.release for task in tasks)))
    warp, duration = min(driven(problem, tasks, departure) for departure in range(first, LAST_END))
    return tuple(compiled.cost_unit.amounts(np.array([duration, warp])).tolist())


@settings(max_examples=150)
@given(seeds)
def test_every_gap_knows_the_timing_of_its_route_after_edits_and_after_undoing_them(seed):
    rng = random.Random(seed)
    compiled = CompiledProblem(stops_with_one_window(rng))
    instance = compiled.instance
    visits = rng.sample(range(instance.n_visits), instance.n_visits)  # each is its task, and its only mode
    start = list(filter(None, [visits[: (middle := rng.randrange(len(visits)))], visits[middle:]]))
    routes, cuts, absent, insertions = [route.copy() for route in start], [], [], []
    for route in routes:
        first, stop = sorted(rng.sample(range(len(route) + 1), 2))
        cuts.append((route[first], stop - first))
        absent += route[first:stop]
        del route[first:stop]
    for visit in absent[: rng.randint(0, len(absent))]:
        route = routes[index := rng.randrange(len(routes))]
        gap = rng.randint(0, len(route))
        insertions.append((visit, route[gap - 1] if gap else instance.n_visits + index))
        route.insert(gap, visit)
    for undo, expected in ((False, filter(None, routes)), (True, start)):
        solution = LinkedSolution(instance)
        solution.edit(instance.plan_of(start), cuts, insertions, undo)
        assert solution.timings() == [[best_timing(compiled, route)] * (len(route) + 2) for route in expected]
