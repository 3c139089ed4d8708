"""A network with turn rules as a plain directed graph, whose vertices are the places.

A node without rules is one vertex. A node with rules is a vertex for each way in and each way out,
joined by its allowed turns. So only the junctions that have rules pay for them. A vehicle that has begun
a manoeuvre drives on copies of its links, from the last of which the final turn is dearer or missing.
"""

from __future__ import annotations

import weakref
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routingmo._kernels.graph.paths import Graph
from routingmo.distances.base import Mode, Step
from routingmo.model.arrays import ints
from routingmo.model.network import BANNED, Network, Node
from routingmo.model.plan import Stop
from routingmo.model.problem import Task

History = tuple[tuple[int, Node], ...]  # the last links driven, each with the node where it was entered


class Arc(NamedTuple):
    tail: int
    head: int
    cost: float
    step: Step | None = None  # None within a junction


class TurnGraph:
    """The vertices and arcs that stand for a network and its turn rules. Read-only once built."""

    def __init__(self, network: Network, facilities: Sequence[Node]) -> None:
        self._n_vertices = 0
        self._arcs: list[Arc] = []
        self._manoeuvres: dict[History, float] = defaultdict(float)  # their costs
        for manoeuvre in network.manoeuvres:
            self._manoeuvres[tuple(network.passages(manoeuvre))] += manoeuvre.cost
        ruled = {turn.node for turn in network.turns if turn.cost}
        ruled.update(node for history in self._manoeuvres for _, node in history[1:])
        self._plain = {node: self._new_vertex() for node in network.nodes if node not in ruled}
        self._ways_in: dict[Node, list[tuple[int, int]]] = defaultdict(list)  # (link, vertex)
        self._ways_out: dict[Node, list[tuple[int, int]]] = defaultdict(list)
        self._arcs_of_link = [
            [self._add_arc(Step(start, end, index), link.cost) for start, end in link.directions]
            for index, link in enumerate(network.links)
        ]
        self._add_turns(network)
        self.facilities = {node: self._add_facility(node) for node in facilities}
        tails, heads = ints(arc.tail for arc in self._arcs), ints(arc.head for arc in self._arcs)
        costs = np.array([arc.cost for arc in self._arcs], dtype=np.float64)
        self.arcs = (tails, heads, costs)
        self.forward = Graph(self._n_vertices, tails, heads, costs)
        self.backward = Graph(self._n_vertices, heads, tails, costs)
        self.steps = [arc.step for arc in self._arcs]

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
        begun = {history[:length] for history in self._manoeuvres for length in range(1, len(history))}
        arcs: dict[History, Arc] = {((step.link or 0, step.start),): arc for arc in self._arcs if (step := arc.step)}
        copies = {history: self._copy(arcs[history[-1:]]) for history in sorted(begun, key=str) if len(history) > 1}
        for history, arc in (*arcs.items(), *copies.items()):
            assert arc.step is not None
            node = arc.step.end
            for leave_by, departure in self._ways_out.get(node, ()):
                cost = costs.get((history[-1][0], node, leave_by), 0.0)
                if history in begun:
                    endings = [(*history[start:], (leave_by, node)) for start in range(len(history))]
                    cost += sum(self._manoeuvres.get(ending, 0.0) for ending in endings)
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

    def _add_facility(self, node: Node) -> Mode:
        """Vehicles enter and leave a depot or a site in any direction for free. Driving past it obeys the rules."""
        if node in self._plain:
            return Mode(Stop(0, node, node), self._plain[node], self._plain[node])
        start, end = self._new_vertex(), self._new_vertex()
        self._arcs.append(Arc(start, end, 0))
        self._arcs.extend(Arc(start, departure, 0) for _, departure in self._ways_out[node])
        self._arcs.extend(Arc(arrival, end, 0) for _, arrival in self._ways_in[node])
        return Mode(Stop(0, node, node), entry=end, exit=start)

    def modes_of(self, number: int, task: Task) -> list[Mode]:
        if task.link is not None:
            arcs = self._arcs_of_link[task.link]
            return [Mode(Stop(number, arc.step.start, arc.step.end), arc.tail, arc.head) for arc in arcs if arc.step]
        assert task.node is not None
        if task.node in self._plain:
            places = [self._plain[task.node]]
        else:
            places = [arrival for _, arrival in self._ways_in[task.node]]
            if task.node in self.facilities:
                places.append(self.facilities[task.node].exit)
        stop = Stop(number, task.node, task.node)
        return [Mode(stop, place, place) for place in places]

    def link_cost(self, link: int) -> float:
        return self._arcs_of_link[link][0].cost


_built: dict[int, TurnGraph] = {}  # by the identity of a network, while it lives


def turn_graph(network: Network, facilities: Sequence[Node]) -> TurnGraph:
    """A network's turn graph, cached because reading, solving and exporting each need it."""
    graph = _built.get(id(network))
    if graph is None:
        weakref.finalize(network, _built.pop, id(network), None)
    if graph is None or list(graph.facilities) != list(facilities):
        graph = _built[id(network)] = TurnGraph(network, facilities)
    return graph
