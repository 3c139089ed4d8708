import random

import twins
from hypothesis import given, settings
from samples import random_instance, random_problem, random_routes, random_tour, seeds, table

from routingmo._kernels.construction.split import Splitter
from routingmo._kernels.core.instance import FAR
from routingmo._kernels.route.directions import Directions
from routingmo._kernels.route.objectives import evaluate
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import ints


@settings(max_examples=200)
@given(seeds)
def test_split_is_the_cheapest_cut_within_the_fleet_or_else_the_cheapest_of_all(seed):
    rng, problem = random.Random(seed), random_problem(seed)
    problem = problem.replace(vehicles=rng.choice([None, CompiledProblem(problem).least_fleet + rng.randint(0, 2)]))
    instance = CompiledProblem(problem).instance
    tour = random_tour(instance, rng)
    feasible = [routes for routes in twins.splits(tour) if all(twins.fits(instance, route) for route in routes)]
    allowed = [routes for routes in feasible if len(routes) <= instance.fleet] or feasible
    found = instance.routes_of(Splitter(instance).split(table(tour))[0])
    assert found in allowed
    assert twins.values(instance, found)[::3] == min(twins.values(instance, routes)[::3] for routes in allowed)


@given(seeds)
def test_directions_are_the_cheapest_for_the_order(seed):
    instance = random_instance(seed, most_tasks=6)
    routes = random_routes(instance, random.Random(seed))
    plans = table(instance.plan_of(routes))
    Directions(instance).optimise(plans)
    for before, after in zip(routes, instance.routes_of(plans[0]), strict=True):
        assert [twins.task_of(instance, mode) for mode in after] == [twins.task_of(instance, mode) for mode in before]
        assert twins.cost(instance, after) == twins.cost(instance, twins.best_directions(instance, before))


@given(seeds)
def test_evaluation_gives_each_objective_then_the_cost_and_flags_broken_limits(seed):
    instance = random_instance(seed)
    routes = random_routes(instance, random.Random(seed))
    (score,), (violation,) = evaluate(instance, table(instance.plan_of(routes)), ints(range(4)))
    expected = twins.values(instance, routes)
    assert score.tolist() == [*expected, expected[0]]
    assert (violation == 0) == all(twins.fits(instance, r) and twins.cost(instance, r) < FAR for r in routes)
