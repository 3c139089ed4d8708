import math
import random

import numpy as np
import pytest
import twins
from hypothesis import given
from samples import seeds

from routingmo._kernels.core.instance import FAR
from routingmo._kernels.graph.bucket_search import BucketGraph
from routingmo._kernels.graph.paths import Graph
from routingmo.model.arrays import ints


def random_graph(seed):
    rng = random.Random(seed)
    size = rng.randint(1, 12)
    arcs = [(rng.randrange(size), rng.randrange(size), rng.randint(0, 12) / 4) for _ in range(rng.randint(0, 30))]
    tails, heads, costs = ([arc[column] for arc in arcs] for column in range(3))
    return Graph(size, ints(tails), ints(heads), np.array(costs, dtype=float)), arcs


@given(seeds)
def test_dijkstra_and_floyd_warshall_agree_with_bellman_ford(seed):
    graph, arcs = random_graph(seed)
    expected, everywhere = twins.shortest_distances(graph.size, arcs), ints(range(graph.size))
    assert graph.dijkstra(everywhere, everywhere).tolist() == expected
    assert graph.floyd_warshall().tolist() == expected


@given(seeds)
def test_paused_searches_and_paths_give_the_shortest_distance(seed):
    graph, arcs = random_graph(seed)
    expected = twins.shortest_distances(graph.size, arcs)
    sources, targets = np.indices((graph.size, graph.size), dtype=np.int32).reshape(2, -1)
    assert graph.pairwise(sources, targets).tolist() == np.ravel(expected).tolist()
    for source, target, path in zip(sources, targets, graph.paths(sources, targets), strict=True):
        assert (math.inf if path is None else sum(arcs[arc][2] for arc in path)) == expected[source][target]
        if path:
            assert [source, *(arcs[arc][1] for arc in path)] == [*(arcs[arc][0] for arc in path), target]


def large_graph(seed, costs):
    """Large enough for a search to be met from its target, with vertices that nothing leads to."""
    rng, size = np.random.default_rng(seed), 4000
    tails, heads = rng.integers(size, size=(2, 2 * size), dtype=np.int32)
    return size, tails, heads, rng.choice(costs, 2 * size), rng.integers(size, size=(2, 60), dtype=np.int32)


@pytest.mark.parametrize("seed", range(3))
def test_a_search_from_both_ends_gives_the_shortest_distance(seed):
    size, tails, heads, costs, (sources, targets) = large_graph(seed, [0, 0.25, 1, 2, 7])
    sources[:20], sources[20:24] = sources[0], sources[20]
    graph = Graph(size, tails, heads, costs)
    expected = graph.dijkstra(sources, targets).diagonal()
    assert np.isinf(expected).any() and np.isfinite(expected).any()
    assert np.array_equal(graph.pairwise(sources, targets, Graph(size, heads, tails, costs)), expected)


@pytest.mark.parametrize("costs", [[0], [0, 1, 2], [30, 70, 100, 900], [1, 1, 2, 10**6], [5, 9, FAR - 1]])
def test_buckets_give_the_shortest_distances_whatever_the_spread_of_costs(costs):
    size, tails, heads, costs, (sources, _) = large_graph(1, costs)
    true = Graph(size, tails, heads, costs.astype(float)).dijkstra(sources, ints(range(size // 2)))
    expected = np.where(np.isinf(true), FAR, np.minimum(true, FAR - 1))
    graph = BucketGraph(size, size // 2, tails, heads, costs.astype(np.int32))
    found, drives = graph.nearest(sources, 20)
    rows, columns = np.nonzero(found >= 0)
    assert len(rows) and (drives[rows, columns] >= expected[rows, found[rows, columns]]).all()
    assert np.array_equal(graph.table(sources), expected)
