import random

import numpy as np
import pytest
import twins
from hypothesis import given, strategies
from samples import random_problem, seeds, with_facilities

import routingmo
from routingmo import InputError
from routingmo.kernels import PatrolKernels, RouteKernels, crowding_distances, pareto_ranks

LINE = routingmo.from_table([[0, 1, 2, 5], [1, 0, 1, 4], [2, 1, 0, 3], [5, 4, 3, 0]], 1, capacity=2)


def test_split_and_evaluation_of_a_case_worked_by_hand():
    kernels = RouteKernels(LINE)
    assert kernels.split([[1, 2, 3]]).tolist() == [[1, 0, 2, 3, 0, 0]]
    assert kernels.evaluate([[1, 0, 2, 3, 0, 0], [0, 1, 2, 3, 0, 0]]).tolist() == [[12, 10, 8, 2, 0], [10, 10, 0, 1, 1]]
    assert (kernels.route_values([2, 3]), kernels.route_values([])) == ((10, 10, 2), (0, 0, 0))


@given(seeds)
def test_values_are_those_of_the_users_own_numbers(seed):
    problem = with_facilities(random_problem(seed), seed)
    kernels = RouteKernels(problem := random_problem(seed) if len(problem.bases) > 1 else problem)
    plans = kernels.split([random.Random(seed).sample(range(1, kernels.n_tasks + 1), kernels.n_tasks)])
    (*values, violation), front = kernels.evaluate(plans)[0], kernels.front(plans, "cost,makespan,balance,vehicles")
    assert front.values.tolist() == ([] if violation else [pytest.approx(values)])


@pytest.mark.parametrize("tours", [[[1, 2, 2]], [[0, 1, 2]], [[1, 2, 2**32 + 3]], [[1, 2]], [1, 2, 3], [[1.0, 2, 3]]])
def test_what_is_no_tour_is_refused(tours):
    with pytest.raises(InputError):
        RouteKernels(LINE).split(tours)


@pytest.mark.parametrize("plan", [[1, 0, 2, 0, 0, 0], [1, 0, 2, 0, 3, 1], [1, 2, 3, -1, 0, 0]])
def test_what_is_no_plan_is_refused(plan):
    with pytest.raises(InputError):
        RouteKernels(LINE).evaluate([plan])


def test_a_patrol_is_evaluated_as_check_would():
    patrol = routingmo.read(routingmo.sample("patrol.txt"))
    kernels, front = PatrolKernels(patrol), routingmo.solve(patrol, iterations=300, threads=1)
    plans = np.full((len(front), kernels.vehicles, kernels.route_width), -1)
    for rows, plan in zip(plans, front, strict=True):
        for row, route in zip(rows, plan.routes, strict=True):
            row[: len(route.nodes)] = list(map(kernels.nodes.index, route.nodes))
    plans = plans.reshape(len(front), -1)
    assert kernels.evaluate(plans) == pytest.approx(front.values) and kernels.front(plans).plans == front.plans
    plans[0, 1] = 10**6
    with pytest.raises(InputError, match="route 1"):
        kernels.evaluate(plans)


@given(seeds, strategies.integers(1, 4), strategies.integers(1, 40))
def test_integer_points_with_duplicates_and_constant_columns_are_ranked_and_spaced(seed, columns, count):
    rng = np.random.default_rng(seed)
    points = rng.integers(rng.integers(1, 6, columns), size=(count, columns))
    assert pareto_ranks(points).tolist() == (ranks := twins.ranks(points.tolist()))
    assert crowding_distances(points).tolist() == pytest.approx(twins.crowding(points.tolist(), ranks))


@pytest.mark.parametrize("values", [[[1, np.nan]], [1, 2], [[]], [["a"]]])
def test_what_are_no_points_is_refused(values):
    with pytest.raises(InputError):
        pareto_ranks(values)
