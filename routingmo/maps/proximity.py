"""Which straight steps lie near each other, found through a grid. Points are complex numbers, in metres."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from routingmo.model.arrays import Floats, Longs
from routingmo.model.limits import require_memory

Complexes = NDArray[np.complex128]
Steps = tuple[Complexes, Complexes]  # tails and heads; a point is a step of no length
MOST_PIECES = 10  # for each step on average, into which long steps are cut
BYTES_A_PAIR = 150


def near_pairs(some: Steps, others: Steps, reach: float) -> tuple[Longs, Longs]:
    """The indices of all pairs within `reach` of each other, and of some that are a little farther apart."""
    lengths = np.abs(others[1] - others[0])
    size = max(float(np.median(lengths)), float(lengths.mean()) / MOST_PIECES, 2 * reach, 1)
    (cells, owners), (other_cells, other_owners) = _cells(some, size, reach), _cells(others, size, 0)
    order = np.argsort(other_cells)
    firsts, lasts = (np.searchsorted(other_cells[order], cells, side) for side in ("left", "right"))
    require_memory(BYTES_A_PAIR * float((lasts - firsts).sum()), "joining lines that lie so close together")
    rows, within = _spread(lasts - firsts)
    pairs = np.unique(owners[rows] * len(lengths) + other_owners[order[firsts[rows] + within]])
    return pairs // len(lengths), pairs % len(lengths)


def _cells(steps: Steps, size: float, margin: float) -> tuple[Longs, Longs]:
    """The cells that the steps may touch, and for each the step that does."""
    tails, spans = steps[0], steps[1] - steps[0]
    counts = (np.abs(spans) // size).astype(np.int64) + 1
    owners, piece = _spread(counts)
    ends = np.array([tails[owners] + spans[owners] * (piece + end) / counts[owners] for end in (0, 1)])
    west, south = (((axis.min(axis=0) - margin) // size).astype(np.int64) for axis in (ends.real, ends.imag))
    east, north = (((axis.max(axis=0) + margin) // size).astype(np.int64) for axis in (ends.real, ends.imag))
    columns = east - west + 1
    pieces, within = _spread(columns * (north - south + 1))
    up, across = np.divmod(within, columns[pieces])
    return ((west[pieces] + across) << 32) + south[pieces] + up, owners[pieces]


def _spread(counts: Longs) -> tuple[Longs, Longs]:
    """Each index as often as its count, and beside it 0, 1, 2 and so on."""
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]


def intersections(some: Steps, others: Steps) -> tuple[Floats, Floats]:
    """At what part of its length each of two steps meets the other's line. Not a number if they are parallel."""
    spans, other_spans, between = some[1] - some[0], others[1] - others[0], others[0] - some[0]
    area = (spans.conj() * other_spans).imag
    area = np.where(np.abs(area) > 1e-6 * np.abs(spans * other_spans), area, np.nan)
    return (between.conj() * other_spans).imag / area, (between.conj() * spans).imag / area
