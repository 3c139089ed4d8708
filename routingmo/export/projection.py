"""A problem laid out flat for drawing. One without coordinates gets a sketch that keeps its distances."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from routingmo._kernels.graph.paths import Graph
from routingmo.export.figures import MOST_ARCS_DRAWN
from routingmo.export.journeys import Journeys
from routingmo.export.passages import Passage
from routingmo.maps.geometry import length, offsets
from routingmo.model.arrays import Floats, ints
from routingmo.model.atlas import Atlas
from routingmo.model.bins import Bin
from routingmo.model.network import DistanceTable, Point
from routingmo.model.problem import Problem
from routingmo.patrol.model import Patrol

Line = NDArray[np.complex128]  # x + iy
PIVOTS = 60  # nodes whose distances lay out a large sketch
MOST_NODES_REFINED = 700  # up to here, a sketch is fitted to all distances
REFINEMENTS = 120  # rounds of that fitting


class Projection:
    def __init__(self, journeys: Journeys) -> None:
        problem, self._atlas, self.is_sketch = journeys.problem, journeys.atlas, not journeys.has_points
        self.in_metres = bool(self._atlas and _is_drawn_in_metres(self._atlas)) and not self.is_sketch
        self._origin = next(iter(journeys.points.values()), (0.0, 0.0))
        if self.is_sketch:
            assert isinstance(problem, Problem)
            places = sketch(problem)
        else:
            places = self._flat([journeys.points[node] for node in journeys.nodes])
        self.places = dict(zip(journeys.nodes, places.tolist(), strict=True))
        self.links = self._links(problem)
        self.left_out = [(each.name, self._flat(each.shape)) for each in (self._atlas.left_out if self._atlas else ())]

    def line(self, passage: Passage) -> Line:
        step = passage.step
        if step.link is None:
            return np.array([self.places[step.start], self.places[step.end]])
        return self.links[step.link][:: -1 if passage.is_backward else 1]

    def stops(self, bins: Sequence[Bin]) -> Line:
        return self._flat([each.point for each in bins if each.point])

    def _flat(self, points: Sequence[Point]) -> Line:
        return offsets(self._origin, points, bool(self._atlas and self._atlas.geographic))

    def _links(self, problem: Problem | Patrol) -> list[Line]:
        if isinstance(problem, Patrol):
            ends = [] if problem.complete else list(problem.profits)[:MOST_ARCS_DRAWN]
        elif self._atlas and all(street.shape for street in self._atlas.streets):
            return [self._flat(street.shape) for street in self._atlas.streets]
        else:
            ends = [(link.tail, link.head) for link in problem.links]
        seen: Counter[object] = Counter()
        lines = []
        for tail, head in ends:  # parallel links bow to alternate sides
            count = seen[frozenset((tail, head))]
            seen[frozenset((tail, head))] += 1
            start, end = self.places[tail], self.places[head]
            bow = 0.12j * ((count + 1) // 2) * (-1) ** count * (end - start) * (1 if str(tail) < str(head) else -1)
            lines.append(np.array([start, *[(start + end) / 2 + bow] * bool(count), end]))
        return lines


def _is_drawn_in_metres(atlas: Atlas) -> bool:
    """Streets on a plane keep the coordinates of their file, which may be feet."""
    if atlas.geographic or not atlas.timed:
        return atlas.geographic
    return sum(length(street.shape, False) for street in atlas.streets) <= 2 * sum(
        each.metres for each in atlas.streets
    )


def sketch(problem: Problem) -> Line:
    """Classical scaling on the distances from a few nodes, which a small network refines by stress majorisation."""
    size = len(problem.network.nodes)
    pivots = np.arange(size) if size <= MOST_NODES_REFINED else np.linspace(0, size - 1, PIVOTS).astype(int)
    distances = _distances(problem, pivots)
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes = np.linalg.svd(centred, full_matrices=False)
    jitter = 1e-3 * np.exp(1j * np.arange(size))
    places = np.array([1, 1j])[: len(axes.S)] @ (np.sqrt(axes.S[:2, np.newaxis]) * axes.Vh[:2]) + jitter
    weights = (1 - np.eye(size)) / distances**2 if 1 < size <= MOST_NODES_REFINED else None
    for _ in range(0 if weights is None else REFINEMENTS):
        gaps = places[:, np.newaxis] - places
        wanted = places + distances * gaps / np.maximum(np.abs(gaps), 1e-9)
        places = (places + np.average(wanted, axis=1, weights=weights)) / 2
    return np.asarray(places)


def _distances(problem: Problem, pivots: NDArray[np.intp]) -> Floats:
    """Undirected distances, as shares of the longest. Very short links are lengthened, so that they can be seen."""
    network = problem.network
    if isinstance(network, DistanceTable):
        ends = pivots[:, np.newaxis], np.arange(len(network.nodes))
        found = np.minimum(network.between(*ends), network.between(*ends[::-1]))
    else:
        index = {node: number for number, node in enumerate(network.nodes)}
        tails, heads = [index[link.tail] for link in network.links], [index[link.head] for link in network.links]
        costs = np.array([link.cost for link in network.links] * 2, dtype=np.float64)
        usual = (np.median(costs) if len(costs) else 0) or 1.0
        graph = Graph(len(index), ints(tails + heads), ints(heads + tails), np.clip(costs, usual / 2, usual * 8))
        found = graph.dijkstra(ints(pivots), ints(range(len(index))))
    longest = found[np.isfinite(found)].max() or 1.0
    return np.asarray(np.clip(found / longest, 1e-3, 1.0))
