"""The search's distances, from where each mode ends to where each begins: a full table, or in a city a near one."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from routingmo._kernels.core.near_table import BYTES_A_ROW, NearTable
from routingmo.compile.table_order import arranged
from routingmo.compile.units import Unit
from routingmo.distances import GraphRoads, Mode, Roads
from routingmo.distances.round_trips import homeward
from routingmo.model.arrays import Floats, Ints
from routingmo.model.limits import require_memory
from routingmo.model.problem import Problem

MOST_IN_A_FULL_TABLE = 80_000_000  # entries; about 9,000 places
NEAR_ENTRIES = 384  # that a near table holds exactly for each exit
MOST_HUBS = 128  # by way of which a near table takes all other distances
ROWS_AT_ONCE = 1024  # of a near table, filled in one call of a kernel


class Distances:
    def __init__(self, problem: Problem, roads: Roads, modes: Sequence[Mode], unit: Unit, threads: int) -> None:
        """`modes` has those of the tasks first, then those of the sites, and then those of the depots."""
        self._roads, self._unit, self._threads = roads, unit, threads
        self._last_sites: list[Ints] = []
        size = len({mode.exit for mode in modes}) * len({mode.entry for mode in modes})
        graph = roads if isinstance(roads, GraphRoads) and size > MOST_IN_A_FULL_TABLE else None
        # Where ending a route is more than a drive to the depot, a depot cannot share its places with a task.
        has_ending = problem.open_routes or problem.unload_sites or problem.unload_time
        apart = sum(mode.stop.task == 0 for mode in modes) if graph else len(roads.depots) if has_ending else 0
        self._entries, self.columns = arranged(roads, [mode.entry for mode in modes], apart)
        self._exits, self.rows = arranged(roads, [mode.exit for mode in modes], apart)
        endings = [self._ending(problem, depot) for depot in range(len(roads.depots) if apart else 0)]
        self.table = self._near_table(graph, apart, endings) if graph else self._full_table(endings)
        self.sample = self.table.to_hubs if isinstance(self.table, NearTable) else self.table  # tells networks apart

    def last_unloading(self, depot: int, last_mode: int) -> list[Mode]:
        """The site that the distance to a depot includes, if there is one."""
        sites = self._roads.sites
        return [sites[self._last_sites[depot][self.rows[last_mode]]]] if sites else []

    def _ending(self, problem: Problem, depot: int) -> Ints:
        """A depot's column: the cost of ending a route there from each exit."""
        drives, sites = homeward(problem, self._roads, self._roads.depots[depot], self._exits)
        drives[depot - len(self._roads.depots)] = 0  # an empty route
        self._last_sites.append(sites)
        return self._rounded(drives)

    def _rounded(self, drives: Floats) -> Ints:
        return self._unit.distances(drives[np.newaxis]).ravel()

    def _in_threads(self, fill: Callable[[int], None], parts: Iterable[int]) -> None:
        with ThreadPoolExecutor(self._threads) as pool:
            list(pool.map(fill, parts))

    def _full_table(self, endings: list[Ints]) -> Ints:
        exits, entries, step = self._exits, self._entries, self._roads.rows_at_once(len(self._exits))
        require_memory(8 * len(exits) * len(entries), "the table of distances")  # with its transpose
        table = np.empty((len(exits), len(entries)), dtype=np.int32)

        def fill(start: int) -> None:
            table[start : start + step] = self._unit.distances(self._roads.table(exits[start : start + step], entries))

        self._in_threads(fill, range(0, len(exits), step))
        for column, ending in enumerate(endings, -len(endings)):
            table[:, column] = ending
        return table

    def _near_table(self, roads: GraphRoads, facilities: int, endings: list[Ints]) -> NearTable:
        exits, entries, n_depots = self._exits[:-facilities], self._entries[:-facilities], len(endings)
        spread = entries[np.linspace(0, len(entries) - 1, min(math.isqrt(len(entries)), MOST_HUBS), dtype=int)]
        hubs = np.concatenate([spread, self._entries[-facilities:]])
        require_memory(len(exits) * (BYTES_A_ROW + 8 * len(hubs)), "the table of distances")
        nearest_hubs, from_hubs = roads.closest(spread, entries)
        approaches = np.column_stack(
            [[*nearest_hubs, *range(len(spread), len(hubs))], [*self._rounded(from_hubs), *[0] * facilities]]
        ).astype(np.int32)
        from_facilities = self._unit.distances(roads.table(self._exits[-facilities:], self._entries))
        from_facilities[:, -n_depots:] = np.column_stack(endings)[-facilities:]
        table = NearTable(from_facilities, self._to_hubs(exits, hubs[:-n_depots], endings), approaches)

        def fill(start: int) -> None:
            found, drives = roads.nearest(exits[start : start + ROWS_AT_ONCE], entries, NEAR_ENTRIES)
            table.keep(start, found, self._unit.distances(drives))

        self._in_threads(fill, range(0, len(exits), ROWS_AT_ONCE))
        return table

    def _to_hubs(self, exits: Ints, hubs: Ints, endings: list[Ints]) -> Ints:
        columns = np.empty((len(hubs) + len(endings), len(exits)), dtype=np.int32)
        columns[len(hubs) :] = np.array(endings)[:, : len(exits)]

        def fill(hub: int) -> None:
            columns[hub] = self._rounded(self._roads.to_place(exits, int(hubs[hub])))

        self._in_threads(fill, range(len(hubs)))
        return np.ascontiguousarray(columns.T)
