"""What the programmes for streets and for stops share.

A column from a route's end to its start makes each route a closed walk. The walks pass through *spots*, and most
columns are edges between two of them. So every cut says the same: the walks cross the rim of a set of spots so often.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from routingmo.bounds.allowance import Allowance
from routingmo.bounds.programme import Entries, Programme
from routingmo.bounds.sets import Sets
from routingmo.bounds.workload import Workload
from routingmo.model.arrays import Bools, Floats, Indices, Ints, Longs


class Formulation:
    junction_of: Ints  # by spot
    task_ends: Ints  # a row of the spots at one end of each task, and one of those at the other
    mode_spots: Ints  # likewise, of the entry and the exit of each mode
    starts: Ints  # by type, its spot
    sites: Ints
    routes: Longs  # by type and site, the column that counts the routes that end so; -1 where none can
    unloadings: Longs  # the columns of those within routes

    def __init__(self, workload: Workload, costs: Floats) -> None:
        """`costs` are a sample."""
        self.workload, self.programme, self.constant = workload, Programme(costs), workload.constant
        self.ends: Ints = np.zeros((2, 0), dtype=np.int32)  # by column, its spots; equal for one that no cut counts

    @property
    def n_spots(self) -> int:
        return len(self.junction_of)

    def add_columns(self, ends: ArrayLike, costs: Floats, uppers: ArrayLike, entries: Entries) -> Longs:
        self.ends = np.hstack([self.ends, np.broadcast_to(ends, (2, len(costs)))], dtype=np.int32)
        return self.programme.add_columns(costs, uppers, entries)

    def task_prices(self) -> Floats:
        """By task, what the duals pay for a service of it."""
        raise NotImplementedError

    def price(self, cuts: Sets, rows: Longs, allowance: Allowance) -> tuple[float, bool]:
        """Add columns that would lower the cost. The `cuts` have these `rows`.

        Returns the change that all missing columns make to the programme's bound, and whether any was added.
        """
        return 0, False

    def _add_passages(self, tails: Indices, heads: Indices, costs: Floats, uppers: ArrayLike) -> Longs:
        """Columns from one vertex to another that are no drives."""
        raise NotImplementedError

    def _add_facilities(self, starts: Ints, ends: Ints, entries: Ints, exits: Ints) -> None:
        """From the vertices where each type starts and ends, and where each site is entered and left."""
        workload, costs = self.workload, self.workload.endings()
        types, sites = np.nonzero(costs < math.inf)
        tails, self.routes = entries[sites] if len(entries) else ends[types], np.full(costs.shape, -1)
        self.routes[types, sites] = self._add_passages(tails, starts[types], costs[types, sites], workload.n_services)
        unloading = np.full(len(entries), workload.unloading_cost)
        self.unloadings = self._add_passages(entries, exits, unloading, workload.most_drives)

    def marked(self, spots: Ints) -> Bools:
        return np.bincount(spots, minlength=self.n_spots) > 0
