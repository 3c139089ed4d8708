"""Annealing in parts, forced on small problems with parts of a few tasks."""

import random
from contextlib import contextmanager
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings, strategies
from samples import island_for, random_problem, random_week, seeds, with_facilities

import routingmo
from routingmo._kernels.core.instance import UNLIMITED
from routingmo._kernels.route.objectives import evaluate
from routingmo.algorithms.anneal.parts import search
from routingmo.algorithms.anneal.parts.areas import SharedPlan
from routingmo.algorithms.anneal.parts.part import Part, row_of
from routingmo.algorithms.construction.first_plan import first_plan

draws = strategies.sampled_from([random_problem, random_week])


@contextmanager
def in_parts(size):
    with mock.patch.multiple(search, LEAST_VISITS=0, PART_SIZE=size):
        yield


def shuffled(instance, plan, rng):
    """The same routes, each with its visits in another order and in other modes."""
    routes = instance.routes_of(plan)
    for route in routes:
        places = [place for place, mode in enumerate(route) if mode < instance.first_site]
        visits = instance.visits_of(rng.sample([route[place] for place in places], len(places)))
        for place, visit in zip(places, visits, strict=True):
            route[place] = int(visit["first_mode"]) + rng.randrange(visit["n_modes"])
    return instance.plan_of(routes, instance.types_of(plan))


@settings(max_examples=120)
@given(seeds, draws)
def test_any_plan_of_a_part_has_the_values_of_the_routes_that_it_stands_for(seed, draw):
    island, rng = island_for(with_facilities(draw(seed, 14), seed)), random.Random(seed)
    whole, plan = island.instance, first_plan(island).plan
    shared = SharedPlan(whole, island.compiled.neighbours.table, plan, UNLIMITED, whole.fleet)
    (area,) = shared.areas(1, rng.randint(1, 5), island.rng)
    part = Part(whole, area.stops, area.tasks, area.counts, area.fleet, UNLIMITED)
    assert part.stops_of(part.plan).tolist() == area.stops.tolist()
    changed = shuffled(part.instance, part.plan, rng)
    stops = part.stops_of(changed)
    assert sorted(whole.modes["visit"][stops]) == sorted(whole.modes["visit"][area.stops])
    (inner, _), (outer, _) = (
        evaluate(instance, row[np.newaxis], island.measures)
        for instance, row in ((part.instance, changed), (whole, row_of(whole, stops)))
    )
    no_road = 2**27  # both count such drives as far, if not as equally far
    assert np.minimum(inner, no_road).tolist() == np.minimum(outer, no_road).tolist()


def test_areas_that_are_handed_out_together_share_no_route():
    island = island_for(routingmo.generate_streets(size=150, vehicles=12).replace(vehicles=None))
    plan = first_plan(island).plan
    shared = SharedPlan(island.instance, island.compiled.neighbours.table, plan, UNLIMITED, island.instance.fleet)
    for _ in range(10):
        routes = [key for area in shared.areas(3, 6, island.rng) for key in area.routes]
        assert len(routes) == len(set(routes)) > 1


@settings(max_examples=80)
@given(seeds, draws, strategies.sampled_from(["cost", "cost,makespan", "vehicles,cost"]), strategies.integers(1, 3))
def test_its_plans_pass_the_check_and_a_seeded_run_repeats(seed, draw, objectives, threads):
    problem = with_facilities(draw(seed, 12), seed)
    with in_parts(4):
        first, second = (routingmo.solve(problem, objectives, iterations=300, threads=threads) for _ in range(2))
    assert routingmo.check(problem, first) == []
    assert first.plans == second.plans


def test_it_comes_close_to_the_search_of_the_whole():
    town = routingmo.generate_streets(size=120, turns=True).replace(vehicles=None)
    whole = routingmo.solve(town, "cost", iterations=20_000, threads=1).values[0, 0]
    with in_parts(50):
        assert routingmo.solve(town, "cost", iterations=20_000, threads=2).values[0, 0] < 1.04 * whole


@pytest.mark.parametrize("vehicles", [None, 6])
def test_a_front_reaches_from_one_route_to_short_ones(vehicles):
    town = routingmo.generate_streets(size=120).replace(vehicles=vehicles, capacity=None)
    with in_parts(50):
        front = routingmo.solve(town, iterations=10_000, threads=2)
    assert len(front) >= 3 and front.values[-1, 1] < 0.25 * front.values[0, 0]


def test_vehicles_that_are_not_needed_go():
    line = routingmo.DistanceTable([[abs(a - b) for b in range(-20, 21)] for a in range(-20, 21)], range(-20, 21))
    with in_parts(30):
        front = routingmo.solve(
            routingmo.from_table(line, 1),
            "vehicles,cost",
            iterations=5000,
            threads=1,
            start=[list(range(1, 21)), list(range(21, 41))],
        )
    assert front.values.tolist() == [[1, 80]]


def test_kept_vehicles_keep_their_tasks():
    town = routingmo.generate_streets(size=60)
    start = routingmo.solve(town, "cost", iterations=0, threads=1).plans[0]
    with in_parts(20):
        (plan,) = routingmo.solve(town, "cost", iterations=3000, threads=2, start=start, keep_vehicles=True)
    before, after = (
        sorted(sorted(stop.task for stop in route.stops) for route in each.routes) for each in (start, plan)
    )
    assert before == after and plan.values["cost"] < start.values["cost"]
