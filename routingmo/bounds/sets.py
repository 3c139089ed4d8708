"""Many sets of small whole numbers, in two arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from routingmo._kernels.bound.cut_graph import CutGraph
from routingmo.model.arrays import Floats, Groups, Indices, Ints, Longs, firsts_of, runs


@dataclass(frozen=True, eq=False)
class Sets:
    firsts: Longs  # where each starts, and one more for the end
    members: Ints

    @classmethod
    def none(cls) -> Sets:
        return cls(np.zeros(1, dtype=np.int64), np.zeros(0, dtype=np.int32))

    @classmethod
    def of(cls, owners: Indices, members: Indices, size: int) -> Sets:
        """From pairs of a set and a member."""
        groups = Groups(owners, size)
        return cls(groups.firsts, members[groups.order].astype(np.int32))

    @classmethod
    def joined(cls, lists: Sequence[Sets]) -> Sets:
        sizes = np.concatenate([each.sizes for each in lists])
        return cls(firsts_of(sizes), np.concatenate([each.members for each in lists]))

    def __len__(self) -> int:
        return len(self.firsts) - 1

    @property
    def sizes(self) -> Longs:
        return np.diff(self.firsts)

    @cached_property
    def owners(self) -> Longs:
        """The set of each of `members`."""
        return np.repeat(np.arange(len(self)), self.sizes)

    def take(self, indices: Indices) -> Sets:
        sizes = self.sizes[indices]
        return Sets(firsts_of(sizes), self.members[runs(self.firsts[indices], sizes)[1]])

    def sums(self, values: NDArray[Any]) -> Floats:
        return self.reduced(np.add, values.astype(np.float64, copy=False), 0)

    def reduced(self, operation: np.ufunc, values: NDArray[Any], if_empty: float) -> NDArray[Any]:
        """For each set, the `operation` over the `values` of its members."""
        results, is_filled = np.full(len(self), if_empty, dtype=values.dtype), self.sizes > 0
        results[is_filled] = operation.reduceat(values[self.members], self.firsts[:-1][is_filled])
        return results

    def crossing(self, ends: Ints, size: int) -> Sets:
        """For each set, the edges with exactly one of their `ends` in it. There are `size` numbers."""
        (tails, heads), nothing = np.ascontiguousarray(ends), np.zeros(ends.shape[1])
        return Sets(*CutGraph(size, tails, heads, nothing, nothing).crossing(self.firsts, self.members))

    def parting_sums(self, values: Floats, among: Ints) -> Floats:
        """For each two of some numbers in order, the sum of the `values` of the sets that hold just one of them.

        No value is negative.
        """
        holds, is_among = np.zeros((len(self), len(among))), np.isin(self.members, among, kind="table")
        owners = self.owners[is_among]
        holds[owners, np.searchsorted(among, self.members[is_among])] = np.sqrt(values)[owners]
        sums = holds.T @ holds  # of the sets that hold both
        alone = sums.diagonal().copy()
        sums *= -2
        sums += alone
        sums += alone[:, np.newaxis]
        return sums

    def expanded(self, labels: Ints) -> Sets:
        """From sets of labels, the sets of the numbers that have them."""
        groups = Groups(labels, 0)
        sizes = self.reduced(np.add, groups.counts, 0)
        return Sets(firsts_of(sizes), groups.join(self.members)[1].astype(np.int32))

    def contracted(self, labels: Ints) -> Sets:
        """The sets of the labels that the members have."""
        owners, members = np.divmod(np.unique(self.owners * len(labels) + labels[self.members]), len(labels))
        return Sets(firsts_of(np.bincount(owners, minlength=len(self))), members.astype(np.int32))
