"""A network with turn rules as a plain directed graph, whose vertices are the places.

A node without rules is one vertex. A node with rules is a vertex for each way in and each way out,
joined by its allowed turns. So only the junctions that have rules pay for them. A vehicle that has begun
a manoeuvre drives on copies of its links, from the last of which the final turn is dearer or missing.
"""

from __future__ import annotations

import weakref
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from routingmo._kernels.graph.paths import Graph
from routingmo.distances.base import Step
from routingmo.distances.modes import Mode, Modes, ModesByTask
from routingmo.model.arrays import Bools, Floats, Groups, Indices, Longs, ints, objects
from routingmo.model.network import BANNED, Links, Network, Node, Turns
from routingmo.model.plan import Stop
from routingmo.model.problem import Problem

History = tuple[int, ...]  # the last lanes driven
Arcs = tuple[Indices, Indices, Floats]  # tails, heads and costs


class TurnGraph:
    """Read-only once built. Its first arcs are the *lanes*: each link in each direction, and then the copies."""

    def __init__(self, network: Network, facilities: Sequence[Node]) -> None:
        self._links, self._index_of, self._nodes = Links.of(network.links), network.index_of, objects(network.nodes)
        self._lay_lanes(network)
        self._manoeuvres: dict[History, float] = defaultdict(float)  # their costs
        for manoeuvre in network.manoeuvres:
            self._manoeuvres[tuple(self._lane(*each) for each in network.passages(manoeuvre))] += manoeuvre.cost
        self._number_vertices(self._ruled_nodes(network))
        self._ways_out = Groups(self._start, len(self._nodes))  # a copy is entered only from the lane before it
        self._begun = self._copy_lanes()
        self._ways_in = Groups(self._end, len(self._nodes))
        parts = [(self._tail, self._head, self._links.cost[self._link]), self._turn_arcs(network)]
        self.facilities = {node: self._add_facility(node, parts) for node in facilities}
        tails, heads, costs = map(np.concatenate, zip(*parts, strict=True))
        self.arcs = tails, heads, costs = tails.astype(np.int32), heads.astype(np.int32), costs
        self.forward = Graph(self._n_vertices, tails, heads, costs)
        self.backward = Graph(self._n_vertices, heads, tails, costs)

    def _lay_lanes(self, network: Network) -> None:
        """For each lane its link, and the indices of the nodes where it starts and ends."""
        tails, heads = network.link_ends
        self._link = np.repeat(np.arange(len(tails)), 1 + (self._links.two_way & (tails != heads)))
        self._first_lane = np.searchsorted(self._link, np.arange(len(tails)))
        is_back = np.arange(len(self._link)) > self._first_lane[self._link]
        self._start = np.where(is_back, heads[self._link], tails[self._link])
        self._end = np.where(is_back, tails[self._link], heads[self._link])

    def _lane(self, link: int, start: Node) -> int:
        return int(self._first_lane[link]) + (self._links.tail[link] != start)  # type: ignore[no-any-return]

    def _ruled_nodes(self, network: Network) -> Bools:
        is_ruled = np.zeros(len(self._nodes), dtype=bool)
        is_ruled[network.turn_nodes[Turns.of(network.turns).cost > 0]] = True
        is_ruled[self._start[ints(lane for history in self._manoeuvres for lane in history[1:])]] = True
        return is_ruled

    def _number_vertices(self, is_ruled: Bools) -> None:
        """The plain nodes come first, and then the lanes' ends at the others."""
        self._is_ruled, self._plain = is_ruled, np.cumsum(~is_ruled) - 1
        ends = np.column_stack([self._start, self._end]).ravel()
        own = np.count_nonzero(~is_ruled) + np.cumsum(is_ruled[ends]) - 1
        self._tail, self._head = np.where(is_ruled[ends], own, self._plain[ends]).reshape(-1, 2).T
        self._n_vertices = int(np.count_nonzero(~is_ruled) + np.count_nonzero(is_ruled[ends]))

    def _new_vertices(self, count: int) -> Longs:
        self._n_vertices += count
        return np.arange(self._n_vertices - count, self._n_vertices)

    def _copy_lanes(self) -> dict[History, int]:
        """For each beginning of a manoeuvre, the lane that a vehicle is then on."""
        begun = sorted({history[:length] for history in self._manoeuvres for length in range(1, len(history))})
        copies = [history for history in begun if len(history) > 1]
        lanes = {history: history[0] for history in begun} | {h: n for n, h in enumerate(copies, len(self._link))}
        originals, vertices = ints(history[-1] for history in copies), self._new_vertices(2 * len(copies))
        self._link, self._start, self._end = (np.append(a, a[originals]) for a in (self._link, self._start, self._end))
        self._tail, self._head = np.append(self._tail, vertices[::2]), np.append(self._head, vertices[1::2])
        return lanes

    def _turn_arcs(self, network: Network) -> Arcs:
        arriving = np.flatnonzero(self._is_ruled[self._end])
        owners, afters = self._ways_out.join(self._end[arriving])
        befores = arriving[owners]
        costs, history_of = self._turn_costs(network, befores, afters), {n: h for h, n in self._begun.items()}
        for turn in np.flatnonzero(np.isin(befores, ints(history_of))).tolist():
            history, after = history_of[befores[turn]], int(afters[turn])
            endings = [(*history[start:], after) for start in range(len(history))]
            costs[turn] += sum(self._manoeuvres.get(ending, 0.0) for ending in endings)
            afters[turn] = next((self._begun[ending] for ending in endings if ending in self._begun), after)
        is_allowed = costs != BANNED
        return self._head[befores[is_allowed]], self._tail[afters[is_allowed]], costs[is_allowed]

    def _turn_costs(self, network: Network, befores: Longs, afters: Longs) -> Floats:
        """From lane to lane. Of a turn that is listed twice, the last counts."""
        turns, first_lane = Turns.of(network.turns), self._first_lane
        if not turns:
            return np.zeros(len(befores))
        leaves_by = first_lane[turns.leave_by] + (self._start[first_lane[turns.leave_by]] != network.turn_nodes)
        keys, wanted = turns.arrive_by * len(self._link) + leaves_by, self._link[befores] * len(self._link) + afters
        order = np.argsort(keys, kind="stable")
        found = order[np.searchsorted(keys[order], wanted, side="right") - 1]
        return np.where(keys[found] == wanted, turns.cost[found], 0.0)

    def _add_facility(self, node: Node, parts: list[Arcs]) -> Mode:
        """Vehicles enter and leave a depot or a site in any direction for free. Driving past it obeys the rules."""
        if not self._is_ruled[index := self._index_of[node]]:
            return Mode(Stop(0, node, node), int(self._plain[index]), int(self._plain[index]))
        start, end = self._new_vertices(2).tolist()
        departures, arrivals = self._tail[self._ways_out[index]].tolist(), self._head[self._ways_in[index]].tolist()
        arcs = np.array([(start, end), *((start, each) for each in departures), *((each, end) for each in arrivals)])
        parts.append((arcs[:, 0], arcs[:, 1], np.zeros(len(arcs))))
        return Mode(Stop(0, node, node), entry=end, exit=start)

    def modes_of(self, problem: Problem) -> ModesByTask:
        links = problem.task_columns.link
        along, at = np.flatnonzero(links >= 0), np.flatnonzero(links < 0)
        owners, lanes = Groups(self._link, len(self._links)).join(links[along])
        rows = [np.array([along[owners], self._start[lanes], self._end[lanes], self._tail[lanes], self._head[lanes]])]
        nodes = ints(self._index_of[problem.tasks[task].node] for task in at.tolist())  # type: ignore[index]
        rows += [np.array([at[own], nodes[own], nodes[own], place, place]) for own, place in self._places_at(nodes)]
        table = np.hstack(rows)
        task, start, end, entry, exit = table[:, np.argsort(table[0], kind="stable")].astype(np.int32, order="C")
        return ModesByTask(Modes(task + 1, self._nodes[start], self._nodes[end], entry, exit), len(links))

    def _places_at(self, nodes: Indices) -> list[tuple[Indices, Indices]]:
        """Indices into `nodes`, and vertices that serve them: of plain nodes, of ways in, and of facilities."""
        plain, ruled = np.flatnonzero(~self._is_ruled[nodes]), np.flatnonzero(self._is_ruled[nodes])
        owners, lanes = self._ways_in.join(nodes[ruled])
        exits = np.full(len(self._nodes), -1)
        exits[ints(map(self._index_of.__getitem__, self.facilities))] = [
            facility.exit for facility in self.facilities.values()
        ]
        facilities = ruled[exits[nodes[ruled]] >= 0]
        return [
            (plain, self._plain[nodes[plain]]),
            (ruled[owners], self._head[lanes]),
            (facilities, exits[nodes[facilities]]),
        ]

    def steps(self, lanes: Longs) -> list[Step]:
        return list(
            map(Step, self._nodes[self._start[lanes]], self._nodes[self._end[lanes]], self._link[lanes].tolist())
        )

    @property
    def lane_links(self) -> Longs:
        """The link of each lane."""
        return self._link


_built: dict[int, TurnGraph] = {}  # by the identity of a network, while it lives


def turn_graph(network: Network, facilities: Sequence[Node]) -> TurnGraph:
    """Built once, since reading, solving and exporting each need it."""
    graph = _built.get(id(network))
    if graph is None:
        weakref.finalize(network, _built.pop, id(network), None)
    if graph is None or list(graph.facilities) != list(facilities):
        graph = _built[id(network)] = TurnGraph(network, facilities)
    return graph
