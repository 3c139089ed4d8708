"""The default search against full enumeration, over all mixes of features. Each new feature joins rich_problem()."""

import math

import pytest
from enumeration import best_plans, routes_by_type
from hypothesis import given, settings, strategies
from proving import require_below
from rich_samples import FEATURES, rich_problem
from samples import mixed_problem, seeds

import routingmo
from routingmo import Depot, Link, Network, Plan, Problem, Task, Turn
from routingmo.evaluation.scoring import Scorer
from routingmo.model.plan import tasks_of

objectives = strategies.sampled_from(["cost", "makespan", "vehicles", "compactness"])


def best(problem, objective, iterations=30_000, **settings):
    front = routingmo.solve(problem, objective, iterations=iterations, threads=1, **settings)
    assert routingmo.check(problem, front) == []
    return front.plans[0]


@settings(max_examples=80)
@given(seeds, objectives)
def test_the_search_finds_the_optimum_and_no_plan_only_where_there_is_none(seed, objective):
    problem = mixed_problem(seed, 3, 5)
    if optima := best_plans(problem):
        assert best(problem, objective).values[objective] == pytest.approx(optima[objective][0])
    else:
        with pytest.raises(routingmo.InfeasibleError):
            best(problem, objective, 1000)


@settings(max_examples=80)
@given(seeds)
def test_an_optimal_start_is_scored_right_never_lost_and_below_no_bound(seed):
    problem = mixed_problem(seed, 3, 5)
    require_below(problem, optima := best_plans(problem))
    for objective, (value, routes) in optima.items():
        (scored,) = Scorer(problem).score([routes], ["compactness"])
        assert not list(Scorer(problem).faults(scored))
        assert scored.values[objective] == pytest.approx(value)
        assert best(problem, objective, 0, start=Plan(routes, {})).values[objective] == pytest.approx(value)


def without_dawdling(problem, found):
    """For each order of tasks, the directions and unloadings that are done soonest after leaving.

    Slower ones make a route leave earlier for the same window, which can lower latency. The search does not seek that.
    """

    def since_leaving(each):
        weight = sum(problem.tasks[number - 1].priority for number, _, _ in each.served)
        return each.delay - weight * each.route.leaves_at, each.route.duration

    def order(each):
        return each.served, tuple(tasks_of(each.route))

    return list({order(each): each for each in sorted(found, key=since_leaving, reverse=True)}.values())


RICH_CASES = [*((seed, [feature]) for seed, feature in enumerate(FEATURES)), *((seed, None) for seed in range(20, 50))]


@pytest.mark.parametrize(("seed", "features"), RICH_CASES)
def test_with_fleets_and_the_clock_the_search_finds_the_optimum_and_keeps_an_optimal_start(seed, features):
    problem = rich_problem(seed, features)
    found = routes_by_type(problem)
    if not (optima := best_plans(problem, found)):
        with pytest.raises(routingmo.InfeasibleError):
            best(problem, "cost", 1000)
    require_below(problem, optima)
    for objective, (least, routes) in optima.items():
        most = least
        if objective == "latency" and problem.has_clock:
            most, routes = best_plans(problem, [without_dawdling(problem, each) for each in found])[objective]
        for plan in (best(problem, objective, 5000), best(problem, objective, 0, start=Plan(routes, {}))):
            assert least - 1e-6 <= plan.values[objective] <= most + 1e-6, objective


def test_a_street_that_can_be_reached_only_by_unloading_is_served():
    links = [Link(0, 1, 3), Link(1, 2, 4)]
    problem = Problem(Network(links, [Turn(0, 1, 1), Turn(1, 1, 0)]), [Task(link=1)], depot=0, unload_sites=[1])
    plan = best(problem.replace(unload_time=5), "cost", 100)
    assert plan.values["cost"] == 3 + 5 + 4 + 4 + 5 + 3
    assert [stop.task for stop in plan.routes[0].stops] == [0, 1, 0]


def test_a_task_may_fit_a_shift_only_because_serving_the_way_there_is_quicker_than_driving_it():
    links = [Link(0, 1, 50, two_way=False), Link(1, 0, 1, two_way=False)]
    problem = Problem(Network(links), [Task(link=0, service_cost=2), Task(link=1)], depot=0, shift=3)
    assert best(problem, "cost", 100).values["cost"] == 3


def test_two_routes_exchange_their_depots():
    places = [0, 1, 9, 10]
    table = routingmo.DistanceTable([[abs(a - b) for b in places] for a in places], places)
    problem = routingmo.from_table(table, 1, capacity=1, depots=[Depot(0, 1), Depot(10, 1)])
    crossed = [
        routingmo.Route((routingmo.Stop(task, node, node),), depot=depot)
        for task, node, depot in [(1, 1, 10), (2, 9, 0)]
    ]
    assert best(problem, "cost", 500, start=Plan(tuple(crossed), {})).values["cost"] == 4


@pytest.mark.parametrize("algorithm", ["anneal", "nsga2", "best-insertion", "periodic-ga"])
def test_every_construction_places_a_task_that_fits_a_shift_only_beside_another(algorithm):
    ring = [[0, 1, math.inf], [math.inf, 0, 1], [1, math.inf, 0]]
    plan = best(routingmo.from_table(ring, shift=3), "cost", 50, algorithm=algorithm)
    assert plan.values["cost"] == 3
