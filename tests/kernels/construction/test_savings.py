import random

import numpy as np
import twins
from hypothesis import given, settings
from samples import random_problem, seeds

import routingmo
from routingmo._kernels.construction.savings import savings
from routingmo._kernels.core.control import Halt
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import ints


def routes_of(compiled):
    instance = compiled.instance
    return instance.routes_of(savings(instance, compiled.neighbours, ints(range(instance.n_visits)), Halt()))


def slow_savings(instance):
    """For a symmetric table and savings that are all different."""
    routes = [[mode] for mode in range(instance.n_visits)]
    alone = [twins.cost(instance, route) for route in routes]
    pairs = [(alone[a] + alone[b] - twins.cost(instance, [a, b]), a, b) for a in range(len(alone)) for b in range(a)]
    for _, a, b in sorted(pairs, reverse=True):
        one, other = (next(route for route in routes if mode in route) for mode in (a, b))
        if one is not other and a in (one[0], one[-1]) and b in (other[0], other[-1]):
            both = (one if one[-1] == a else one[::-1]) + (other if other[0] == b else other[::-1])
            if twins.fits(instance, both):
                routes = [both, *(route for route in routes if route is not one and route is not other)]
    return routes


@given(seeds)
def test_savings_join_the_routes_that_the_textbook_method_does(seed):
    rng, size = np.random.default_rng(seed), 14
    table = np.triu(100_000 + rng.permutation(size * size).reshape(size, size) * 200, 1)
    table[0, 1:] += 2 ** np.arange(size - 1) % 199  # so that few savings are equal
    tasks = [routingmo.Task(node=node, demand=int(rng.integers(1, 6))) for node in range(1, size)]
    compiled = CompiledProblem(routingmo.Problem(routingmo.DistanceTable(table + table.T), tasks, depot=0, capacity=14))
    found, expected = routes_of(compiled), slow_savings(compiled.instance)
    assert sorted(min(r, r[::-1]) for r in found) == sorted(min(r, r[::-1]) for r in expected)


@settings(max_examples=200)
@given(seeds)
def test_savings_keep_the_limits_and_cost_no_more_than_a_route_for_each_task(seed):
    compiled = CompiledProblem(random_problem(seed, most_tasks=14))
    instance, routes = compiled.instance, routes_of(compiled)
    assert twins.serves_each_task_once(instance, routes)
    assert all(twins.fits(instance, route) for route in routes)
    alone = [min(twins.cost(instance, [mode]) for mode in twins.modes_of(instance, m)) for r in routes for m in r]
    assert twins.values(instance, routes)[0] <= sum(alone)


def test_savings_follow_drives_that_are_cheap_one_way_only():
    order = random.Random(1).sample(range(1, 9), 8)
    table = [[5 if 0 in (start, to) else 1 if to == start + 1 else 9 for to in range(9)] for start in range(9)]
    problem = routingmo.Problem(routingmo.DistanceTable(table), [routingmo.Task(node=node) for node in order], depot=0)
    compiled = CompiledProblem(problem)
    assert twins.values(compiled.instance, routes_of(compiled))[0] == (5 + 7 + 5) * compiled.cost_unit.scale
