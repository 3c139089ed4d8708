"""The search's distances, from where each mode ends to where each begins: a full table, or in a city a near one."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable

import numpy as np

from routingmo._kernels.core.near_table import NearTable
from routingmo.compile.near_table import NearTableBuilder
from routingmo.compile.searches import Searches, lie_between
from routingmo.compile.table_order import arranged
from routingmo.compile.units import Unit
from routingmo.distances import GraphRoads, Mode, Modes, Roads
from routingmo.distances.round_trips import homeward
from routingmo.model.arrays import Floats, Ints
from routingmo.model.limits import require_memory
from routingmo.model.problem import Problem
from routingmo.model.stages import in_threads

MOST_IN_A_FULL_TABLE = 20_000_000  # entries; about 4,500 places
LEAST_PLACES_FOR_BUCKETS = 2000  # in a smaller graph any search is quick


def has_ending(problem: Problem) -> bool:
    """Whether ending a route is more than a drive back. Then a depot cannot share its places with a task."""
    ends_elsewhere = any(each.end_depot != each.depot for each in problem.types)
    return bool(problem.open_routes or problem.unload_sites or problem.unload_time or ends_elsewhere)


class Distances:
    def __init__(self, problem: Problem, roads: Roads, modes: Modes, unit: Unit, threads: int) -> None:
        """The modes of sites, and then those of depots, come last."""
        self._problem, self._roads, self._unit, self._threads = problem, roads, unit, threads
        size = np.count_nonzero(np.bincount(modes.exit)) * np.count_nonzero(np.bincount(modes.entry))
        self._is_near = isinstance(roads, GraphRoads) and size > MOST_IN_A_FULL_TABLE
        self._apart = int(np.sum(modes.task == 0)) if self._is_near else len(roads.depots) * has_ending(problem)
        sides, orders = (modes.entry, modes.exit), list[tuple[Ints, Ints]]()
        in_threads(
            "ordering the places",
            lambda side: arranged(roads, sides[side.start], self._apart),
            2,
            1,
            threads,
            orders.append,
        )
        (self._entries, self.columns), (self._exits, self.rows) = orders
        self._fill()

    def on(self, roads: Roads) -> Distances:
        """The same rows and columns on the roads of another profile."""
        other = copy.copy(self)
        other._roads = roads
        other._fill()
        return other

    def lengths(self, unit: Unit) -> Ints | None:
        """The length of each drive of a full table, unless lengths are in proportion to it."""
        if self._is_near or (math.isclose((self._roads.length_per_cost or 0) * unit.scale, self._unit.scale)):
            return None
        table = self._tabulated(lambda exits: unit.distances(self._roads.length_table(exits, self._entries)))
        if self._problem.open_routes:
            table[:, -len(self._roads.depots) :] = 0
        return table

    def _fill(self) -> None:
        roads, self._last_sites = self._roads, list[Ints]()
        endings = [self._ending(self._problem, depot) for depot in range(len(roads.depots) if self._apart else 0)]
        self.table = (
            self._near_table(roads, self._apart, endings)
            if self._is_near and isinstance(roads, GraphRoads)
            else self._full_table(endings)
        )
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

    def _tabulated(self, rows_from: Callable[[Ints], Ints]) -> Ints:
        exits, entries, step = self._exits, self._entries, self._roads.rows_at_once(len(self._exits))
        require_memory(8 * len(exits) * len(entries), "the table of distances")  # with its transpose
        table = np.empty((len(exits), len(entries)), dtype=np.int32)

        def fill(part: slice) -> None:
            table[part] = rows_from(exits[part])

        in_threads("finding distances", fill, len(exits), step, self._threads)
        return table

    def _full_table(self, endings: list[Ints]) -> Ints:
        table = self._tabulated(self._row_finder())
        for column, ending in enumerate(endings, -len(endings)):
            table[:, column] = ending
        return table

    def _row_finder(self) -> Callable[[Ints], Ints]:
        """Where no arc is rounded, searches in whole units give the same distances, several times as fast."""
        roads, unit = self._roads, self._unit
        if not (
            isinstance(roads, GraphRoads)
            and roads.n_places >= LEAST_PLACES_FOR_BUCKETS
            and unit.exact
            and unit.holds(roads.arcs[2])
        ):
            return lambda exits: unit.distances(roads.table(exits, self._entries))
        (tails, heads, costs), (targets, columns) = roads.arcs, np.unique(self._entries, return_inverse=True)
        units = self._rounded(costs)
        is_needed = lie_between(roads.n_places, tails, heads, units, self._exits, self._entries)
        kept = is_needed[tails] & is_needed[heads]
        searches = Searches(roads.n_places, tails[kept], heads[kept], units[kept], targets)
        return lambda exits: searches.table(exits)[:, columns]

    def _near_table(self, roads: GraphRoads, facilities: int, endings: list[Ints]) -> NearTable:
        exits, entries, n_depots = self._exits[:-facilities], self._entries[:-facilities], len(endings)
        from_facilities = self._unit.distances(roads.table(self._exits[-facilities:], self._entries))
        from_facilities[:, -n_depots:] = np.column_stack(endings)[-facilities:]
        to_sites = [
            self._rounded(roads.to_place(exits, site)) for site in self._entries[-facilities:-n_depots].tolist()
        ]
        to_facilities = np.array([*to_sites, *(ending[:-facilities] for ending in endings)])
        return NearTableBuilder(roads, self._unit, exits, entries, self._threads).build(from_facilities, to_facilities)
