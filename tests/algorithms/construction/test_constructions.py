"""The constructions for large problems, tried on small ones."""

import math
import random
from unittest import mock

import numpy as np
import pytest
import twins
from hypothesis import given, settings
from samples import mixed_problem, random_problem, random_routes, random_tour, random_week, seeds, with_facilities

import routingmo
from routingmo._kernels.construction.balancing import Balancer
from routingmo._kernels.construction.patching import patch_cycles
from routingmo._kernels.construction.split import Splitter
from routingmo._kernels.core.control import Halt
from routingmo._kernels.route.objectives import Measure, evaluate
from routingmo.algorithms.construction import constructions, cutting
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import ints


def built(compiled, halt=None, effort=1):
    with mock.patch.object(constructions, "LARGE", 0), mock.patch.multiple(cutting, LARGE=0, LEAST_STOPS=0):
        return np.array(constructions.constructions(compiled, effort, halt or Halt()))


def scored(compiled, plans):
    """Makespan, vehicles and cost, and the violations."""
    return evaluate(compiled.instance, np.atleast_2d(plans), ints([Measure.MAKESPAN, Measure.VEHICLES]))


def served(instance, plan):
    return [[mode for mode in route if mode < instance.first_site] for route in instance.routes_of(plan)]


@pytest.fixture(scope="module")
def town():
    streets = routingmo.generate_streets(size=2500, turns=True)
    tasks = [routingmo.Task(link=link) for link in sorted({task.link for task in streets.tasks} - {None})]
    work = sum(streets.links[task.link].cost for task in tasks)
    return CompiledProblem(streets.replace(tasks=tasks, capacity=math.inf, vehicles=None, shift=work // 6))


@settings(max_examples=150)
@given(seeds)
def test_every_construction_keeps_the_limits_of_a_free_fleet(seed):
    compiled = CompiledProblem(random_week(seed) if seed % 3 == 0 else random_problem(seed, most_tasks=14))
    plans = built(compiled)
    assert all(twins.keeps_to_choices(compiled.instance, served(compiled.instance, plan)) for plan in plans)
    assert not scored(compiled, plans)[1].all()


@settings(max_examples=200)
@given(seeds)
def test_every_construction_serves_all_tasks_with_sites_depots_and_days_even_when_halted(seed):
    problem, halt = mixed_problem(seed) if seed % 2 else with_facilities(random_problem(seed), seed), Halt()
    try:
        compiled = CompiledProblem(problem)
    except routingmo.InfeasibleError:
        compiled = CompiledProblem(random_problem(seed))
    if seed % 3 == 0:
        halt.set()
    for plan in built(compiled, halt):
        routes = served(compiled.instance, plan)
        assert twins.keeps_to_choices(compiled.instance, routes)
        assert all(len({twins.day_of(compiled.instance, mode) for mode in route}) == 1 for route in routes)


@given(seeds)
def test_patching_makes_the_cheapest_exchange_between_two_cycles(seed):
    rng, compiled = random.Random(seed), CompiledProblem(random_problem(seed, limits=False))
    instance = compiled.instance
    modes = ints(random_tour(instance, rng))
    first, second = np.split(np.arange(len(modes), dtype=np.int32), [rng.randint(1, len(modes))])
    successors = np.concatenate([np.roll(first, -1), np.roll(second, -1)])
    exchanged = [
        np.where(successors == a, b, np.where(successors == b, a, successors)) for a in first for b in second
    ] or [successors]
    tour = patch_cycles(instance, compiled.neighbours, modes, successors, Halt())
    assert sorted(tour) == sorted(modes)
    least = min(instance.between(modes, modes[each]).sum() for each in exchanged)
    assert instance.between(tour, np.roll(tour, -1)).sum() == least


@settings(max_examples=150)
@given(seeds)
def test_the_balancer_knows_its_routes_after_every_kind_of_move(seed):
    rng, compiled = random.Random(seed), CompiledProblem(random_problem(seed, most_tasks=20))
    instance = compiled.instance
    plan = instance.plan_of(random_routes(instance, rng))
    balancer = Balancer(instance, compiled.neighbours, plan)
    for move in [balancer.cut, balancer.move_cuts, lambda halt: balancer.exchange_tails(20, halt)] * 2:
        balancer.set_weight(rng.choice([0, 10, 1e6]), 0.02)
        move(Halt())
        balancer.write(plan)
        routes = instance.routes_of(plan)
        assert twins.serves_each_task_once(instance, routes)
        assert (balancer.cost, balancer.n_routes) == (twins.values(instance, routes)[0], len(routes))
        assert balancer.is_feasible == all(twins.fits(instance, route) for route in routes)


def test_a_town_starts_far_cheaper_than_by_path_scanning_and_always_the_same(town):
    plans = np.array(constructions.constructions(town, 1, Halt()))
    with mock.patch.object(constructions, "LARGE", math.inf):
        scanned = np.array(constructions.constructions(town, 1, Halt()))
    scores, violations = scored(town, plans)
    assert not violations.any()
    assert scores[:, -1].min() < 0.95 * scored(town, scanned)[0][0, -1]
    assert np.array_equal(plans, constructions.constructions(town, 1, Halt()))


@pytest.mark.parametrize("share", [0.9, 0.5, 0.2])
def test_a_plan_is_cut_within_a_makespan_at_no_more_than_split_would_cost(town, share):
    plan = constructions.constructions(town, 1, Halt())[0]
    makespan = int(share * scored(town, plan)[0][0, 0])
    cut = cutting.cut_within(town, plan, makespan, Halt())
    split = Splitter(town.instance).split(town.instance.tours_of(plan[np.newaxis]), makespan)
    assert twins.serves_each_task_once(town.instance, town.instance.routes_of(cut))
    assert scored(town, cut)[0][0, 0] <= makespan
    assert scored(town, cut)[0][0, -1] <= scored(town, split)[0][0, -1]


def test_a_long_tour_is_split_within_the_least_fleet_although_more_routes_are_cheaper():
    """Stops lie at two places in turn, three at a time. Routes of three cost least, and those of four are fewest."""
    table = routingmo.DistanceTable([[0, 1, 1], [1, 0, 2], [1, 2, 0]])
    tasks = [routingmo.Task(node=1 + number // 3 % 2, demand=1) for number in range(3600)]
    instance = CompiledProblem(routingmo.Problem(table, tasks, depot=0, capacity=4, vehicles=900)).instance
    routes = instance.routes_of(Splitter(instance).split(ints(range(3600))[np.newaxis])[0])
    assert [len(route) for route in routes] == [4] * 900


def test_a_town_keeps_to_the_fleet_of_each_depot(town):
    problem = town.problem
    fleet = len(town.instance.routes_of(constructions.constructions(town, 1, Halt())[0]))
    depots = [routingmo.Depot(problem.depot, 1), routingmo.Depot(problem.links[0].tail, fleet)]
    compiled = CompiledProblem(problem.replace(depots=depots))
    assert not scored(compiled, constructions.constructions(compiled, 1, Halt())[0])[1].any()
