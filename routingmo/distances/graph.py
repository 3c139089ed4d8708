"""Distances and drives over a network."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from routingmo._kernels.graph.paths import Graph, TieBreaker
from routingmo.distances.base import Step
from routingmo.distances.modes import Mode, route_ends
from routingmo.distances.turn_graph import TurnGraph, turn_graph
from routingmo.model.arrays import Bools, Floats, Ints, Longs, ints
from routingmo.model.network import Links, Network, Node
from routingmo.model.problem import Problem

UPDATES_PER_VERTEX = 60  # that Floyd-Warshall makes in the time that Dijkstra spends on one vertex
UPDATES_PER_ARC = 6  # the same for one arc
# These keep one call of a kernel short enough for Ctrl-C.
MOST_UPDATES = 800**3  # of Floyd-Warshall
MOST_ARCS_SCANNED = 2_000_000  # by Dijkstra


class GraphRoads:
    def __init__(self, problem: Problem, network: Network) -> None:
        self._turns = turn_graph(network, list(dict.fromkeys([*problem.depot_nodes, *problem.unload_sites])))
        self.arcs, self._graph, self._backward = self._turns.arcs, self._turns.forward, self._turns.backward
        facilities: Mapping[Node | None, Mode] = dict(self._turns.facilities.items())
        self.depots = [route_ends(facilities[each.depot], facilities[each.end_depot]) for each in problem.types]
        self.sites = [facilities[node] for node in problem.unload_sites]
        self.modes = self._turns.modes_of(problem)
        self.n_places = self._graph.size
        self._problem, self.link_costs = problem, Links.of(network.links).cost
        self._lanes: Longs = np.arange(len(self._turns.lane_links))  # that the first arcs stand for

    @property
    def turn_graph(self) -> TurnGraph:
        return self._turns

    def restricted(self, is_open: Bools, speed: float) -> GraphRoads:
        link_costs = np.where(is_open, np.maximum(self.link_costs, self._problem.link_lengths / speed), np.inf)
        if np.array_equal(link_costs, self.link_costs):
            return self
        (tails, heads, costs), links = self.arcs, self._turns.lane_links
        costs = np.append(link_costs[links], costs[len(links) :])
        is_kept = costs < np.inf
        roads = self._with_arcs(tails[is_kept], heads[is_kept], costs[is_kept])
        roads.link_costs, roads._lanes = link_costs, np.flatnonzero(is_open[links])
        return roads

    def with_shortcuts(self, shortcuts: Sequence[tuple[Mode, float]]) -> GraphRoads:
        shortcuts = [(mode, cost) for mode, cost in shortcuts if mode.entry != mode.exit]
        if not shortcuts:
            return self
        tails, heads, costs = self.arcs
        tails = np.append(tails, ints(mode.entry for mode, _ in shortcuts))
        heads = np.append(heads, ints(mode.exit for mode, _ in shortcuts))
        return self._with_arcs(tails, heads, np.append(costs, [cost for _, cost in shortcuts]))

    def _with_arcs(self, tails: Ints, heads: Ints, costs: Floats) -> GraphRoads:
        roads, size = copy.copy(self), self._graph.size
        roads.arcs = tails, heads, costs
        roads._graph, roads._backward = Graph(size, tails, heads, costs), Graph(size, heads, tails, costs)
        for name in ("_arc_lengths", "length_per_cost"):
            vars(roads).pop(name, None)
        return roads

    @cached_property
    def _arc_lengths(self) -> Floats:
        lengths = np.zeros(self._graph.n_arcs)
        lengths[: len(self._lanes)] = self._problem.link_lengths[self._turns.lane_links[self._lanes]]
        return lengths

    @cached_property
    def length_per_cost(self) -> float | None:
        lengths, costs = self._arc_lengths, self.arcs[2]
        ratio = float(lengths.max() / costs.max()) if costs.any() else 1.0
        return ratio if np.allclose(lengths, ratio * costs, rtol=1e-14, atol=0) else None

    def length_table(self, sources: Ints, targets: Ints) -> Floats:
        if ratio := self.length_per_cost:
            return ratio * self.table(sources, targets)
        return TieBreaker(self._graph, self._arc_lengths).table(sources, targets)

    def lengths(self, sources: Ints, targets: Ints) -> Floats:
        if ratio := self.length_per_cost:
            return ratio * self.pairwise(sources, targets)
        return TieBreaker(self._graph, self._arc_lengths).pairwise(sources, targets)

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
        has_ties = self._problem.vehicle_types and self.length_per_cost is None
        paths = (TieBreaker(self._graph, self._arc_lengths) if has_ties else self._graph).paths(sources, targets)
        lanes = self._lanes  # other arcs, within a junction, are no steps
        return [self._turns.steps(lanes[[arc for arc in path or () if arc < len(lanes)]]) for path in paths]

    def cost_of(self, step: Step) -> float:
        return 0.0 if step.link is None else float(self.link_costs[step.link])
