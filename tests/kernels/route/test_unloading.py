import math
import random
from itertools import groupby, product

import twins
from hypothesis import given, settings
from samples import random_problem, random_routes, seeds, table

from routingmo._kernels.route.moves import try_move
from routingmo._kernels.route.objectives import Measure, evaluate
from routingmo._kernels.route.unloading import Unloader
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import ints


def with_sites(seed, most_tasks):
    """The depot is among the sites, so the problem keeps a plan."""
    problem, rng = random_problem(seed, most_tasks, limits=False), random.Random(seed)
    sites = [problem.depot, *rng.sample(problem.network.nodes, rng.randint(0, 2))]
    capacity = min(problem.capacity, 9)
    return CompiledProblem(
        problem.replace(unload_sites=sites, unload_time=rng.choice([0, 1]), capacity=capacity)
    ).instance


def cheapest_trips(instance, tour):
    """Every way to put a site, or none, between each two tasks."""
    best, sites = math.inf, range(instance.first_site, instance.first_type)
    for between in product([None, *sites], repeat=len(tour) - 1):
        route, trips = tour[:1], [tour[:1]]
        for site, mode in zip(between, tour[1:], strict=True):
            route += [mode] if site is None else [site, mode]
            trips += [] if site is None else [[]]
            trips[-1].append(mode)
        if all(twins.load(instance, trip) <= int(instance.types["capacity"][0]) for trip in trips):
            best = min(best, twins.cost(instance, route))
    return best


def overload(instance, route):
    trips = [list(trip) for is_site, trip in groupby(route, lambda mode: mode >= instance.first_site) if not is_site]
    return sum(max(twins.load(instance, trip) - int(instance.types["capacity"][0]), 0) for trip in trips)


@settings(max_examples=150)
@given(seeds)
def test_concatenated_segments_give_the_overload_of_every_trip(seed):
    instance, rng = with_sites(seed, 14), random.Random(seed)
    routes = [
        [stop for mode in route for stop in [instance.first_site] * (rng.random() < 0.3) + [mode]]
        for route in random_routes(instance, rng)
    ]
    routes = [route[route[0] == instance.first_site :] for route in routes]
    for _ in range(10):
        one, other = (
            (r, *sorted(rng.randint(0, len(routes[r])) for _ in "ab")) for r in rng.choices(range(len(routes)), k=2)
        )
        if outcome := try_move(instance, instance.plan_of(routes), one, other):
            untouched = [route for index, route in enumerate(routes) if index not in (one[0], other[0])]
            before, after = (
                sum(overload(instance, r) for r in plan) for plan in (untouched, instance.routes_of(outcome[3]))
            )
            assert outcome[2] == after - before


@given(seeds)
def test_unloadings_are_placed_at_the_least_cost(seed):
    instance, rng = with_sites(seed, 6), random.Random(seed)
    tour = [
        int(first) + rng.randrange(count)
        for first, count in instance.visits[["first_mode", "n_modes"]][: instance.n_visits]
    ]
    rng.shuffle(tour)
    Unloader(instance).optimise(plans := table(instance.plan_of([tour])))
    (route,) = instance.routes_of(plans[0])
    assert [mode for mode in route if mode < instance.first_site] == tour
    assert evaluate(instance, plans, ints([Measure.COST]))[0][0, 0] == cheapest_trips(instance, tour)
