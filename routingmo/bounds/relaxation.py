"""The cutting-plane method on a formulation."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from routingmo.bounds.allowance import Allowance
from routingmo.bounds.crossings import SLACK, Crossings
from routingmo.bounds.formulation import Formulation
from routingmo.bounds.programme import Entries, safe_sum
from routingmo.bounds.separation import NOTHING, Separator, Support
from routingmo.bounds.sets import Sets
from routingmo.model.arrays import Bools, Floats, Longs

OLDEST = 3  # rounds for which a cut may be idle
EFFORTS = (1, 3, 10)  # of the search for cuts, while it finds none


class Relaxation:
    """The cuts are the last rows of the programme."""

    def __init__(self, formulation: Formulation) -> None:
        self.formulation, self._programme = formulation, formulation.programme
        self.crossings = Crossings(formulation)
        self.separator = Separator(formulation, self.crossings)
        first = self._programme.n_rows
        self._limit_fleet()
        self._require_trips()
        self._require_routes()
        self._fleet_rows = np.arange(first, self._programme.n_rows)
        self.cuts, self._idle_for = Sets.none(), np.zeros(0, dtype=np.int64)
        self._last_purge = -math.inf
        self._add_cuts(self.separator.first_sets())
        self.is_solved = False  # at least once
        self._is_restricted = False  # since it was last solved

    @property
    def cut_rows(self) -> Longs:
        return np.arange(self._programme.n_rows - len(self.cuts), self._programme.n_rows)

    def _routes(self, by_type: Floats) -> Entries:
        """One row over the routes."""
        types, sites = np.nonzero(self.formulation.routes >= 0)
        return Entries.of((0, self.formulation.routes[types, sites], by_type[types]))

    def _limit_fleet(self) -> None:
        """More vehicles can be had at the dearest cost, so that missing columns never leave it without a solution."""
        workload = self.formulation.workload
        types, dearest = workload.problem.types, np.array([self._programme.dearest])
        limits = [(workload.problem.vehicles, np.ones(len(types)))]
        limits += [(each.count, weights) for each, weights in zip(types, np.eye(len(types)), strict=True)]
        for count, weights in limits:
            if count is not None and count * workload.days < workload.n_services:
                row = self._programme.add_rows(-math.inf, count * workload.days, self._routes(weights))
                self.formulation.add_columns(0, dearest, workload.n_services, Entries.of((row, 0, -1)))

    def _require_trips(self) -> None:
        workload, add_row = self.formulation.workload, self._programme.add_rows
        if 0 < (largest := float(workload.capacities.max())) < math.inf:
            loads, parts = float(workload.demand.sum()) / SLACK / largest, workload.capacities / largest
            trips = Entries.of(self._routes(np.ones(len(parts))), (0, self.formulation.unloadings, 1))
            add_row(math.ceil(loads), math.inf, trips)
            if not len(self.formulation.sites) and parts.min() < 1:
                add_row(loads, math.inf, self._routes(parts))

    def _require_routes(self) -> None:
        """Rows for restrict(): the number of routes, and the sum of their shifts where those differ."""
        shifts, add_row = self.formulation.workload.shifts, self._programme.add_rows
        self._restricted = add_row(0, math.inf, self._routes(np.ones(len(shifts))))
        if shifts.min() < shifts.max() < math.inf:
            self._restricted = np.append(self._restricted, add_row(0, math.inf, self._routes(shifts / shifts.max())))

    def route_price(self) -> float:
        """What the duals pay for a route, if all types are alike."""
        return float(self._programme.duals[self._fleet_rows].sum())

    def restrict(self, routes: int, duration: float, shift: float = math.inf) -> None:
        """To the plans with so many routes or more, this duration in all or more, and no route longer than `shift`."""
        crossings, longest = self.crossings, float(self.formulation.workload.shifts.max())
        least = np.array([routes, duration / SLACK / longest if longest else 0])[: len(self._restricted)]
        self._is_restricted |= self._programme.raise_rows(self._restricted, least)
        if routes > crossings.least_routes or shift < crossings.shift:
            crossings.least_routes, crossings.shift = max(routes, crossings.least_routes), min(shift, crossings.shift)
            self._is_restricted |= self._programme.raise_rows(self.cut_rows, crossings.least(self.cuts))

    def bounds(self, allowance: Allowance, efforts: tuple[int, ...] = EFFORTS) -> Iterator[float]:
        """One for each round, until no cut is found or the allowance is spent. The caller may restrict() between."""
        programme, failures = self._programme, 0
        while failures < len(efforts) and not allowance.is_spent:
            is_optimal, bound = programme.solve(allowance), programme.bound()
            self.is_solved, self._is_restricted = self.is_solved or is_optimal, False
            support, is_slack = self._support(), programme.slacks()[self.cut_rows] > NOTHING
            loss, has_grown = self.formulation.price(self.cuts, self.cut_rows, allowance)
            yield safe_sum(np.array([self.formulation.constant, bound, loss]))
            if not is_optimal or allowance.is_spent:
                return
            is_idle = programme.duals[self.cut_rows] == 0
            tight = self.cuts.take(np.flatnonzero(~is_idle))
            found = self.separator.violated(support, tight, efforts[failures], allowance)
            failures = 0 if len(found) or has_grown or self._is_restricted else failures + 1
            self._idle_for = (self._idle_for + 1) * is_idle
            if bound > self._last_purge + NOTHING * programme.scale and len(found):  # else the rounds might cycle
                self._last_purge = bound
                self._drop_cuts((self._idle_for >= OLDEST) & is_slack)
            self._add_cuts(found)

    def _support(self) -> Support:
        values, ends = self._programme.values, self.formulation.ends
        is_used = (values > NOTHING) & (ends[0] != ends[1])
        return Support(np.ascontiguousarray(ends[:, is_used]), values[is_used])

    def _add_cuts(self, sets: Sets) -> None:
        crossing = sets.crossing(self.formulation.ends, self.formulation.n_spots)
        entries = Entries.of((crossing.owners, crossing.members, 1))
        self._programme.add_rows(self.crossings.least(sets), math.inf, entries)
        self.cuts, self._idle_for = Sets.joined([self.cuts, sets]), np.pad(self._idle_for, (0, len(sets)))

    def _drop_cuts(self, is_dropped: Bools) -> None:
        self._programme.delete_rows(np.pad(is_dropped, (self._programme.n_rows - len(is_dropped), 0)))
        self.cuts, self._idle_for = self.cuts.take(np.flatnonzero(~is_dropped)), self._idle_for[~is_dropped]
