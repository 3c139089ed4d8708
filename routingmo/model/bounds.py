"""Values that no plan of a problem can beat."""

from __future__ import annotations

import math
from dataclasses import dataclass

BOUNDED = {"cost", "makespan", "vehicles"}  # the objectives that have bounds
PROVED = 1e-7  # a gap that floating point alone can leave


@dataclass(frozen=True)
class Bounds:
    """No plan has less than this `cost`, this `makespan` or so many `vehicles`.

    `front` holds the corners of a line that no plan can cross, cheapest first: each plan has at least the cost and at
    least the makespan of one of these pairs.
    """

    cost: float
    makespan: float
    vehicles: int
    front: tuple[tuple[float, float], ...] = ()

    def gap(self, cost: float) -> float:
        """The most by which this `cost` is above the best possible, as a part of that. 0 proves it optimal."""
        if cost <= self.cost * (1 + PROVED):
            return 0.0
        return cost / self.cost - 1 if self.cost else math.inf
