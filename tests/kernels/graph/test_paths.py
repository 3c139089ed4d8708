import math
import random

import numpy as np
import twins
from hypothesis import given
from samples import seeds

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
