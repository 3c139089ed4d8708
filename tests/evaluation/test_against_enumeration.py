"""The scorer, and the proofs that there is no plan, against every route of small problems with all features."""

import random
from dataclasses import replace
from functools import cache

import pytest
from enumeration import best_plans, is_plain, routes_by_type
from rich_samples import FEATURES, rich_problem

from routingmo import Front, InfeasibleError, Plan, Rest, assess, check
from routingmo.compile.feasibility import usable_ways
from routingmo.distances import roads_of
from routingmo.distances.site_shortcuts import through_sites
from routingmo.evaluation.scoring import Scorer
from routingmo.model.plan import tasks_of

CASES = [*((seed, (feature,)) for seed, feature in enumerate(FEATURES)), *((seed, None) for seed in range(20, 50))]
cases = pytest.mark.parametrize(("seed", "features"), CASES)


@cache
def enumerated(seed, features):
    problem = rich_problem(seed, features)
    found = routes_by_type(problem)
    return problem, found, best_plans(problem, found)


def times(route):
    return [route.leaves_at, *(event.at for event in (*route.stops, *route.breaks))]


@cases
def test_optimal_plans_have_no_fault_and_the_enumerated_values_and_times(seed, features):
    problem, _, optima = enumerated(seed, features)
    for objective, (value, routes) in optima.items():
        (plan,) = Scorer(problem).score([routes], [objective])
        assert plan.values[objective] == pytest.approx(value)
        assert check(problem, Front((objective,), (plan,))) == []
        for route, scored in zip(routes, plan.routes, strict=True):
            assert (scored.cost, scored.duration) == pytest.approx((route.cost, route.duration))
            assert not problem.has_clock or times(scored) == pytest.approx(times(route))


def shuffled(rng, problem, route):
    """With its tasks in another order, and any vehicle and breaks."""
    vehicle, served = rng.choice(problem.types), [stop for stop in route.stops if stop.task]
    rng.shuffle(served)
    stops = tuple(served.pop() if stop.task else stop for stop in route.stops)
    places = sorted(rng.choices(range(len(stops) + 1), k=rng.randint(0, len(vehicle.breaks))))
    breaks = tuple(map(Rest, places, (each.length for each in vehicle.breaks)))
    return replace(route, stops=stops, breaks=breaks, vehicle=vehicle.name, depot=vehicle.depot)


@cases
def test_a_route_has_no_fault_exactly_if_the_enumeration_has_it(seed, features):
    problem, found, _ = enumerated(seed, features)
    if is_plain(problem) or problem.calendar.days > 1:
        problem = problem.replace(tasks=[replace(task, schedule=None, priority=2) for task in problem.tasks])
        found = routes_by_type(problem)
    feasible = {(r.vehicle, r.depot, r.stops, r.breaks): r for each in found for _, r, _ in each}
    rng, scorer = random.Random(seed), Scorer(problem)
    for route in rng.choices(list(feasible.values()), k=30) if feasible else ():
        (scored,) = scorer.score([[shuffled(rng, problem, route)]])[0].routes
        twin = feasible.get((scored.vehicle, scored.depot, scored.stops, scored.breaks))
        assert bool(twin) != any(scorer.route_faults(scored))
        assert not twin or (scored.cost, scored.duration) == pytest.approx((twin.cost, twin.duration))


@cases
def test_no_proof_or_bound_rules_out_what_can_be_done(seed, features):
    problem, found, optima = enumerated(seed, features)
    try:
        usable = usable_ways(problem, through_sites(problem, roads_of(problem)))
    except InfeasibleError:
        assert not optima
        return
    assert {*usable.modes.task - 1} == {*usable.services.task} == {*range(len(problem.tasks))}
    if optima:
        assert usable.least_makespan <= optima["makespan"][0] + 1e-9 and usable.least_fleet <= optima["vehicles"][0]
        for route in (route for _, routes in optima.values() for route in routes):
            assert all(usable.allowed[problem.type_of(route), task - 1] for task in tasks_of(route))
            assert {stop for stop in route.stops if stop.task} <= {*usable.modes.stops}
    if problem.calendar.days == 1:
        assert all(usable.allowed[t, n - 1] for t, each in enumerate(found) for served, *_ in each for n, *_ in served)


@cases
def test_an_optimal_plan_without_its_breaks_gets_them_back(seed, features):
    problem, _, optima = enumerated(seed, features)
    for value, routes in [optima["makespan"]] if optima else ():
        given = assess(problem, Plan(tuple(replace(route, breaks=()) for route in routes), {}))
        assert not given.faults and given.plan.values["makespan"] == pytest.approx(value)
