import random

import numpy as np
import twins
from hypothesis import given, settings
from samples import random_instance, random_routes, seeds, table

from routingmo._kernels.graph.neighbours import Neighbours
from routingmo._kernels.route.linked_solution import LinkedSolution
from routingmo._kernels.route.two_opt import TwoOpt


def best_cost(instance, tasks):
    return twins.cost(instance, twins.best_directions(instance, instance.visits["first_mode"][tasks].tolist()))


def tasks_of(instance, routes):
    return [[twins.task_of(instance, mode) for mode in route] for route in routes]


@settings(max_examples=150)
@given(seeds)
def test_cuts_and_insertions_keep_the_best_directions_and_can_be_undone(seed):
    rng, instance = random.Random(seed), random_instance(seed, most_tasks=7)
    start = random_routes(instance, rng)
    routes, cuts, absent, insertions, changes = tasks_of(instance, start), [], [], [], []
    for route in routes:
        first, stop = sorted(rng.sample(range(len(route) + 1), 2))
        cuts.append((route[first], stop - first))
        absent += route[first:stop]
        del route[first:stop]
    for task in absent:
        index = rng.randrange(len(routes))
        route, before = routes[index], best_cost(instance, routes[index])
        gap = rng.randint(0, len(route))
        insertions.append((task, route[gap - 1] if gap else instance.n_visits + index))
        route.insert(gap, task)
        changes.append(best_cost(instance, route) - before - instance.visits["cost"][task])
    for undo, expected in ((False, list(filter(None, routes))), (True, tasks_of(instance, start))):
        predicted, costs, plan = LinkedSolution(instance).edit(instance.plan_of(start), cuts, insertions, undo)
        assert predicted == changes
        assert tasks_of(instance, instance.routes_of(plan)) == expected
        assert costs == [best_cost(instance, route) for route in expected]
        assert costs == [twins.cost(instance, route) for route in instance.routes_of(plan)]


@given(seeds)
def test_neighbours_are_the_task_itself_and_then_the_nearest(seed):
    instance = random_instance(seed, most_tasks=14)
    visits, entries, exits = (instance.modes[name] for name in ("visit", "entry", "exit"))
    for task, row in enumerate(Neighbours(instance, 5).table.tolist()):
        drives = [
            min(instance.distances[np.ix_(exits[visits == a], entries[visits == b])].min() for a, b in pair)
            for pair in ([(task, other), (other, task)] for other in range(instance.n_visits))
        ]
        assert row[0] == task and len(set(row)) == min(5, instance.n_visits)
        assert [drives[other] for other in row[1:]] == sorted(drives[:task] + drives[task + 1 :])[:4]


@settings(max_examples=100)
@given(seeds)
def test_two_opt_leaves_no_detour_and_nothing_else_changes(seed):
    instance = random_instance(seed, most_tasks=6)
    routes = random_routes(instance, random.Random(seed))
    plans = table(instance.plan_of(routes))
    TwoOpt(instance).improve(plans)
    for before, after in zip(routes, instance.routes_of(plans[0]), strict=True):
        assert sorted(*tasks_of(instance, [before])) == sorted(*tasks_of(instance, [after]))
        assert not twins.has_detour(instance, after)
        if not twins.has_detour(instance, before):
            assert tasks_of(instance, [before]) == tasks_of(instance, [after])
