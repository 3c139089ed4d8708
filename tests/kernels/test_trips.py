import math
import random
from itertools import product

import twins
from hypothesis import assume, given
from samples import random_problem, seeds, table, with_yards

from routingmo._kernels.route.objectives import Measure, evaluate
from routingmo._kernels.route.unloading import Unloader
from routingmo.arrays import ints
from routingmo.search.compiled import CompiledProblem


def cheapest_trips(instance, tour):
    """Every way to put a site, or none, between each two tasks."""
    best, sites = math.inf, range(instance.first_site, instance.depot)
    for between in product([None, *sites], repeat=len(tour) - 1):
        route, trips = tour[:1], [tour[:1]]
        for site, mode in zip(between, tour[1:], strict=True):
            route += [mode] if site is None else [site, mode]
            trips += [] if site is None else [[]]
            trips[-1].append(mode)
        if all(twins.load(instance, trip) <= instance.capacity for trip in trips):
            best = min(best, twins.cost(instance, route))
    return best


@given(seeds)
def test_unloadings_are_placed_at_the_least_cost(seed):
    instance, rng = CompiledProblem(with_yards(random_problem(seed, 6), seed)).instance, random.Random(seed)
    assume(instance.first_site < instance.depot)
    tour = [int(first) + rng.randrange(count) for first, count in instance.visits[: instance.n_visits, 4:6]]
    rng.shuffle(tour)
    Unloader(instance).optimise(plans := table(instance.plan_of([tour])))
    (route,) = instance.routes_of(plans[0])
    assert [mode for mode in route if mode < instance.first_site] == tour
    assert evaluate(instance, plans, ints([Measure.COST]))[0][0, 0] == cheapest_trips(instance, tour)
