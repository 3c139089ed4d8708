"""The array types that the kernels take, and ways to group their rows."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Indices = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]
Objects = NDArray[np.object_]
Records = NDArray[Any]  # with named columns


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int32)


def objects(values: Iterable[object]) -> Objects:
    return np.fromiter(values, dtype=object)


def firsts_of(counts: ArrayLike) -> Longs:
    """Where each of some runs of these lengths starts, and one more for the end."""
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


def runs(starts: Indices, counts: Indices) -> tuple[Longs, Longs]:
    """The indices in some ranges, one after another, and before them the number of the range that each is in."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (starts - firsts_of(counts)[:-1])[owners]


def least_by(groups: Indices, values: Floats, size: int) -> Floats:
    """The least value in each group; infinity in an empty one."""
    least = np.full(size, np.inf)
    np.minimum.at(least, groups, values)
    return least


class Groups:
    """The indices of an array of small whole numbers, by their value and then in order."""

    def __init__(self, keys: Indices, size: int) -> None:
        self.order, self.counts = np.argsort(keys, kind="stable"), np.bincount(keys, minlength=size)
        self.firsts = firsts_of(self.counts)

    def __getitem__(self, key: int) -> Longs:
        return self.order[self.firsts[key] : self.firsts[key + 1]]

    def join(self, keys: Indices) -> tuple[Longs, Longs]:
        """Each pair of an index into `keys` and a member of that key's group."""
        owners, positions = runs(self.firsts[keys], self.counts[keys])
        return owners, self.order[positions]
