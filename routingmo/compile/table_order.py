"""The rows or columns of the search's table, in an order that suits the cache."""

from __future__ import annotations

import numpy as np

from routingmo.distances import Roads
from routingmo.model.arrays import Floats, Ints, Longs, ints

FITS_THE_CACHE = 400  # places up to which the order does not matter
IN_A_CACHE_LINE = 16  # distances
LANDMARKS = 12  # places whose drives stand in for coordinates


def arranged(roads: Roads, places: list[int], apart: int) -> tuple[Ints, Ints]:
    """The distinct places in table order, and the position of each given one. The last `apart` share with none."""
    shared, own = places[: len(places) - apart], places[len(places) - apart :]
    unique, positions = np.unique(ints(shared), return_inverse=True)
    if len(unique) > FITS_THE_CACHE:
        order = _near_ones_together(_coordinates(roads, unique), np.arange(len(unique)))
        unique, positions = unique[order], np.argsort(order)[positions]
    return ints([*unique.tolist(), *own]), ints([*positions.tolist(), *range(len(unique), len(unique) + apart)])


def _coordinates(roads: Roads, places: Ints) -> Floats:
    """The drives from a few landmarks, since a network need not say where its nodes are."""
    drives = roads.table(places[np.linspace(0, len(places) - 1, LANDMARKS, dtype=int)], places)
    return np.where(np.isfinite(drives), drives, 0)


def _near_ones_together(coordinates: Floats, members: Longs) -> Longs:
    """Order places as the leaves of a k-d tree, so that the distances between near ones share cache lines."""
    if len(members) <= IN_A_CACHE_LINE:
        return members
    own = coordinates[:, members]
    members = members[np.argsort(own[np.ptp(own, axis=1).argmax()], kind="stable")]
    half = -(-len(members) // (2 * IN_A_CACHE_LINE)) * IN_A_CACHE_LINE
    return np.concatenate([_near_ones_together(coordinates, part) for part in (members[:half], members[half:])])
