"""A network with turn rules as a plain directed graph, whose vertices are the places.

A node without rules is one vertex. A node with rules is a vertex for each way in and each way out,
joined by its allowed turns. So only the junctions that have rules pay for them. A vehicle that has begun
a banned manoeuvre drives on copies of its links, from the last of which the final turn is missing.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from routingmo._kernels.paths import Graph
from routingmo.arrays import Floats, Ints, ints
from routingmo.model.network import BANNED, Network, Node
from routingmo.model.plan import Stop
from routingmo.model.problem import Problem, Task
from routingmo.roads.base import Mode, Step

# Floyd-Warshall makes about this many updates in the time that Dijkstra spends on one vertex, and on one arc.
UPDATES_PER_VERTEX, UPDATES_PER_ARC = 60, 6
# Keeps one call of a kernel short enough for Ctrl-C.
MOST_UPDATES, MOST_ARCS_SCANNED = 800**3, 2_000_000


History = tuple[tuple[int, Node], ...]  # the last links driven, each with the node where it was entered


class Arc(NamedTuple):
    tail: int
    head: int
    cost: float
    step: Step | None = None  # None within a junction


class GraphRoads:
    def __init__(self, problem: Problem, network: Network) -> None:
        self._n_vertices = 0
        self._arcs: list[Arc] = []
        self._banned = {tuple(network.passages(manoeuvre)) for manoeuvre in network.manoeuvres}
        ruled = {turn.node for turn in network.turns if turn.cost}
        ruled.update(node for history in self._banned for _, node in history[1:])
        self._plain = {node: self._new_vertex() for node in network.nodes if node not in ruled}
        self._ways_in: dict[Node, list[tuple[int, int]]] = defaultdict(list)  # (link, vertex)
        self._ways_out: dict[Node, list[tuple[int, int]]] = defaultdict(list)
        self._arcs_of_link = [
            [self._add_arc(Step(start, end, index), link.cost) for start, end in link.directions]
            for index, link in enumerate(network.links)
        ]
        self._add_turns(network)
        depots = [depot.node for depot in problem.bases]
        self._yards = {node: self._add_yard(node) for node in dict.fromkeys([*depots, *problem.unload_sites])}
        self.depots, self.sites = ([self._yards[node] for node in nodes] for nodes in (depots, problem.unload_sites))
        self.modes = [self._modes_of(number, task) for number, task in enumerate(problem.tasks, 1)]
        self._tails, self._heads = ints(arc.tail for arc in self._arcs), ints(arc.head for arc in self._arcs)
        self._costs = np.array([arc.cost for arc in self._arcs], dtype=np.float64)
        self._graph = Graph(self._n_vertices, self._tails, self._heads, self._costs)
        self._backward = Graph(self._n_vertices, self._heads, self._tails, self._costs)

    def _new_vertex(self) -> int:
        self._n_vertices += 1
        return self._n_vertices - 1

    def _add_arc(self, step: Step, cost: float) -> Arc:
        tail, head = self._vertex(step, step.start, self._ways_out), self._vertex(step, step.end, self._ways_in)
        self._arcs.append(Arc(tail, head, cost, step))
        return self._arcs[-1]

    def _vertex(self, step: Step, node: Node, ways: dict[Node, list[tuple[int, int]]]) -> int:
        if node in self._plain:
            return self._plain[node]
        assert step.link is not None
        ways[node].append((step.link, self._new_vertex()))
        return ways[node][-1][1]

    def _add_turns(self, network: Network) -> None:
        costs = {(turn.arrive_by, turn.node, turn.leave_by): turn.cost for turn in network.turns}
        begun = {history[:length] for history in self._banned for length in range(1, len(history))}
        arcs: dict[History, Arc] = {((step.link or 0, step.start),): arc for arc in self._arcs if (step := arc.step)}
        copies = {history: self._copy(arcs[history[-1:]]) for history in sorted(begun, key=str) if len(history) > 1}
        for history, arc in (*arcs.items(), *copies.items()):
            assert arc.step is not None
            node = arc.step.end
            for leave_by, departure in self._ways_out.get(node, ()):
                cost = costs.get((history[-1][0], node, leave_by), 0.0)
                if history in begun:
                    endings = [(*history[start:], (leave_by, node)) for start in range(len(history))]
                    cost = cost if self._banned.isdisjoint(endings) else BANNED
                    departure = next((copies[ending].tail for ending in endings if ending in copies), departure)
                if cost != BANNED:
                    self._arcs.append(Arc(arc.head, departure, cost))

    def _copy(self, arc: Arc) -> Arc:
        assert arc.step is not None and arc.step.link is not None
        copy = arc._replace(tail=self._new_vertex(), head=self._new_vertex())
        self._arcs.append(copy)
        self._arcs_of_link[arc.step.link].append(copy)
        self._ways_in[arc.step.end].append((arc.step.link, copy.head))
        return copy

    def _add_yard(self, node: Node) -> Mode:
        """Vehicles enter and leave a depot or a site in any direction for free. Driving past it obeys the rules."""
        if node in self._plain:
            return Mode(Stop(0, node, node), self._plain[node], self._plain[node])
        start, end = self._new_vertex(), self._new_vertex()
        self._arcs.append(Arc(start, end, 0))
        self._arcs.extend(Arc(start, departure, 0) for _, departure in self._ways_out[node])
        self._arcs.extend(Arc(arrival, end, 0) for _, arrival in self._ways_in[node])
        return Mode(Stop(0, node, node), entry=end, exit=start)

    def _modes_of(self, number: int, task: Task) -> list[Mode]:
        if task.link is not None:
            arcs = self._arcs_of_link[task.link]
            return [Mode(Stop(number, arc.step.start, arc.step.end), arc.tail, arc.head) for arc in arcs if arc.step]
        assert task.node is not None
        if task.node in self._plain:
            places = [self._plain[task.node]]
        else:
            places = [arrival for _, arrival in self._ways_in[task.node]]
            if task.node in self._yards:
                places.append(self._yards[task.node].exit)
        stop = Stop(number, task.node, task.node)
        return [Mode(stop, place, place) for place in places]

    def _floyd_warshall_is_faster(self, n_sources: int) -> bool:
        one_search = UPDATES_PER_VERTEX * self._n_vertices + UPDATES_PER_ARC * len(self._arcs)
        return self._n_vertices**3 <= min(n_sources * one_search, MOST_UPDATES)

    def rows_at_once(self, n_sources: int) -> int:
        if self._floyd_warshall_is_faster(n_sources):
            return n_sources
        return 1 + MOST_ARCS_SCANNED // (len(self._arcs) + self._n_vertices)

    def table(self, sources: Ints, targets: Ints) -> Floats:
        if self._floyd_warshall_is_faster(len(sources)):
            return self._graph.floyd_warshall()[np.ix_(sources, targets)]
        return self._graph.dijkstra(sources, targets)

    def to_place(self, sources: Ints, target: int) -> Floats:
        return self._backward.dijkstra(ints([target]), sources).ravel()

    def pairwise(self, sources: Ints, targets: Ints) -> Floats:
        """Long drives to one yard, of which a city has many, share a search backward."""
        distances, is_left = np.empty(len(sources)), np.ones(len(sources), dtype=bool)
        for yard in self._yards.values():
            if np.count_nonzero(ends_here := targets == yard.entry) > 1:
                distances[ends_here], is_left[ends_here] = self.to_place(sources[ends_here], yard.entry), False
        distances[is_left] = self._graph.pairwise(sources[is_left], targets[is_left])
        return distances

    def nearest(self, sources: Ints, targets: Ints, count: int) -> tuple[Ints, Floats]:
        """From each source, the indices of about the nearest targets, or -1, and the drives to them."""
        labels = np.full(self._n_vertices, -1, dtype=np.int32)
        labels[targets] = np.arange(len(targets))
        return self._graph.nearest(sources, labels, count)

    def closest(self, sources: Ints, targets: Ints) -> tuple[Ints, Floats]:
        """For each target, the index of the source that it is nearest from, and that distance."""
        indices = np.zeros(self._n_vertices, dtype=np.int32)
        indices[sources] = np.arange(len(sources))
        origins, distances = self._graph.closest(sources, targets)
        return indices[origins], distances

    def drives(self, sources: Ints, targets: Ints) -> list[list[Step]]:
        paths = self._graph.paths(sources, targets)
        return [[step for arc in path or () if (step := self._arcs[arc].step)] for path in paths]

    def cost_of(self, step: Step) -> float:
        return 0.0 if step.link is None else self._arcs_of_link[step.link][0].cost
