"""From a patrol to the arrays that the kernels search."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from routingmo._kernels.graph.paths import Graph
from routingmo._kernels.patrol.instance import PatrolInstance
from routingmo.errors import InfeasibleError, InputError
from routingmo.model.arrays import Floats, Ints, ints
from routingmo.model.network import Node
from routingmo.model.numbers import show
from routingmo.patrol import scoring as patrol_scoring
from routingmo.patrol.model import Patrol

Arcs = NDArray[np.bool_]  # by tail and head
ROOM_FACTOR = 8  # a route's room, as a multiple of the arcs of mean length that fill a shift
LEAST_ROOM = 128  # arcs
MOST_ARCS_IN_A_PLAN = 5000  # of mean length


class CompiledPatrol:
    def __init__(self, patrol: Patrol) -> None:
        self.patrol, self.nodes = patrol, sorted(patrol.points, key=lambda node: node != patrol.depot)
        points, index = np.array([patrol.points[n] for n in self.nodes]), {n: i for i, n in enumerate(self.nodes)}
        lengths = np.hypot(*(points[:, np.newaxis] - points).transpose(2, 0, 1))
        arcs, profits = ~np.eye(len(points), dtype=bool) & patrol.complete, np.zeros_like(lengths)
        for (tail, head), profit in patrol.profits.items():
            arcs[index[tail], index[head]], profits[index[tail], index[head]] = True, profit
        profits[lengths == 0] = 0
        endurances, driven = _endurances(arcs, lengths), lengths[arcs & (lengths > 0)]
        if endurances[0] < patrol.shift or not len(driven):
            longest = show(endurances[0] if len(driven) else 0)
            raise InfeasibleError(
                f"no route from the depot lasts more than {longest}, and the shift is {show(patrol.shift)}"
            )
        usual = patrol.shift / driven.mean()
        if usual * patrol.vehicles > MOST_ARCS_IN_A_PLAN:
            raise InputError(f"the shift is so long that a plan would have over {MOST_ARCS_IN_A_PLAN} arcs")
        room = max(math.ceil(ROOM_FACTOR * usual), LEAST_ROOM)
        self.plan_width, self.n_stops = patrol.vehicles * room, math.ceil(patrol.vehicles * (usual + 10))
        self.tables = (np.ascontiguousarray(points), profits, arcs)
        self.instance = PatrolInstance(
            self.tables[0],
            np.ascontiguousarray(lengths),
            profits,
            _hops(arcs, lengths),
            endurances,
            vehicles=patrol.vehicles,
            shift=patrol.shift,
            room=room,
        )

    def routes_of(self, plan: Ints) -> list[list[Node]]:
        return [[self.nodes[i] for i in row[row >= 0].tolist()] for row in plan.reshape(self.patrol.vehicles, -1)]

    def row_of(self, routes: Sequence[Sequence[Node]]) -> Ints | None:
        """The row of routes without faults, each cut where the shift ends. None if one has too many arcs."""
        rows, index = (
            np.full((len(routes), self.instance.room), -1, dtype=np.int32),
            {n: i for i, n in enumerate(self.nodes)},
        )
        for row, nodes in zip(rows, routes, strict=True):
            size = bisect_left(patrol_scoring.clock(self.patrol, nodes), self.patrol.shift) + 1
            if size > min(len(nodes), len(row) - 1):
                return None
            row[:size] = [index[node] for node in nodes[:size]]
        return rows.ravel()

    def user_values(self, values: Floats, objectives: tuple[str, ...]) -> Floats:
        return -values


def _endurances(arcs: Arcs, lengths: Floats) -> Floats:
    """The longest drive from each node. Dead ends are peeled off; from what is left a vehicle can go on for ever."""
    endurances, ways_on = np.full(len(arcs), np.inf), arcs.sum(axis=1)
    ends = np.flatnonzero(ways_on == 0).tolist()
    for node in ends:
        endurances[node] = (lengths[node] + endurances)[arcs[node]].max(initial=0)
        ways_on -= arcs[:, node]
        ends += np.flatnonzero(arcs[:, node] & (ways_on == 0)).tolist()
    return endurances


def _hops(arcs: Arcs, lengths: Floats) -> Ints:
    nodes = ints(range(len(arcs)))
    hops = np.where(arcs, nodes, -1).astype(np.int32)
    if arcs.sum() < len(arcs) * (len(arcs) - 1):
        costs = lengths + 1e-9 * lengths.max()  # so that no way goes round in circles where nodes share a place
        tails, heads = np.nonzero(arcs)
        distances = Graph(len(arcs), ints(tails), ints(heads), costs[arcs]).dijkstra(nodes, nodes)
        for node in np.unique(tails):
            onward = np.flatnonzero(arcs[node])
            best = onward[(costs[node, onward, np.newaxis] + distances[onward]).argmin(axis=0)]
            hops[node] = np.where(arcs[node], nodes, np.where((distances[node] < np.inf) & (nodes != node), best, -1))
    return hops
