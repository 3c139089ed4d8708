"""The table for cities, forced on small problems with only a few near entries."""

from contextlib import contextmanager
from itertools import product
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings, strategies
from samples import random_problem, random_week, seeds, with_facilities

import routingmo
from routingmo._kernels.construction.split import Splitter
from routingmo._kernels.core.near_table import NearTable
from routingmo._kernels.graph.paths import Graph
from routingmo._kernels.route.objectives import Measure, evaluate
from routingmo.algorithms import ALGORITHMS
from routingmo.compile import distances, near_table
from routingmo.compile.compiled import CompiledProblem
from routingmo.compile.searches import lie_between
from routingmo.model.arrays import ints


@contextmanager
def as_a_city(near):
    """Each exit keeps this many entries, and a few relays."""
    sizes = {"NEAR_SHARE": near / 384, "RELAY_SHARE": 2 / 384, "ENTRIES_TO_A_RELAY": 3, "HUBS_SEEN": 1}
    sizes["MOST_BUCKETS"] = 48  # of 8 slots
    with mock.patch.object(distances, "MOST_IN_A_FULL_TABLE", 0), mock.patch.multiple(near_table, **sizes):
        yield


@given(seeds)
def test_a_full_table_from_buckets_is_the_same(seed):
    plain = CompiledProblem(problem := with_facilities(random_problem(seed, 14), seed))
    with mock.patch.object(distances, "LEAST_PLACES_FOR_BUCKETS", 0):
        assert np.array_equal(CompiledProblem(problem).instance.distances, plain.instance.distances)


@given(seeds)
def test_no_distance_needs_a_vertex_that_is_not_between_its_ends(seed):
    random = np.random.default_rng(seed)
    tails, heads, costs = (random.integers(most, size=150, dtype=np.int32) for most in (40, 40, 9))
    sources, targets = random.integers(40, size=(2, 3), dtype=np.int32)
    is_needed = lie_between(40, tails, heads, costs, sources, targets)
    whole, part = (
        Graph(40, tails[kept], heads[kept], costs[kept].astype(float)).dijkstra(sources, targets)
        for kept in (..., is_needed[tails] & is_needed[heads])
    )
    assert np.array_equal(whole, part)


@given(seeds, strategies.sampled_from([1, 3, 384]))
def test_no_drive_is_understated_and_those_of_facilities_and_near_entries_are_exact(seed, near):
    full = CompiledProblem(problem := with_facilities(random_problem(seed, 14), seed))
    with as_a_city(near):
        city = CompiledProblem(problem)
    assert isinstance(city.instance.distances, NearTable)
    befores, afters = map(ints, zip(*product(range(len(full.modes)), repeat=2), strict=True))
    true, taken = full.instance.between(befores, afters), city.instance.between(befores, afters)
    of_facilities = np.maximum(befores, afters) >= full.instance.first_site
    is_empty_route = (befores == afters) & (befores >= full.instance.first_type)
    assert (taken >= true)[~is_empty_route].all() and (taken == true)[
        (of_facilities | (near == 384)) & ~is_empty_route
    ].all()
    if near == 384:
        assert np.array_equal(city.neighbours.table[:, 0], full.neighbours.table[:, 0])
    assert (np.sort(city.neighbours.table) == np.arange(len(problem.tasks))).all()


@settings(max_examples=80)
@given(
    seeds, strategies.sampled_from([random_problem, random_week]), strategies.sampled_from(["cost", "cost,makespan"])
)
def test_its_plans_pass_the_check(seed, draw, objectives):
    problem = with_facilities(draw(seed), seed)
    with as_a_city(3):
        front = routingmo.solve(problem, objectives, iterations=500, threads=1)
    assert routingmo.check(problem, front) == []


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_runs_on_it(algorithm):
    town = routingmo.generate_streets(size=30, turns=True).replace(vehicles=None)
    with as_a_city(12):
        front = routingmo.solve(town, "cost,balance", algorithm=algorithm, iterations=2, threads=1)
        assert routingmo.check(town, front) == []


def test_a_long_tour_is_cut_within_its_limits_and_a_fleet_with_no_room_to_spare():
    size = 3200
    street = routingmo.from_links(range(size), range(1, size + 1), 1, 1, depot=0, capacity=size // 4, vehicles=4)
    with as_a_city(8):
        compiled, front = CompiledProblem(street), routingmo.solve(street, "cost", iterations=0, threads=1)
    instance = compiled.instance
    in_order = ints(instance.visits["first_mode"][:size])[np.newaxis]
    (scores,), (violation,) = evaluate(instance, Splitter(instance).split(in_order), ints([Measure.COST]))
    assert (scores[0], violation) == (2 * (800 + 1600 + 2400 + 3200) * compiled.cost_unit.scale, 0)
    assert routingmo.check(street, front) == []
    assert len(front.plans[0].routes) == 4
