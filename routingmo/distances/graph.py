"""Distances and drives over a network."""

from __future__ import annotations

import copy
from collections.abc import Sequence

import numpy as np

from routingmo._kernels.graph.paths import Graph
from routingmo.distances.base import Step
from routingmo.distances.modes import Mode
from routingmo.distances.turn_graph import TurnGraph, turn_graph
from routingmo.model.arrays import Floats, Ints, ints
from routingmo.model.network import Network
from routingmo.model.problem import Problem

UPDATES_PER_VERTEX = 60  # that Floyd-Warshall makes in the time that Dijkstra spends on one vertex
UPDATES_PER_ARC = 6  # the same for one arc
# These keep one call of a kernel short enough for Ctrl-C.
MOST_UPDATES = 800**3  # of Floyd-Warshall
MOST_ARCS_SCANNED = 2_000_000  # by Dijkstra


class GraphRoads:
    def __init__(self, problem: Problem, network: Network) -> None:
        depots = [depot.node for depot in problem.bases]
        self._turns = turn_graph(network, list(dict.fromkeys([*depots, *problem.unload_sites])))
        self.arcs, self._graph, self._backward = self._turns.arcs, self._turns.forward, self._turns.backward
        facilities = self._turns.facilities
        self.depots, self.sites = ([facilities[node] for node in nodes] for nodes in (depots, problem.unload_sites))
        self.modes = self._turns.modes_of(problem)
        self.n_places = self._graph.size

    @property
    def turn_graph(self) -> TurnGraph:
        return self._turns

    def with_shortcuts(self, shortcuts: Sequence[tuple[Mode, float]]) -> GraphRoads:
        shortcuts = [(mode, cost) for mode, cost in shortcuts if mode.entry != mode.exit]
        if not shortcuts:
            return self
        roads, (tails, heads, costs) = copy.copy(self), self.arcs
        tails = np.append(tails, ints(mode.entry for mode, _ in shortcuts))
        heads = np.append(heads, ints(mode.exit for mode, _ in shortcuts))
        costs = np.append(costs, [cost for _, cost in shortcuts])
        roads.arcs, size = (tails, heads, costs), self._graph.size
        roads._graph, roads._backward = Graph(size, tails, heads, costs), Graph(size, heads, tails, costs)
        return roads

    def _floyd_warshall_is_faster(self, n_sources: int) -> bool:
        one_search = UPDATES_PER_VERTEX * self._graph.size + UPDATES_PER_ARC * self._graph.n_arcs
        return self._graph.size**3 <= min(n_sources * one_search, MOST_UPDATES)

    def rows_at_once(self, n_sources: int) -> int:
        if self._floyd_warshall_is_faster(n_sources):
            return n_sources
        return 1 + MOST_ARCS_SCANNED // (self._graph.n_arcs + self._graph.size)

    def table(self, sources: Ints, targets: Ints) -> Floats:
        if self._floyd_warshall_is_faster(len(sources)):
            return self._graph.floyd_warshall()[np.ix_(sources, targets)]
        return self._graph.dijkstra(sources, targets)

    def to_place(self, sources: Ints, target: int) -> Floats:
        return self._backward.dijkstra(ints([target]), sources).ravel()

    def pairwise(self, sources: Ints, targets: Ints) -> Floats:
        """The distance of each pair. Drives to the same facility share one backward search."""
        distances, is_left = np.empty(len(sources)), np.ones(len(sources), dtype=bool)
        for facility in self._turns.facilities.values():
            if np.count_nonzero(ends_here := targets == facility.entry) > 1:
                distances[ends_here], is_left[ends_here] = self.to_place(sources[ends_here], facility.entry), False
        distances[is_left] = self._graph.pairwise(sources[is_left], targets[is_left], self._backward)
        return distances

    def closest(self, sources: Ints, targets: Ints) -> tuple[Ints, Floats]:
        """For each target, the index of the source that it is nearest from, and that distance."""
        indices = np.zeros(self._graph.size, dtype=np.int32)
        indices[sources] = np.arange(len(sources))
        origins, distances = self._graph.closest(sources, targets)
        return indices[origins], distances

    def traffic(self, sources: Ints) -> Ints:
        """For each place, how many are reached through it from the nearest of these."""
        return self._graph.traffic(sources)

    def drives(self, sources: Ints, targets: Ints) -> list[list[Step]]:
        paths = self._graph.paths(sources, targets)
        return [self._turns.steps(path or ()) for path in paths]

    def cost_of(self, step: Step) -> float:
        return 0.0 if step.link is None else self._turns.link_cost(step.link)
