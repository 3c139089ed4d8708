"""Which straight steps lie near each other, found through a grid. Points are complex numbers, in metres."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from routingmo.model.arrays import Floats, Longs, runs
from routingmo.model.limits import require_memory

Complexes = NDArray[np.complex128]
Steps = tuple[Complexes, Complexes]  # tails and heads; a point is a step of no length
MOST_PIECES = 10  # for each step on average, into which long steps are cut
BYTES_A_PAIR = 150
FARTHEST_CELL = 1 << 30  # so that a column and a row fit in one number


class StepGrid:
    """Steps by the cells that they touch."""

    def __init__(self, steps: Steps, reach: float) -> None:
        lengths = np.abs(steps[1] - steps[0])
        usual = max(np.median(lengths), lengths.mean() / MOST_PIECES) if len(lengths) else 0
        self._size, self._reach, self._count = max(float(usual), 2 * reach, 1), reach, max(len(lengths), 1)
        cells, owners = _cells(steps, self._size, 0)
        order = np.argsort(cells)
        self._cells, self._owners = cells[order], owners[order]

    def near(self, some: Steps) -> tuple[Longs, Longs]:
        """Pairs of an index into `some` and one of its own: all within reach, and some a little farther apart."""
        cells, owners = _cells(some, self._size, self._reach)
        firsts, lasts = (np.searchsorted(self._cells, cells, side) for side in ("left", "right"))
        require_memory(BYTES_A_PAIR * float((lasts - firsts).sum()), "searching lines that lie so close together")
        rows, found = runs(firsts, lasts - firsts)
        pairs = np.unique(owners[rows] * self._count + self._owners[found])
        return pairs // self._count, pairs % self._count


def _cells(steps: Steps, size: float, margin: float) -> tuple[Longs, Longs]:
    """The cells that the steps may touch, and for each the step that does."""
    tails, spans = steps[0], steps[1] - steps[0]
    counts = (np.abs(spans) // size).astype(np.int64) + 1
    owners, piece = runs(np.zeros_like(counts), counts)
    ends = np.array([tails[owners] + spans[owners] * (piece + end) / counts[owners] for end in (0, 1)])
    west, south = (_number(axis.min(axis=0) - margin, size) for axis in (ends.real, ends.imag))
    east, north = (_number(axis.max(axis=0) + margin, size) for axis in (ends.real, ends.imag))
    columns = east - west + 1
    pieces, within = runs(np.zeros_like(columns), columns * (north - south + 1))
    up, across = np.divmod(within, columns[pieces])
    return ((west[pieces] + across) << 32) + south[pieces] + up, owners[pieces]


def _number(coordinates: Floats, size: float) -> Longs:
    return np.clip(coordinates // size, -FARTHEST_CELL, FARTHEST_CELL).astype(np.int64)


def gaps_to_steps(tails: Complexes, heads: Complexes) -> tuple[Floats, Floats]:
    """The distance from the origin to each step, and at what part of its length it is nearest."""
    along = np.clip((-tails * np.conj(heads - tails)).real / np.maximum(np.abs(heads - tails) ** 2, 1e-9), 0, 1)
    return np.abs(tails + along * (heads - tails)), along


def intersections(some: Steps, others: Steps) -> tuple[Floats, Floats]:
    """At what part of its length each of two steps meets the other's line. Not a number if they are parallel."""
    spans, other_spans, between = some[1] - some[0], others[1] - others[0], others[0] - some[0]
    area = (spans.conj() * other_spans).imag
    area = np.where(np.abs(area) > 1e-6 * np.abs(spans * other_spans), area, np.nan)
    return (between.conj() * other_spans).imag / area, (between.conj() * spans).imag / area
