import random
from itertools import product

import numpy as np
import pytest
import twins
from hypothesis import given, settings
from samples import random_instance, random_routes, random_tour, seeds, table

from routingmo._kernels.construction.split import Splitter
from routingmo._kernels.core.control import Halt
from routingmo._kernels.genetic.descent import Accept, Descent
from routingmo._kernels.route.moves import try_move


def random_stretch(routes, rng):
    route = rng.randrange(len(routes))
    return route, *sorted(rng.randint(0, len(routes[route])) for _ in range(2))


def exchanges(instance, routes, one, other):
    """The plans that swap two stretches, each either way round."""
    later, earlier = sorted([one, other], reverse=True)
    contents = [routes[route][start:stop] for route, start, stop in (earlier, later)]
    for fillings in product(*([stretch, twins.turned(instance, stretch)] for stretch in contents)):
        changed = [list(route) for route in routes]
        for (route, start, stop), filling in zip((later, earlier), fillings, strict=True):
            changed[route][start:stop] = filling
        yield [route for route in changed if route]


def reversal(instance, routes, route, start, stop):
    changed = [list(route) for route in routes]
    changed[route][start:stop] = twins.turned(instance, routes[route][start:stop])
    return [route for route in changed if route]


def touch(one, other):
    return one[0] == other[0] and one[2] >= other[1] and other[2] >= one[1]


@settings(max_examples=150)
@given(seeds)
def test_an_exchange_does_what_its_price_says(seed):
    rng, instance = random.Random(seed), random_instance(seed, most_tasks=14)
    routes = [*random_routes(instance, rng), []]
    for _ in range(10):
        one, other = random_stretch(routes, rng), random_stretch(routes, rng)
        outcome = try_move(instance, instance.plan_of(routes), one, other)
        assert (outcome is None) == touch(one, other)
        if outcome:
            change, makespan, _, plan = outcome
            candidates, found = list(exchanges(instance, routes, one, other)), instance.routes_of(plan)
            assert found in candidates
            assert twins.values(instance, found)[:2] == (twins.values(instance, routes)[0] + change, makespan)
            assert twins.values(instance, found)[0] == min(twins.values(instance, plan)[0] for plan in candidates)


@given(seeds)
def test_a_reversal_does_what_its_price_says(seed):
    rng, instance = random.Random(seed), random_instance(seed, most_tasks=14)
    routes = random_routes(instance, rng)
    for start, stop in product(range(len(routes[0]) + 1), repeat=2):
        if start < stop:
            change, makespan, _, plan = try_move(instance, instance.plan_of(routes), (0, start, stop))
            expected = reversal(instance, routes, 0, start, stop)
            assert instance.routes_of(plan) == expected
            assert twins.values(instance, expected)[:2] == (twins.values(instance, routes)[0] + change, makespan)


def neighbours(instance, routes):
    """Flip, 2-opt in a route, move one or two, swap, and both 2-opts between routes."""
    tasks = [(route, index) for route in range(len(routes)) for index in range(len(routes[route]))]
    gaps = [(route, index) for route in range(len(routes)) for index in range(len(routes[route]) + 1)]
    for (a, i), (b, j) in product(tasks, gaps):
        end_a, end_b = len(routes[a]), len(routes[b])
        if a == b and j > i:
            yield reversal(instance, routes, a, i, j)
        pairs = [((a, i, i + 1), (b, j, j)), ((a, i, min(i + 2, end_a)), (b, j, j))]
        pairs += [((a, i, i + 1), (b, j, j + 1))] * (j < end_b)
        pairs += [((a, i + 1, end_a), (b, j, end_b)), ((a, i + 1, end_a), (b, 0, j))] * (a != b)
        for one, other in pairs:
            if not touch(one, other):
                yield from exchanges(instance, routes, one, other)


ACCEPTS = {
    Accept.CHEAPER: lambda new, old: new[0] < old[0],
    Accept.SOONER: lambda new, old: new[1] < old[1],
    Accept.DOMINATING: lambda new, old: twins.dominates(new[:2], old[:2]),
}


@pytest.mark.parametrize("rule", Accept)
@settings(max_examples=40)
@given(seeds)
def test_descent_ends_where_its_rule_accepts_no_move(rule, seed):
    instance, accepts = random_instance(seed), ACCEPTS[rule]
    plans = Splitter(instance).split(table(random_tour(instance, random.Random(seed))))
    before = instance.routes_of(plans[0])
    Descent(instance, rule, Halt(), False).improve(plans, np.array([0]))
    after = instance.routes_of(plans[0])
    reached = twins.values(instance, after)
    assert twins.serves_each_task_once(instance, after) and all(twins.fits(instance, route) for route in after)
    assert after == before or accepts(reached, twins.values(instance, before))
    for plan in neighbours(instance, after):
        assert not (accepts(twins.values(instance, plan), reached) and all(twins.fits(instance, r) for r in plan))
