"""Which lines pass near a point, and where."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routingmo.maps.geometry import offsets
from routingmo.maps.places import gaps_to_steps
from routingmo.model.arrays import Longs, firsts_of, runs
from routingmo.model.atlas import Shapes
from routingmo.model.network import Point

LEAST_SPACING = 50  # metres between the samples of a line
MOST_SAMPLES = 2_000_000
POINTS_AT_ONCE = 256
_ROW = 1 << 31  # cells in a row of the grid
_AROUND = np.array([east * _ROW + north for east in (-1, 0, 1) for north in (-1, 0, 1)])


class Foot(NamedTuple):
    """The place on a line that is nearest to a point."""

    line: int
    gap: float  # in metres, to the millimetre
    along: float  # the share of the line's length before it
    is_on_left: bool  # the point, as seen along the line


class LineIndex:
    """A grid of samples of the lines. A line within `reach` of a point has a sample in the nine cells around it."""

    def __init__(self, shapes: Shapes, geographic: bool, reach: float) -> None:
        x, y = np.quantile(shapes.points, 0.5, axis=0, method="lower").tolist()
        self._origin, self._geographic, self._reach = (x, y), geographic, reach
        places = offsets(self._origin, shapes.points, geographic)
        self._line, starts = runs(shapes.firsts[:-1], np.maximum(np.diff(shapes.firsts) - 1, 0))  # by step
        self._tails, self._heads = places[starts], places[starts + 1]
        self._lengths = np.abs(self._heads - self._tails)
        self._totals = np.bincount(self._line, self._lengths, len(shapes))
        self._before = np.cumsum(self._lengths) - self._lengths - (np.cumsum(self._totals) - self._totals)[self._line]
        spacing = max(reach, LEAST_SPACING, self._lengths.sum() / MOST_SAMPLES)
        counts = np.ceil(self._lengths / spacing).astype(np.int64)  # so a step of no length is never found
        steps, numbers = runs(np.zeros_like(counts), counts)
        samples = self._tails[steps] + (self._heads - self._tails)[steps] * (numbers + 0.5) / counts[steps]
        self._cell_size = 1.5 * spacing
        order = np.argsort(cells := self._cells_of(samples), kind="stable")
        self._cells, self._steps = cells[order], steps[order]

    def _cells_of(self, places: NDArray[np.complex128]) -> Longs:
        east, north = (np.clip(part // self._cell_size, -_ROW // 4, _ROW // 4) for part in (places.real, places.imag))
        return east.astype(np.int64) * _ROW + north.astype(np.int64)

    def feet(self, points: Sequence[Point]) -> Iterator[list[Foot]]:
        """For each point, its foot on each line within reach, nearest first."""
        for start in range(0, len(points), POINTS_AT_ONCE):
            yield from self._feet(offsets(self._origin, points[start : start + POINTS_AT_ONCE], self._geographic))

    def _feet(self, places: NDArray[np.complex128]) -> Iterator[list[Foot]]:
        cells = (self._cells_of(places)[:, None] + _AROUND).ravel()
        firsts = np.searchsorted(self._cells, cells)
        owners, samples = runs(firsts, np.searchsorted(self._cells, cells, side="right") - firsts)
        owners, steps = owners // len(_AROUND), self._steps[samples]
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
