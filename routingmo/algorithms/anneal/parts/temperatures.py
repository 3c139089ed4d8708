"""The temperatures of a cooling in parts, as multiples of what a task of the area costs."""

from __future__ import annotations

import numpy as np

from routingmo.algorithms.construction.constructions import LONG_ROUTE
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import Ints

# Which route serves which area is settled behind barriers that grow with the routes, and only matters as far as drives
# to and from facilities do. Where those cost little, heat would undo a good first plan for nothing.
HOT_FOR_A_STOP = 0.06  # of the mean route
LEAST_HOT = 1
MOST_HOT = 6
DOMINANT_SHARE = 0.3  # of all driving; if those drives take less, the heat falls with the cube of their share
MILD = 0.1  # but never below this
HOT_FOR_A_POSTMAN = 0.15  # the most for long routes of streets, which a postman tour has already laid well

COLD = 0.06  # where all the cost of a task is the drive to it. A street's own length is the same in every plan.
COLDEST = 0.01


def temperatures(compiled: CompiledProblem, plan: Ints) -> tuple[float, float]:
    """The first and the last, for a cooling from this plan."""
    instance, stops = compiled.instance, compiled.instance.unpadded(plan)
    following = np.roll(stops, -1)
    drives = np.minimum(instance.between(stops, following), compiled.longest_drive)
    at_facility = np.maximum(stops, following) >= instance.first_site
    outer, inner, along = (
        drives[at_facility].sum(),
        drives[~at_facility].sum(),
        instance.visits_of(stops)["passing"].sum(),
    )
    mean_route = len(stops) / np.count_nonzero(stops >= instance.first_site)
    by_length = np.clip(HOT_FOR_A_STOP * mean_route, LEAST_HOT, MOST_HOT)
    hot = by_length * min(outer / max(outer + inner + along, 1) / DOMINANT_SHARE, 1) ** 3
    if along > inner and mean_route >= LONG_ROUTE:
        hot = min(hot, HOT_FOR_A_POSTMAN)
    return max(float(hot), MILD), max(float(COLD * (inner / max(inner + along, 1)) ** 2), COLDEST)
