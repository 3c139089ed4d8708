"""The search's table of distances, from where each mode ends to where each begins."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from routingmo.arrays import Ints, ints
from routingmo.errors import InputError
from routingmo.model.plan import Stop
from routingmo.model.problem import Problem
from routingmo.roads import Mode, Roads
from routingmo.roads.trips import homeward
from routingmo.search.units import Unit

# 4 bytes each, and twice that where distances differ by direction.
MOST_DISTANCES = 1 << 30


class DistanceTables:
    def __init__(self, problem: Problem, roads: Roads, modes: Sequence[Mode], unit: Unit, threads: int) -> None:
        """The depots' modes come last."""
        self._roads, self._unit, n_depots = roads, unit, len(roads.depots)
        # Where ending a route is more than a drive to the depot, a depot cannot share its places with a task.
        apart = n_depots if problem.open_routes or problem.unload_sites or problem.unload_time else 0
        entries, self.columns = _places([mode.entry for mode in modes], apart)
        exits, self.rows = _places([mode.exit for mode in modes], apart)
        self.distances = self._filled(exits, entries, threads)
        self._last_sites = []
        for depot, row, column in zip(
            roads.depots[:apart], self.rows[-n_depots:], self.columns[-n_depots:], strict=False
        ):
            drives, sites = homeward(problem, roads, depot, exits)
            self.distances[:, column] = unit.distances(drives[np.newaxis])[0]
            self.distances[row, column] = 0  # an empty route
            self._last_sites.append(sites)

    def last_unloading(self, depot: int, last_mode: int) -> list[Stop]:
        """The stop that the distance to a depot includes, if there is one."""
        sites = self._roads.sites
        return [sites[self._last_sites[depot][self.rows[last_mode]]].stop] if sites else []

    def _filled(self, exits: Ints, entries: Ints, threads: int) -> Ints:
        if len(exits) * len(entries) > MOST_DISTANCES:
            size = f"{len(exits)} by {len(entries)}"
            raise InputError(f"the problem needs a table of {size} distances, and the limit is {MOST_DISTANCES}")
        distances, step = np.empty((len(exits), len(entries)), dtype=np.int32), self._roads.rows_at_once(len(exits))

        def fill(start: int) -> None:
            distances[start : start + step] = self._unit.distances(
                self._roads.table(exits[start : start + step], entries)
            )

        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(fill, range(0, len(exits), step)))
        return distances


def _places(places: list[int], apart: int) -> tuple[Ints, Ints]:
    """Each once, but for the last `apart`, and where each of the given ones stands among them."""
    shared, own = places[: len(places) - apart], places[len(places) - apart :]
    unique, positions = np.unique(ints(shared), return_inverse=True)
    return ints([*unique.tolist(), *own]), ints([*positions.tolist(), *range(len(unique), len(unique) + apart)])
