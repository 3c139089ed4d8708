"""The cost of a straight line between two points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from routingmo.errors import InputError
from routingmo.model.arrays import Floats
from routingmo.model.numbers import amount, flag, settle

METRES_A_DEGREE = 111_195.0  # on a sphere of the Earth's mean radius
KMH_IN_A_METRE_A_SECOND = 3.6


@dataclass(frozen=True, slots=True, kw_only=True)
class Metric:
    """By default the exact length on the plane. csrc/point_table.h computes the same for the search."""

    rounded: bool = False  # lengths on the plane go to the nearest whole number
    truncated: bool = False  # lengths on the plane are cut to one decimal; such a table is always stored
    geographic: bool = False  # points are longitude and latitude, and lengths are great circles to 0.1 m
    speed: float | None = None  # in km/h; lengths are then metres, and costs are seconds to 0.1 s

    def __post_init__(self) -> None:
        settle(self, rounded=flag(self.rounded, "rounded"), geographic=flag(self.geographic, "geographic"))
        settle(self, truncated=flag(self.truncated, "truncated"))
        if self.truncated and (self.rounded or self.geographic or self.speed is not None):
            raise InputError("only plain lengths on the plane are cut to one decimal")
        if self.rounded and self.geographic:
            raise InputError("only lengths on the plane are rounded to whole numbers")
        if self.speed is not None:
            settle(self, speed=amount(self.speed, "the speed"))
            if not self.speed:
                raise InputError("the speed must be above 0")

    def costs(self, starts: Floats, ends: Floats) -> Floats:
        """The last axis of each holds x and y. The others are broadcast."""
        if self.geographic:
            lengths = np.round(_great_circles(np.radians(starts), np.radians(ends)), 1)
        else:
            lengths = np.hypot(starts[..., 0] - ends[..., 0], starts[..., 1] - ends[..., 1])
            lengths = np.floor(lengths + 0.5) if self.rounded else lengths
            lengths = np.floor(lengths * 10) / 10 if self.truncated else lengths
        return np.asarray(np.round(KMH_IN_A_METRE_A_SECOND * lengths / self.speed, 1) if self.speed else lengths)

    @property
    def step(self) -> float:
        """Every cost is a multiple of this. It is 0 where costs are exact."""
        return 0.1 if self.speed or self.geographic or self.truncated else float(self.rounded)

    @property
    def error(self) -> float:
        """The most that rounding changes a cost by."""
        of_length = 0.05 if self.geographic else 0.1 if self.truncated else 0.5 * self.rounded
        return KMH_IN_A_METRE_A_SECOND * of_length / self.speed + 0.05 if self.speed else of_length

    def in_space(self, points: Floats) -> Floats:
        """Rows of x, y and z, between which a longer line never costs less. The globe is the unit sphere."""
        if not self.geographic:
            return np.column_stack([points, np.zeros(len(points))])
        east, north = np.radians(points).T
        return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _great_circles(starts: Floats, ends: Floats) -> Floats:
    """In metres from radians, by the haversine formula."""
    across = np.cos(starts[..., 1]) * np.cos(ends[..., 1]) * np.sin((starts[..., 0] - ends[..., 0]) / 2) ** 2
    haversines = np.minimum(np.sin((starts[..., 1] - ends[..., 1]) / 2) ** 2 + across, 1)
    return np.asarray(METRES_A_DEGREE * np.degrees(2 * np.arcsin(np.sqrt(haversines))))
