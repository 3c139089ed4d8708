"""Many shortest-path searches of one graph, in the search's whole units."""

from __future__ import annotations

import math

import numpy as np

from routingmo._kernels.core.instance import FAR
from routingmo._kernels.graph.bucket_search import BucketGraph
from routingmo._kernels.graph.paths import Graph
from routingmo.model.arrays import Bools, Floats, Groups, Ints, ints


class Searches:
    """Searches for some distinct targets, on a graph that is cut down and numbered to suit them."""

    def __init__(self, size: int, tails: Ints, heads: Ints, costs: Ints, targets: Ints) -> None:
        is_other = np.ones(size, dtype=bool)
        is_other[targets] = False
        tails, heads, costs = _bypassed(is_other, tails, heads, costs)
        self._number = np.empty(size, dtype=np.int32)
        self._number[np.append(targets, np.flatnonzero(is_other))] = np.arange(size)
        self._graph = BucketGraph(size, len(targets), self._number[tails], self._number[heads], costs)

    def table(self, sources: Ints) -> Ints:
        return self._graph.table(self._number[sources])

    def nearest(self, sources: Ints, count: float) -> tuple[Ints, Ints]:
        return self._graph.nearest(self._number[sources], math.ceil(count))


def lie_between(size: int, tails: Ints, heads: Ints, costs: Ints, sources: Ints, targets: Ints) -> Bools:
    """The vertices that a shortest path from a source to a target may pass, as few do where only a district is served.

    No such path is longer than the way through any one vertex, the centre.
    """
    centre, lengths = int(targets[len(targets) // 2]), costs.astype(np.float64)
    detours = _lead(size, tails, heads, lengths, sources, centre) + _lead(size, heads, tails, lengths, targets, centre)
    return ~(detours > 0)  # nothing is known where the centre is out of reach


def _lead(size: int, tails: Ints, heads: Ints, costs: Floats, sources: Ints, centre: int) -> Floats:
    """For each vertex, the least over the sources of the distance to it less that to the centre."""
    to_centre = Graph(size, heads, tails, costs).dijkstra(ints([centre]), sources)[0]
    if (farthest := to_centre.max()) == math.inf:
        return np.full(size, np.nan)
    from_root = np.append(tails, ints([size] * len(sources))), np.append(heads, sources)
    graph = Graph(size + 1, *from_root, np.append(costs, farthest - to_centre))
    return np.asarray(graph.dijkstra(ints([size]), np.arange(size, dtype=np.int32))[0] - farthest)


def _bypassed(may_go: Bools, tails: Ints, heads: Ints, costs: Ints) -> tuple[Ints, Ints, Ints]:
    """The arcs, led past vertices with one way in, as half of a turn graph's are. Those can still be sources."""
    goes = may_go & (np.bincount(heads, minlength=len(may_go)) == 1)
    goes[heads[goes[tails]]] = False
    is_kept, into = ~goes[heads], np.flatnonzero(goes[heads])
    owners, onward = Groups(tails, len(goes)).join(heads[into])
    return (
        np.append(tails[is_kept], tails[into[owners]]),
        np.append(heads[is_kept], heads[onward]),
        np.append(costs[is_kept], np.minimum(costs[into[owners]] + costs[onward], FAR - 1)),
    )
