"""Drives by way of unloading sites.

A vehicle leaves a site in any direction, so unloading can be the quickest way to turn round, or the only one. It never
overloads a vehicle either. So the search takes it as a part of the drive, and the stops are put in afterwards.
"""

from __future__ import annotations

import numpy as np

from routingmo.distances.base import Roads
from routingmo.model.arrays import ints
from routingmo.model.plan import Stop
from routingmo.model.problem import Problem

# A drive by way of a site must be shorter by more than this part, which floating point may be off by.
NOISE = 1e-13


def through_sites(problem: Problem, roads: Roads) -> Roads:
    """Distances where a drive may unload on its way. These are `roads` themselves if that cannot help."""
    return roads.with_shortcuts([(site, problem.unload_time) for site in roads.sites])


class SiteShortcuts:
    """Finds the unloadings that a distance of `roads` includes."""

    def __init__(self, problem: Problem, direct: Roads) -> None:
        self._direct, self._unload_time = direct, problem.unload_time
        self.roads = through_sites(problem, direct)
        self._found: dict[tuple[int, int], list[Stop]] = {}

    def unloadings(self, drives: list[tuple[int, int]]) -> list[list[Stop]]:
        """For each drive between two places, the unloadings that make it shorter, if any do."""
        if self.roads is self._direct:
            return [[] for _ in drives]
        new = sorted(set(drives).difference(self._found))
        ends = ints(start for start, _ in new), ints(end for _, end in new)
        is_shorter = self.roads.pairwise(*ends) < self._direct.pairwise(*ends) * (1 - NOISE)
        self._found |= {drive: self._sites_on(*drive) if is_shorter[index] else [] for index, drive in enumerate(new)}
        return [self._found[drive] for drive in drives]

    def _sites_on(self, start: int, end: int) -> list[Stop]:
        """Bellman and Ford's algorithm over the sites. The start is the last row, and the end the last column."""
        sites = self._direct.sites
        drives = self._direct.table(ints([*(s.exit for s in sites), start]), ints([*(s.entry for s in sites), end]))
        costs, ways = drives[-1].copy(), [list[Stop]() for _ in drives]
        for index, site in list(enumerate(sites)) * len(sites):
            onward = costs[index] + self._unload_time + drives[index]
            for other in np.flatnonzero(onward < costs * (1 - NOISE)):
                costs[other], ways[other] = onward[other], [*ways[index], site.stop]
        return ways[-1]
