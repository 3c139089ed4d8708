"""Depots, or vehicle types, for routes that name none: the cheapest that their fleets allow."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from routingmo.model.arrays import Floats


def cheapest_depots(costs: Floats, fleets: Sequence[float]) -> list[int]:
    """A column for each row, by successive shortest paths. A route that fits nowhere takes its cheapest depot."""
    chosen: list[int] = []
    for route, row in enumerate(costs):
        reach, moves = _cheapest_room(costs, chosen, route)
        free = [depot for depot, fleet in enumerate(fleets) if chosen.count(depot) < fleet and reach[depot] < math.inf]
        chosen.append(int(row.argmin()))
        for moved, depot in moves[min(free, key=reach.__getitem__)] if free else ():
            chosen[moved] = depot
    return chosen


def _cheapest_room(costs: Floats, chosen: list[int], route: int) -> tuple[list[float], list[list[tuple[int, int]]]]:
    """For each depot, the least that it costs to add a route so that this depot gains one, and the moves that do so."""
    reach, moves = costs[route].copy(), [[(route, depot)] for depot in range(costs.shape[1])]
    for _ in range(costs.shape[1]):  # Bellman-Ford
        before = reach.copy()
        for other, home in enumerate(chosen):
            if costs[other, home] < math.inf and all(moved != other for moved, _ in moves[home]):
                onward = reach[home] + (costs[other] - costs[other, home])
                for depot in np.flatnonzero(onward < reach):
                    if all(passed != depot for _, passed in moves[home]):
                        reach[depot], moves[depot] = onward[depot], [*moves[home], (other, int(depot))]
        if np.array_equal(before, reach):
            break
    return reach.tolist(), moves
