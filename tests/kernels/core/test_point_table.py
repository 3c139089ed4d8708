"""Distances that are computed when needed, forced on small problems and compared with the full table."""

import json
import tracemalloc
from contextlib import contextmanager
from itertools import product
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings, strategies
from samples import seeds

import routingmo
from routingmo import Calendar, Depot, DistanceTable, InfeasibleError, InputError, Problem, Schedule, Task
from routingmo._kernels.core.point_table import PointTable
from routingmo._kernels.graph.kd_tree import KdTree
from routingmo.algorithms import ALGORITHMS
from routingmo.compile.compiled import CompiledProblem
from routingmo.distances import roads_of, round_trips
from routingmo.model import network
from routingmo.model.arrays import ints
from routingmo.model.metric import Metric

METRICS = [
    Metric(),
    Metric(rounded=True),
    Metric(speed=36),
    Metric(geographic=True),
    Metric(geographic=True, speed=25),
]
metrics = strategies.sampled_from(METRICS)


@contextmanager
def computed():
    with mock.patch.object(network, "MOST_TABULATED_POINTS", 0), mock.patch.object(round_trips, "ALWAYS_BYPASSED", 0):
        yield


def random_stops(seed, metric, size=20):
    """On a coarse grid, so that points coincide and lengths tie, with any mix of depots, unloading and days."""
    random = np.random.default_rng(seed)
    points = random.integers(0, 15, (size, 2)) * random.choice([0.1, 1, 7.3])
    points = points * 1e-5 + [24.9, 60.2] if metric.geographic else points
    days = int(random.choice([1, 1, 3]))
    tasks = [
        Task(node=node, demand=random.integers(1, 5), schedule=Schedule(frequency=2) if days > 1 and node % 2 else None)
        for node in range(random.integers(3), size)
    ]
    return Problem(
        DistanceTable.from_points(dict(enumerate(points.tolist())), metric),
        tasks,
        depots=[Depot(node) for node in range(random.integers(1, 4))],
        capacity=random.choice([9, np.inf]),
        calendar=Calendar(days),
        open_routes=bool(random.integers(2)),
        unload_sites=random.choice(size, random.choice([0, 1, 4])).tolist(),
        unload_time=random.choice([0, 0, 0.1, 1, 5]),
    )


@given(seeds, metrics)
def test_every_drive_is_that_of_the_full_table(seed, metric):
    full = CompiledProblem(problem := random_stops(seed, metric))
    with computed(), mock.patch("routingmo.compile.compiled._cost_unit", return_value=full.cost_unit):
        lean = CompiledProblem(problem)
    assert isinstance(lean.instance.distances, PointTable)
    pairs = [ints(modes) for modes in zip(*product(range(len(full.modes)), repeat=2), strict=True)]
    assert np.array_equal(lean.instance.between(*pairs), full.instance.between(*pairs))


@pytest.mark.parametrize("metric", METRICS)
def test_the_unit_is_that_of_the_full_table(metric):
    full = CompiledProblem(problem := random_stops(1, metric, 60))
    with computed():
        assert CompiledProblem(problem).cost_unit == full.cost_unit


@settings(max_examples=60)
@given(seeds, metrics, strategies.sampled_from(["cost", "cost,makespan", "cost,compactness"]))
def test_its_plans_pass_the_check_on_the_full_table(seed, metric, objectives):
    problem = random_stops(seed, metric)
    with computed():
        front = routingmo.solve(problem, objectives, iterations=300, threads=1)
    assert routingmo.check(problem, front) == []


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_runs_on_it(algorithm):
    problem = routingmo.from_table(random_stops(0, METRICS[1]).network, 1, capacity=6)
    with computed():
        front = routingmo.solve(problem, "cost,balance", algorithm=algorithm, iterations=2, threads=1)
    assert routingmo.check(problem, front) == []


@given(seeds, metrics)
def test_no_task_is_refused_that_fits_a_shift_by_way_of_others(seed, metric):
    problem = random_stops(seed, metric, 60)
    shortest = np.add(*round_trips.round_trips(problem, roads_of(problem)))
    problem = problem.replace(shift=max(shortest))
    with computed():
        assert CompiledProblem(problem).least_fleet == 1 or problem.capacity < np.inf


def test_a_stop_that_fits_only_by_rounding_is_served_and_one_beyond_that_is_refused():
    diagonal = DistanceTable.euclidean({node: (node, node) for node in range(21)}, rounded=True)
    problem = routingmo.from_table(diagonal, open_routes=True)  # 20 legs of 1 reach what lies 28 away
    with computed():
        assert (
            routingmo.solve(problem.replace(shift=20), "cost", iterations=2000, threads=1).plans[0].values["cost"] == 20
        )
        with pytest.raises(InfeasibleError, match=r"\(node 20\) takes 28 on a route of its own"):
            routingmo.solve(problem.replace(shift=15), "cost")


@given(seeds, strategies.sampled_from([1, 2, 17, 33, 300]), strategies.sampled_from([1, 4, 1000]))
def test_the_tree_finds_the_nearest_points_even_if_they_coincide(seed, size, extent):
    points = np.random.default_rng(seed).integers(0, extent, (size, 3)).astype(np.float64)
    nearest, squares = KdTree(points).nearest(20, threads=2), ((points[:, np.newaxis] - points) ** 2).sum(axis=2)
    assert np.array_equal(np.take_along_axis(squares, nearest, axis=1), np.sort(squares)[:, :20])
    assert all(row[0] == point and len(set(row)) == len(row) for point, row in enumerate(nearest.tolist()))


@pytest.mark.parametrize("metric", METRICS)
def test_a_large_problem_is_saved_with_its_metric_and_equals_its_full_table(metric, tmp_path):
    problem = random_stops(2, metric)
    routingmo.write(problem, tmp_path / "small.json")
    with computed():
        routingmo.write(problem, tmp_path / "large.json")
        assert routingmo.read(tmp_path / "large.json") == routingmo.read(tmp_path / "small.json") == problem
    assert "distances" not in json.loads((tmp_path / "large.json").read_text())
    assert "metric" not in json.loads((tmp_path / "small.json").read_text())


@pytest.mark.parametrize("metric", [None, {"speed": 0}, {"speed": 1e-310}, {"rounded": 1}, {"taxicab": True}])
def test_a_bad_metric_is_refused_with_its_line(metric, tmp_path):
    parts = {"depot": 0, "tasks": [], "coordinates": [[0, 0, 0], [1, 3, 4]], "metric": metric}
    (path := tmp_path / "bad.json").write_text(json.dumps({"format": "routingmo problem", "version": 2, **parts}))
    with pytest.raises(InputError, match="line 1: the metric"):
        routingmo.read(path)


def test_many_stops_take_less_memory_than_their_square():
    points = np.random.default_rng(0).integers(0, 10_000, (size := 6000, 2)).tolist()
    tracemalloc.start()
    try:
        problem = routingmo.from_table(DistanceTable.euclidean(dict(enumerate(points))), 1, capacity=50)
        assert routingmo.check(problem, routingmo.solve(problem, "cost", iterations=0, threads=1)) == []
        assert tracemalloc.get_traced_memory()[1] < 2 * size**2
    finally:
        tracemalloc.stop()
