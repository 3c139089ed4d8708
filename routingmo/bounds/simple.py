"""Bounds that need no programme, and so hold from the first moment and at any size."""

from __future__ import annotations

import math

import numpy as np

from routingmo._kernels.graph.kd_tree import KdTree
from routingmo.bounds.crossings import SLACK
from routingmo.bounds.workload import Workload
from routingmo.distances import GraphRoads, PointRoads
from routingmo.model.arrays import Floats, ints


def simple_bound(workload: Workload) -> float:
    gains, routes = float(np.minimum(workload.spare_cost, 0) @ workload.spare), workload.usable.least_fleet
    rate = min(tariff.for_driving for tariff in workload.tariffs)
    serving = workload.constant + gains + (routes * float(workload.endings().min()) if routes else 0)
    return max(serving + rate * _arriving(workload), rate * _radial(workload))


def _arriving(workload: Workload) -> float:
    """On a table, each stop is reached from another place."""
    roads, is_due = workload.roads, workload.count > 0
    if isinstance(roads, GraphRoads):
        return 0
    places = ints([*roads.modes.all.entry, *{each.exit for each in (*roads.depots, *roads.sites)}])
    if isinstance(roads, PointRoads):
        nearest = KdTree(roads.metric.in_space(roads.points[places])).nearest(2)[:, -1]
        return float(roads.pairwise(places[nearest], places)[: len(is_due)] @ workload.count)
    least: Floats = np.full(len(places), math.inf)
    for first in range(0, len(places), step := roads.rows_at_once(len(places))):
        drives = roads.table(places[first : first + step], places)
        np.fill_diagonal(drives[:, first:], math.inf)
        least = np.minimum(least, drives.min(axis=0))
    return float(least[: len(is_due)][is_due] @ workload.count[is_due])


def _radial(workload: Workload) -> float:
    """Haimovich and Rinnooy Kan's: a route lasts as long as the mean round trip to its tasks, or longer."""
    capacity, is_due = float(workload.capacities.max()) * SLACK, workload.count > 0
    if workload.roads.sites or not 0 < capacity < math.inf:
        return 0
    standing = workload.problem.task_columns.time @ (workload.count + workload.spare)
    return float(np.add(*workload.usable.least_trips)[is_due] @ workload.demand[is_due] / capacity - standing)
