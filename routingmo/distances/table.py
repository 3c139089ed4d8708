"""Distances that the user gave as a table. A place is a row of it."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routingmo.distances.base import Step
from routingmo.distances.modes import Mode, Modes, ModesByTask, route_ends
from routingmo.model.arrays import Bools, Floats, Ints
from routingmo.model.metric import KMH_IN_A_METRE_A_SECOND
from routingmo.model.network import DistanceTable, Node
from routingmo.model.numbers import tidy
from routingmo.model.plan import Stop
from routingmo.model.problem import Problem

# A drive that is this many times as long as a way round stands for no road.
HUGE = 1000


class Shortcut(NamedTuple):
    """A mode that a drive may pass through at a cost, and by place the drives to its far side and on from there."""

    mode: Mode
    cost: float
    there: Floats
    onward: Floats
    length_there: Floats
    length_onward: Floats


class TableRoads:
    def __init__(self, problem: Problem, table: DistanceTable) -> None:
        self._nodes, self._table = table.nodes, table
        self._shortcuts: list[Shortcut] = []
        self._speed = table.metric.speed / KMH_IN_A_METRE_A_SECOND if table.metric and table.metric.speed else 1.0
        row_of: dict[Node | None, int] = {node: row for row, node in enumerate(table.nodes)}
        self._row_of = row_of

        def mode(number: int, node: Node | None) -> Mode:
            row = row_of[node]
            return Mode(Stop(number, table.nodes[row], table.nodes[row]), row, row)

        self.depots = [route_ends(mode(0, each.depot), mode(0, each.end_depot)) for each in problem.types]
        self.sites = [mode(0, node) for node in problem.unload_sites]
        modes = [mode(number, task.node) for number, task in enumerate(problem.tasks, 1) if task.node is not None]
        self.modes = ModesByTask(Modes.of(modes), len(modes))

    @property
    def length_per_cost(self) -> float | None:
        return None if any(each.cost for each in self._shortcuts) else self._speed

    def restricted(self, is_open: Bools, speed: float) -> TableRoads:
        if speed >= self._speed:
            return self
        roads, table = copy.copy(self), self._table
        if table.metric:
            slower = replace(table.metric, speed=tidy(speed * KMH_IN_A_METRE_A_SECOND))
            roads._table = DistanceTable.from_points(table.coordinates, slower)
        else:
            roads._table = DistanceTable(table.distances / speed, table.nodes)
        roads._speed, roads._shortcuts = speed, []
        return roads.with_shortcuts([(each.mode, each.cost) for each in self._shortcuts])

    def with_shortcuts(self, shortcuts: Sequence[tuple[Mode, float]]) -> TableRoads:
        roads, places = copy.copy(self) if shortcuts else self, np.arange(len(self._nodes), dtype=np.int32)
        for mode, cost in shortcuts:  # each is a round of Floyd and Warshall's algorithm
            ways = roads._between(places, mode.entry) + cost, roads._between(mode.exit, places)
            lengths = roads._lengths(places, mode.entry), roads._lengths(mode.exit, places)
            roads._shortcuts = [*roads._shortcuts, Shortcut(mode, cost, *ways, *lengths)]
        return roads

    def _between(self, sources: Ints | int, targets: Ints | int) -> Floats:
        """The distances from sources to targets, which are broadcast against each other."""
        drives = self._table.between(sources, targets)
        for each in self._shortcuts:
            drives = np.minimum(drives, each.there[sources] + each.onward[targets])
        return drives

    def _lengths(self, sources: Ints | int, targets: Ints | int) -> Floats:
        """The same for lengths. A shortcut counts only where it is quicker."""
        drives = self._table.between(sources, targets)
        lengths = drives * self._speed
        for each in self._shortcuts:
            through = each.there[sources] + each.onward[targets]
            lengths = np.where(through < drives, each.length_there[sources] + each.length_onward[targets], lengths)
            drives = np.minimum(drives, through)
        return lengths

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

    def length_table(self, sources: Ints, targets: Ints) -> Floats:
        return self._lengths(sources[:, np.newaxis], targets)

    def lengths(self, sources: Ints, targets: Ints) -> Floats:
        return self._lengths(sources, targets)

    def drives(self, sources: Ints, targets: Ints) -> list[list[Step]]:
        pairs = zip(sources.tolist(), targets.tolist(), strict=True)
        return [[Step(self._nodes[start], self._nodes[end])] if start != end else [] for start, end in pairs]

    def cost_of(self, step: Step) -> float:
        return float(self._table.between(self._row_of[step.start], self._row_of[step.end]))
