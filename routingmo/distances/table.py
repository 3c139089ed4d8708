"""Distances that the user gave as a table. A place is a row of it."""

from __future__ import annotations

import copy
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from routingmo.distances.base import Step
from routingmo.distances.modes import Mode, Modes, ModesByTask
from routingmo.model.arrays import Floats, Ints
from routingmo.model.network import DistanceTable, Node
from routingmo.model.plan import Stop
from routingmo.model.problem import Problem

# A drive that is this many times as long as a way round stands for no road.
HUGE = 1000


class TableRoads:
    def __init__(self, problem: Problem, table: DistanceTable) -> None:
        self._nodes, self._table = table.nodes, table
        self._shortcuts: list[tuple[Floats, Floats]] = []  # for each, the drives to its far side and on from there
        row_of = self._row_of = {node: row for row, node in enumerate(table.nodes)}

        def mode(number: int, node: Node) -> Mode:
            return Mode(Stop(number, node, node), row_of[node], row_of[node])

        self.depots, self.sites = (
            [mode(0, each.node) for each in problem.bases],
            [mode(0, n) for n in problem.unload_sites],
        )
        modes = [mode(number, task.node) for number, task in enumerate(problem.tasks, 1) if task.node is not None]
        self.modes = ModesByTask(Modes.of(modes), len(modes))

    def with_shortcuts(self, shortcuts: Sequence[tuple[Mode, float]]) -> TableRoads:
        roads, places = copy.copy(self) if shortcuts else self, np.arange(len(self._nodes), dtype=np.int32)
        for mode, cost in shortcuts:  # each is a round of Floyd and Warshall's algorithm
            ways = roads._between(places, mode.entry) + cost, roads._between(mode.exit, places)
            roads._shortcuts = [*roads._shortcuts, ways]
        return roads

    def _between(self, sources: Ints | int, targets: Ints | int) -> Floats:
        """The distances from sources to targets, which are broadcast against each other."""
        drives = self._table.between(sources, targets)
        for there, onward in self._shortcuts:
            drives = np.minimum(drives, there[sources] + onward[targets])
        return drives

    def bypassed(self, drives: Floats, places: Ints, too_far: NDArray[np.bool_], homeward: bool) -> Floats:
        """Rows of drives between a depot and these places; by way of the others where there is no road or `too_far`."""
        least = real.min() if len(real := drives[(drives > 0) & (drives < np.inf)]) else 0
        if drives.max(initial=0) <= HUGE * least and not too_far.any():
            return drives
        shortest = drives.copy()
        for row in shortest:  # Dijkstra's algorithm
            is_open = np.ones(len(places), dtype=bool)
            for _ in places:
                is_open[nearest := np.where(is_open, row, np.inf).argmin()] = False
                ends = (places, places[nearest]) if homeward else (places[nearest], places)
                np.minimum(row, row[nearest] + self._between(*ends), out=row)
        return np.where(too_far | (drives > HUGE * np.maximum(shortest, least)), shortest, drives)

    def rows_at_once(self, n_sources: int) -> int:
        return 256

    def table(self, sources: Ints, targets: Ints) -> Floats:
        return self._between(sources[:, np.newaxis], targets)

    def to_place(self, sources: Ints, target: int) -> Floats:
        return self._between(sources, target)

    def pairwise(self, sources: Ints, targets: Ints) -> Floats:
        return self._between(sources, targets)

    def drives(self, sources: Ints, targets: Ints) -> list[list[Step]]:
        pairs = zip(sources.tolist(), targets.tolist(), strict=True)
        return [[Step(self._nodes[start], self._nodes[end])] if start != end else [] for start, end in pairs]

    def cost_of(self, step: Step) -> float:
        return float(self._table.between(self._row_of[step.start], self._row_of[step.end]))
