"""Whole-number units for the search, in which sums are exact and equal plans tie."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from routingmo._kernels.core.instance import UNLIMITED
from routingmo._kernels.graph.paths import round_up
from routingmo.model.arrays import Floats, Ints, Longs

MOST_DECIMALS = 9  # of the finest power of ten that is tried as a unit
# Relative error of a number that is exact but for floating point.
NOISE = 1e-13


@dataclass(frozen=True)
class Unit:
    """Amounts round up and limits down, so that what fits in the search fits in the user's numbers."""

    scale: float  # units in one of the user's
    exact: bool

    @classmethod
    def fitting(cls, amounts: Floats, largest: float, most_units: int) -> Unit:
        """The coarsest power of ten that holds all amounts exactly, or else the finest unit that `largest` allows."""
        finest = most_units / max(largest, 1e-200)
        amounts = amounts[amounts <= largest]
        for scale in (10.0**decimals for decimals in range(MOST_DECIMALS + 1)):
            if scale <= finest and (unit := cls(scale, True)).holds(amounts):
                return unit
        return cls(finest if largest else 1.0, False)

    def holds(self, amounts: Floats) -> bool:
        """Whether all are whole numbers of units."""
        scaled = amounts * self.scale
        return bool(np.all(np.abs(scaled - np.rint(scaled)) <= NOISE * scaled))

    @property
    def noise(self) -> float:
        """How far above a whole number of units a sum may be and still be that number."""
        return 0.5 if self.exact else 1e-6

    def amounts(self, values: ArrayLike) -> Longs:
        return np.ceil(np.asarray(values, dtype=np.float64) * self.scale - self.noise).astype(np.int64)

    def distances(self, table: Floats) -> Ints:
        """Round a table of distances up to whole units. Infinity becomes FAR."""
        rounded = np.empty(table.shape, dtype=np.int32)
        round_up(np.ascontiguousarray(table), self.scale, self.noise, rounded)
        return rounded

    def limit(self, value: float, tolerance: float = NOISE) -> int:
        return math.floor(min(value * self.scale * (1 + tolerance), UNLIMITED))
