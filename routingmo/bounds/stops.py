"""The programme for a table: each stop is entered and left as often as it is served. Drives join it as they pay."""

from __future__ import annotations

import math
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from routingmo.bounds.allowance import Allowance
from routingmo.bounds.formulation import Formulation
from routingmo.bounds.programme import NOISE, Entries, safe_sum
from routingmo.bounds.sets import Sets
from routingmo.bounds.workload import Workload
from routingmo.model.arrays import Floats, Indices, Longs, ints

FIRST_NEIGHBOURS = 8  # of each stop, whose drives are there from the start
GAIN = 1e-6  # of the usual cost, that a drive must promise
SECONDS_A_PAIR, SECONDS_A_PAIR_AND_CUT = 2e-8, 5e-11  # for the count of work


class Stops(Formulation):
    """The spots are the tasks, the depots, the sites, and where open routes end.

    Where the direction of a route cannot matter, one column stands for both drives between two spots.
    """

    def __init__(self, workload: Workload) -> None:
        roads, n_tasks = workload.roads, len(workload.count)
        depots, spots = np.unique([[each.exit, each.entry] for each in roads.depots], return_inverse=True)
        self.starts, ends = (n_tasks + spots.reshape(-1, 2).T).astype(np.int32)
        self.sites = (n_tasks + len(depots) + np.arange(len(roads.sites))).astype(np.int32)
        places = ints([*roads.modes.all.entry, *depots, *(each.entry for each in roads.sites)])
        table = reduce(np.minimum, (tariff.table(places, places) for tariff in set(workload.tariffs)))
        if workload.problem.open_routes:
            table, ends[:] = np.pad(table, (0, 1)), len(places)
        np.fill_diagonal(table, math.inf)
        super().__init__(workload, table.min(axis=1))
        self._is_undirected = not roads.sites and np.array_equal(self.starts, ends) and np.array_equal(table, table.T)
        self._table, self.junction_of = np.minimum(table, self.programme.dearest), np.arange(len(table), dtype=np.int32)
        self.task_ends = self.mode_spots = np.tile(self.junction_of[:n_tasks], (2, 1))
        self._add_degrees()
        spares = np.flatnonzero(workload.spare)
        self._add_passages(spares, spares, workload.spare_cost[spares], workload.spare[spares])
        self._add_facilities(self.starts, ends, self.sites, self.sites)
        self._is_missing = np.triu(table >= 0, 1) if self._is_undirected else ~np.eye(len(table), dtype=bool)
        self._add_drives(*self._first_drives(), Sets.none(), np.zeros(0, dtype=np.int64))

    def _add_degrees(self) -> None:
        workload, n_facilities = self.workload, self.n_spots - len(self.workload.count)
        counts = np.pad(workload.count, (0, n_facilities)) * (1 + self._is_undirected)
        self._leaving = self.programme.add_rows(counts, counts, Entries.of())
        self._entering = self._leaving if self._is_undirected else self.programme.add_rows(counts, counts, Entries.of())
        self._visits = np.pad(workload.count + workload.spare, (0, n_facilities), constant_values=workload.most_drives)

    def _first_drives(self) -> tuple[Longs, Longs]:
        """With all drives to and from facilities, no cut leaves the programme without a solution."""
        table, n_tasks = self._table, len(self.workload.count)
        rank = min(FIRST_NEIGHBOURS, len(table)) - 1
        is_first = np.zeros(table.shape, dtype=bool)
        np.put_along_axis(is_first, np.argpartition(table, rank, axis=1)[:, : rank + 1], True, axis=1)
        np.put_along_axis(is_first, np.argpartition(table, rank, axis=0)[: rank + 1], True, axis=0)
        is_first[n_tasks:] = is_first[:, n_tasks:] = True
        tails, heads = np.nonzero(is_first & self._is_missing)
        return tails, heads

    def _add_passages(self, tails: Indices, heads: Indices, costs: Floats, uppers: ArrayLike) -> Longs:
        columns = np.arange(len(costs))
        entries = Entries.of((self._entering[tails], columns, -1), (self._leaving[heads], columns, -1))
        return self.add_columns([tails, heads], costs, uppers, entries)

    def _add_drives(self, tails: Longs, heads: Longs, cuts: Sets, rows: Longs) -> None:
        columns, crossing = np.arange(len(tails)), cuts.crossing(np.array([tails, heads], dtype=np.int32), self.n_spots)
        blocks = (self._leaving[tails], columns, 1), (self._entering[heads], columns, 1)
        entries = Entries.of(*blocks, (rows[crossing.owners], crossing.members, 1))
        self.add_columns([tails, heads], self._table[tails, heads], self._most_drives(tails, heads), entries)
        self._is_missing[tails, heads] = False

    def _most_drives(self, tails: Longs, heads: Longs) -> Longs:
        goes_back = self._is_undirected & (heads >= len(self.workload.count))  # the same way, from a lone stop
        return np.asarray(np.minimum(self._visits[tails], self._visits[heads]) * (1 + goes_back))

    def task_prices(self) -> Floats:
        duals = self.programme.duals
        return (duals[self._leaving] + duals[self._entering])[: len(self.workload.count)]

    def price(self, cuts: Sets, rows: Longs, allowance: Allowance) -> tuple[float, bool]:
        duals = self.programme.duals
        active = np.flatnonzero(duals[rows])
        reduced = self._table - cuts.take(active).parting_sums(duals[rows[active]], self.junction_of)
        reduced -= duals[self._leaving, np.newaxis] + NOISE * 4 * np.abs(duals).sum()
        reduced -= duals[self._entering]
        allowance.charge(reduced.size * (SECONDS_A_PAIR + SECONDS_A_PAIR_AND_CUT * len(active)))
        tails, heads = np.nonzero(self._is_missing & (reduced < 0))
        gains = reduced[tails, heads]
        loss = safe_sum(gains * self._most_drives(tails, heads))
        # The best for each tail, and for each head.
        order = np.argsort(gains, kind="stable")[: np.count_nonzero(gains < -GAIN * self.programme.scale)]
        best = order[np.union1d(*(np.unique(each[order], return_index=True)[1] for each in (tails, heads)))]
        if len(best):
            self._add_drives(tails[best], heads[best], cuts, rows)
        return loss, bool(len(best))
