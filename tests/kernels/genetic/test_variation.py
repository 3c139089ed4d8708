"""The genetic operators."""

import random
from itertools import pairwise, product

import numpy as np
import twins
from hypothesis import given
from samples import random_instance, random_routes, random_tour, seeds, table

from routingmo._kernels.construction.split import fill_in_turn
from routingmo._kernels.genetic.crossover import Crossover, cross
from routingmo._kernels.genetic.dominance import DominanceSearch
from routingmo._kernels.genetic.variation import or_opt, route_crossover, similarities
from routingmo._kernels.graph.neighbours import Neighbours
from routingmo._kernels.route.objectives import Measure
from routingmo.model.arrays import ints


def crossed(seed, kind):
    rng, instance = random.Random(seed), random_instance(seed, most_tasks=12)
    first, second = random_tour(instance, rng), random_tour(instance, rng)
    low, high = sorted(rng.randrange(instance.n_visits) for _ in range(2))
    child = cross(instance, table(first), table(second), np.array([[low, high]]), np.array([kind]), seed)[0].tolist()
    assert set(child) <= {*first, *second}
    return *([twins.task_of(instance, mode) for mode in tour] for tour in (first, second, child)), low, high + 1


@given(seeds)
def test_ox_keeps_a_segment_and_fills_up_going_round(seed):
    first, second, child, start, stop = crossed(seed, Crossover.OX)
    rest, after = [task for task in second[stop:] + second[:stop] if task not in first[start:stop]], len(first) - stop
    assert child == rest[after:] + first[start:stop] + rest[:after]


@given(seeds)
def test_pmx_is_the_second_parent_with_the_segment_swapped_into_place(seed):
    first, expected, child, start, stop = crossed(seed, Crossover.PMX)
    for position in range(start, stop):
        other = expected.index(first[position])
        expected[position], expected[other] = expected[other], expected[position]
    assert child == expected


@given(seeds)
def test_erx_goes_to_the_neighbour_with_the_fewest_neighbours_left(seed):
    first, second, child, _, _ = crossed(seed, Crossover.ERX)
    edges = {frozenset(pair) for tour in (first, second) for pair in pairwise([*tour, tour[0]])}
    assert sorted(child) == sorted(first) and child[0] in (first[0], second[0])
    for position in range(1, len(child)):
        left = {task: [other for other in child[position:] if {task, other} in edges] for task in child}
        if options := left[child[position - 1]]:
            assert child[position] in options
            assert len(left[child[position]]) == min(len(left[task]) for task in options)


@given(seeds)
def test_rbx_keeps_whole_routes_of_one_parent_and_what_is_left_of_the_other(seed):
    rng, instance = random.Random(seed), random_instance(seed)
    first, second = random_routes(instance, rng), random_routes(instance, rng)
    children = []
    for chosen in product([False, True], repeat=len(first)):
        kept = [route for route, taken in zip(first, chosen, strict=True) if taken]
        served = {twins.task_of(instance, mode) for route in kept for mode in route}
        rest = [[mode for mode in route if twins.task_of(instance, mode) not in served] for route in second]
        children.append(kept + list(filter(None, rest)))
    child = route_crossover(instance, table(instance.plan_of(first)), table(instance.plan_of(second)), seed)
    assert instance.routes_of(child[0]) in children


@given(seeds)
def test_or_opt_moves_up_to_three_tasks_in_a_row_to_a_route_with_room(seed):
    instance = random_instance(seed)
    plans = fill_in_turn(instance, table(random_tour(instance, random.Random(seed))))
    before = instance.routes_of(plans[0])
    or_opt(instance, plans, np.array([0]), seed)
    after = instance.routes_of(plans[0])
    outcomes = [before]
    for source, start, size, target in product(range(len(before)), range(9), (1, 2, 3), range(len(before) + 1)):
        for gap, turn in product(range(9), (False, True)):
            routes, string = [*map(list, before), []], before[source][start : start + size]
            del routes[source][start : start + size]
            routes[target][gap:gap] = twins.turned(instance, string) if turn else string
            outcomes += [list(filter(None, routes))] * (source != target)
    assert after in outcomes and all(twins.fits(instance, route) for route in after)


@given(seeds)
def test_filling_in_turn_starts_each_task_at_its_nearest_end_and_closes_a_route_only_when_it_must(seed):
    instance = random_instance(seed)
    tour, routes = random_tour(instance, random.Random(seed)), [[]]

    def nearest(mode):
        exit = instance.modes["exit"][routes[-1][-1] if routes[-1] else instance.first_type]
        return min(
            twins.modes_of(instance, mode), key=lambda each: instance.distances[exit, instance.modes["entry"][each]]
        )

    for mode in tour:
        if not twins.fits(instance, [*routes[-1], nearest(mode)]):
            routes.append([])
        routes[-1].append(nearest(mode))
    assert instance.routes_of(fill_in_turn(instance, table(tour))[0]) == routes


@given(seeds)
def test_similarity_is_jaccards_index_of_adjacent_tasks(seed):
    rng, instance = random.Random(seed), random_instance(seed)
    plans = [random_routes(instance, rng) for _ in range(2)]
    one, other = (
        {
            frozenset(twins.task_of(instance, mode) for mode in pair)
            for route in routes
            for pair in pairwise([instance.first_type, *route, instance.first_type])
        }
        for routes in plans
    )
    assert similarities(instance, *(table(instance.plan_of(p)) for p in plans)) == len(one & other) / len(one | other)


@given(seeds)
def test_the_dominance_search_moves_if_a_swap_would_dominate_and_only_to_a_dominating_plan(seed):
    instance = random_instance(seed)
    routes = random_routes(instance, random.Random(seed))
    plans = table(instance.plan_of(routes))
    search = DominanceSearch(instance, Neighbours(instance, 99), ints([Measure.COST, Measure.BALANCE]), seed)
    search.improve(plans, np.array([0]))
    after, start = instance.routes_of(plans[0]), twins.values(instance, routes)[::2]
    assert twins.serves_each_task_once(instance, after)
    if after != routes:
        assert twins.dominates(twins.values(instance, after)[::2], start)
    elif instance.first_type == instance.n_visits:  # with a choice of directions it tries only the cheaper
        for one, other in product(range(instance.n_visits), repeat=2):
            swapped = [[{one: other, other: one}.get(mode, mode) for mode in route] for route in routes]
            same_route = any(one in route and other in route for route in routes)
            assert same_route or not twins.dominates(twins.values(instance, swapped)[::2], start)
