"""Straight lines between more points than a table should hold. A place is the number of a point."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from routingmo._kernels.graph.kd_tree import KdTree
from routingmo.distances.modes import Mode
from routingmo.distances.table import TableRoads
from routingmo.model.arrays import Floats, Ints
from routingmo.model.metric import Metric
from routingmo.model.network import DistanceTable
from routingmo.model.problem import Problem

SAMPLED_ROWS = 8


class PointRoads(TableRoads):
    def __init__(self, problem: Problem, table: DistanceTable) -> None:
        super().__init__(problem, table)
        self.points = table.points

    @property
    def metric(self) -> Metric:
        assert self._table.metric is not None
        return self._table.metric

    def with_shortcuts(self, shortcuts: Sequence[tuple[Mode, float]]) -> TableRoads:
        """A way round gains only by rounding: that of its two drives, and of the one that they replace."""
        return super().with_shortcuts([(mode, cost) for mode, cost in shortcuts if cost < 3 * self.metric.error])

    def shortcuts_at(self, places: Ints) -> Floats:
        """By place and shortcut, the drive to its far side and the drive on from there."""
        drives = np.array([[each.there[places], each.onward[places]] for each in self._shortcuts])
        return np.ascontiguousarray(drives.reshape(-1, 2, len(places)).transpose(2, 0, 1))

    def least_drives(self, drives: Floats, least_service: float) -> Floats:
        """Lower bounds on rows of drives from or to a depot, where a route may serve other stops on its way.

        Each leg gains at most the error of rounding, less the service at its end. It also costs at least the drive from
        its start to the nearest other point, so a way that is no longer than the straight one has only so many legs.
        """
        error = self.metric.error
        legs = np.searchsorted(np.cumsum(self._spacings()), drives, side="right") if least_service < error else 0
        # Legs that end at a site or a depot have no service, and the straight drive is rounded too.
        gain = legs * (error - least_service) + error * (3 + 2 * len(self.sites))
        return np.asarray(np.maximum(drives - gain, drives.min(axis=1, keepdims=True)))

    def _spacings(self) -> Floats:
        """The drive from each different point to the nearest other, in ascending order."""
        points = np.unique(self.points, axis=0)
        nearest = KdTree(self.metric.in_space(points)).nearest(2)[:, -1]
        return np.sort(self.metric.costs(points, points[nearest]))


def sampled_costs(table: DistanceTable, longest: float) -> Floats:
    """Enough of a table's costs to choose a unit by. For computed ones, a few rows and one with all their decimals."""
    if table.metric is None or not table.is_computed:
        return table.distances.ravel()
    places = np.arange(len(table.nodes), dtype=np.int32)
    rows = table.between(places[:: math.ceil(len(places) / SAMPLED_ROWS), np.newaxis], places)
    return np.append(rows, table.metric.step or longest / math.pi)
