"""The search's distances between many points, which the kernels compute when they need them."""

from __future__ import annotations

import math

import numpy as np

from routingmo._kernels.core.point_table import PointTable
from routingmo._kernels.graph.kd_tree import KdTree
from routingmo.compile.distances import Distances, has_ending
from routingmo.compile.units import Unit
from routingmo.distances import Mode, Modes, PointRoads, Roads
from routingmo.distances.round_trips import homeward
from routingmo.model import network
from routingmo.model.arrays import Ints
from routingmo.model.metric import METRES_A_DEGREE
from routingmo.model.problem import Problem


def distances_of(problem: Problem, roads: Roads, modes: Modes, unit: Unit, threads: int) -> Distances | PointDistances:
    """A table is faster wherever the stops are few, even among many points."""
    if isinstance(roads, PointRoads) and len(np.unique(modes.entry)) > network.MOST_TABULATED_POINTS:
        return PointDistances(problem, roads, modes, unit)
    return Distances(problem, roads, modes, unit, threads)


class PointDistances:
    def __init__(self, problem: Problem, roads: PointRoads, modes: Modes, unit: Unit) -> None:
        """The modes of depots come last."""
        self._sites, metric = roads.sites, roads.metric
        self._given = problem, modes, unit
        depots = roads.depots if has_ending(problem) else []
        places, self.rows = _arranged(roads, modes.exit, len(depots))
        self.columns, self.sample = self.rows, roads.points[places]  # the sample tells networks apart
        endings = np.empty((len(depots), len(places)), dtype=np.int32)
        self._last_sites = np.empty(endings.shape, dtype=np.uint8)
        for index, depot in enumerate(depots):
            drives, self._last_sites[index] = homeward(problem, roads, depot, places)
            drives[index - len(depots)] = 0  # an empty route
            endings[index] = unit.distances(drives[np.newaxis])[0]
        self.table = PointTable(
            metric.in_space(roads.points[places]),
            roads.shortcuts_at(places),
            endings,
            rounded=metric.rounded,
            radius=math.degrees(METRES_A_DEGREE) * metric.geographic,
            speed=metric.speed or 0,
            scale=unit.scale,
            noise=unit.noise,
        )

    def on(self, roads: Roads) -> PointDistances:
        """The same rows and columns at the speed of another profile."""
        assert isinstance(roads, PointRoads)
        problem, modes, unit = self._given
        return PointDistances(problem, roads, modes, unit)

    def lengths(self, unit: Unit) -> None:
        """They are in proportion to the distances."""

    def last_unloading(self, depot: int, last_mode: int) -> list[Mode]:
        """The site that the distance to a depot includes, if there is one."""
        return [self._sites[self._last_sites[depot, self.rows[last_mode]]]] if self._sites else []


def _arranged(roads: PointRoads, places: Ints, apart: int) -> tuple[Ints, Ints]:
    """Each place once, near ones together, but for the last `apart`; and where each given one stands among them."""
    shared, own = np.split(places, [len(places) - apart])
    unique, positions = np.unique(shared, return_inverse=True)
    order = KdTree(roads.metric.in_space(roads.points[unique])).order
    positions = np.append(np.argsort(order)[positions], len(unique) + np.arange(apart))
    return np.append(unique[order], own), positions.astype(np.int32)
