from itertools import permutations

import pytest
import twins
from hypothesis import given
from samples import random_instance, seeds

import routingmo
from routingmo._kernels.construction.augment_merge import augment_merge
from routingmo._kernels.construction.path_scanning import Tie, path_scanning
from routingmo._kernels.core.control import Halt
from routingmo.compile.compiled import CompiledProblem


def scan_slowly(instance, rule):
    def distance(before, after):
        return int(instance.distances[instance.modes["exit"][before], instance.modes["entry"][after]])

    def preference(route, mode):
        demand, cost = instance.visits[["demand", "cost"]][twins.task_of(instance, mode)].tolist()
        home, task_yield = distance(mode, instance.first_type), demand / (cost + 1e-9)
        outward = twins.load(instance, route) < int(instance.types["capacity"][0]) // 2
        tie = [-home, home, -task_yield, task_yield, -home if outward else home][rule]
        return distance(route[-1] if route else instance.first_type, mode), tie

    routes, left = [[]], list(range(instance.first_type))
    while left:
        if fitting := [mode for mode in left if twins.fits(instance, [*routes[-1], mode])]:
            routes[-1].append(min(fitting, key=lambda mode: preference(routes[-1], mode)))
            left = [mode for mode in left if mode not in twins.modes_of(instance, routes[-1][-1])]
        else:
            routes.append([])
    return routes


@pytest.mark.parametrize("rule", Tie)
@given(seeds)
def test_path_scanning_takes_the_nearest_task_that_fits(rule, seed):
    instance = random_instance(seed)
    assert instance.routes_of(path_scanning(instance, rule, False)) == scan_slowly(instance, rule)
    (tour,) = instance.routes_of(path_scanning(instance, rule, True))
    assert twins.serves_each_task_once(instance, [tour])


@given(seeds)
def test_augment_merge_leaves_no_two_routes_that_are_cheaper_joined(seed):
    instance = random_instance(seed, most_tasks=14)
    routes = instance.routes_of(augment_merge(instance, Halt()))
    assert twins.serves_each_task_once(instance, routes) and all(twins.fits(instance, route) for route in routes)
    for one, other in permutations(routes, 2):
        saving = twins.cost(instance, one) + twins.cost(instance, other) - twins.cost(instance, one + other)
        assert saving <= 0 or not twins.fits(instance, one + other)


def test_augment_lets_the_longest_route_take_the_tasks_that_it_passes_anyway():
    # On a line of three edges with room for two, merging would pair the far two; augmenting fills up in order.
    problem = routingmo.from_links([0, 1, 2], [1, 2, 3], [1, 1, 1], [1, 2, 1], depot=0, capacity=2)
    compiled = CompiledProblem(problem)
    routes = [route.stops for route in compiled.routes_of(augment_merge(compiled.instance, Halt()))]
    assert sorted(sorted(stop.task for stop in route) for route in routes) == [[1, 3], [2]]
