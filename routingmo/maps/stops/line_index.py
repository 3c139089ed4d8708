"""Which lines pass near a point, and where."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from routingmo.maps.geometry import offsets
from routingmo.maps.proximity import Complexes, StepGrid, gaps_to_steps
from routingmo.model.arrays import firsts_of, runs
from routingmo.model.atlas import Shapes
from routingmo.model.network import Point

POINTS_AT_ONCE = 256


class Foot(NamedTuple):
    """The place on a line that is nearest to a point."""

    line: int
    gap: float  # in metres, to the millimetre
    along: float  # the share of the line's length before it
    is_on_left: bool  # the point, as seen along the line


class LineIndex:
    def __init__(self, shapes: Shapes, geographic: bool, reach: float) -> None:
        x, y = np.quantile(shapes.points, 0.5, axis=0, method="lower").tolist()
        self._origin, self._geographic, self._reach = (x, y), geographic, reach
        places = offsets(self._origin, shapes.points, geographic)
        lines, starts = runs(shapes.firsts[:-1], np.maximum(np.diff(shapes.firsts) - 1, 0))  # by step
        has_length = places[starts] != places[starts + 1]
        self._line, starts = lines[has_length], starts[has_length]
        self._tails, self._heads = places[starts], places[starts + 1]
        self._lengths = np.abs(self._heads - self._tails)
        self._totals = np.bincount(self._line, self._lengths, len(shapes))
        self._before = np.cumsum(self._lengths) - self._lengths - (np.cumsum(self._totals) - self._totals)[self._line]
        self._grid = StepGrid((self._tails, self._heads), reach)

    def feet(self, points: Sequence[Point]) -> Iterator[list[Foot]]:
        """For each point, its foot on each line within reach, nearest first."""
        for start in range(0, len(points), POINTS_AT_ONCE):
            yield from self._feet(offsets(self._origin, points[start : start + POINTS_AT_ONCE], self._geographic))

    def _feet(self, places: Complexes) -> Iterator[list[Foot]]:
        owners, steps = self._grid.near((places, places))
        tails, heads = self._tails[steps] - places[owners], self._heads[steps] - places[owners]
        gaps, shares = gaps_to_steps(tails, heads)
        near = np.flatnonzero(gaps <= self._reach)
        near = near[np.lexsort((steps[near], gaps[near].round(3), owners[near]))]
        pairs = owners[near] * len(self._totals) + self._line[steps[near]]
        near = near[np.sort(np.unique(pairs, return_index=True)[1])]  # of each line, only its nearest step
        steps, lines = steps[near], self._line[steps[near]]
        along = np.clip((self._before[steps] + shares[near] * self._lengths[steps]) / self._totals[lines], 0, 1)
        is_on_left = (np.conj(tails[near]) * heads[near]).imag > 0
        feet = list(map(Foot, *(column.tolist() for column in (lines, gaps[near].round(3), along, is_on_left))))
        ends = firsts_of(np.bincount(owners[near], minlength=len(places))).tolist()
        return (feet[ends[index] : ends[index + 1]] for index in range(len(places)))
