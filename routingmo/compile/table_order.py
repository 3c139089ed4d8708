"""The rows or columns of the search's table, in an order that suits the cache."""

from __future__ import annotations

import numpy as np

from routingmo._kernels.graph.kd_tree import KdTree
from routingmo.distances import Roads
from routingmo.model.arrays import Floats, Ints

FITS_THE_CACHE = 400  # places up to which the order does not matter
LANDMARKS = 3  # places whose drives stand in for coordinates


def arranged(roads: Roads, places: Ints, apart: int) -> tuple[Ints, Ints]:
    """Each place once, but for the last `apart`, and where each of the given ones stands among them."""
    shared, own = places[: len(places) - apart], places[len(places) - apart :]
    unique, positions = np.unique(shared, return_inverse=True)
    if len(unique) > FITS_THE_CACHE:
        order = KdTree(_coordinates(roads, unique)).order  # near places, which a search reads, then share cache lines
        unique, positions = unique[order], np.argsort(order)[positions]
    return np.append(unique, own), np.append(positions, len(unique) + np.arange(apart)).astype(np.int32)


def _coordinates(roads: Roads, places: Ints) -> Floats:
    """The drives from a few outlying places, since a network need not say where its nodes are."""
    rows, gaps = [], np.zeros(len(places))
    for index in range(1 + LANDMARKS):  # the first search only finds an outlying place
        drives = roads.table(places[[gaps.argmax()]], places)[0]
        rows.append(np.where(np.isfinite(drives), drives, 0))
        gaps = np.minimum(gaps, rows[-1]) if index > 1 else rows[-1]
    return np.column_stack(rows[1:])
