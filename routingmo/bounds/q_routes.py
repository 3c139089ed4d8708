"""A Lagrangian bound over whole routes, for fleets that the capacity binds.

Each task and each cut has a price. Any route's cost, less the prices that it earns, can be shared among its tasks by
their loads. So no plan costs less than the prices and each task's least share, as Christofides, Mingozzi and Toth saw.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from routingmo._kernels.bound.q_routes import QRoutes
from routingmo.bounds.allowance import Allowance
from routingmo.bounds.crossings import SLACK
from routingmo.bounds.programme import NOISE, safe_sum
from routingmo.bounds.relaxation import Relaxation
from routingmo.bounds.separation import Support
from routingmo.bounds.sets import Sets
from routingmo.bounds.workload import Workload
from routingmo.model.arrays import Bools, Floats, Ints, Longs, ints, least_by

MOST_MODES = 2000
LOAD_STEPS = 256  # in the capacity, where demands are no small whole numbers
MOST_LOAD_STEPS = 512
NEIGHBOURS = 12  # of each mode, whose drives the ascent knows from the start
STAGES, STEPS_A_STAGE = 24, 40
FIRST_STEP, LAST_STEP = 0.15, 0.001  # of a price, as parts of a task's usual cost
MOMENTUM, MEMORY = 0.7, 0.95  # of the means of a subgradient, and of its square
CALM = 0.1  # a subgradient far below this moves its price little
CUT_STEP = 0.5  # beside that of a task
NEW_CUTS, CUT_EFFORT = 30, 0.3  # in a stage
SECONDS_A_PASS, SECONDS_A_LABEL, SECONDS_AN_EXTENSION = 2e-4, 1e-7, 3e-9  # for the count of work


class Loads(NamedTuple):
    """Whole numbers, with which every feasible route still fits."""

    by_task: Ints
    capacity: int


def whole_loads(workload: Workload) -> Loads | None:
    """None where q-routes do not apply: they serve each task once, never unload, and need a load at each step."""
    demand, capacity = workload.demand, float(workload.capacities.max()) * SLACK
    is_plain = (workload.count == 1).all() and not workload.spare.any() and not workload.roads.sites
    if not is_plain or len(workload.roads.modes.all) > MOST_MODES or not demand.min() > 0 or capacity > demand.sum():
        return None
    unit = min(capacity / LOAD_STEPS, float(demand.min()))
    if capacity < 2**53 and not (demand % 1).any():
        unit = max(unit, float(np.gcd.reduce(demand.astype(np.int64))))
    if capacity / unit > MOST_LOAD_STEPS:
        return None
    return Loads(np.floor(demand / unit).astype(np.int32), math.floor(capacity / unit))


class _Drives:
    """Some of the drives between modes. The depot comes after the last mode."""

    def __init__(self, tasks: Ints, loads: Loads, is_chosen: Bools) -> None:
        self.tails, self.heads = (each.astype(np.int32) for each in np.nonzero(is_chosen))
        self.routes = QRoutes(tasks, loads.by_task[tasks], loads.capacity, self.tails, self.heads)
        a_load = SECONDS_A_LABEL * len(tasks) + SECONDS_AN_EXTENSION * len(self.tails)
        self.seconds = SECONDS_A_PASS + loads.capacity * a_load


class RouteRelaxation:
    """The prices are those of the tasks, of a route, and of the cuts. All depots count as the first."""

    def __init__(self, relaxation: Relaxation, loads: Loads, table: Floats) -> None:
        """`table` is what drive_costs() gives."""
        formulation, workload = relaxation.formulation, relaxation.formulation.workload
        self._relaxation, self._workload, self._loads = relaxation, workload, loads
        self._tasks, self._n_tasks = workload.roads.modes.all.task - 1, len(workload.count)
        self._priced_by = np.append(self._tasks, self._n_tasks)  # by mode: a drive earns the price of what it leads to
        self._entries, self._exits = (np.append(spots, formulation.starts[0]) for spots in formulation.mode_spots)
        self._table = np.minimum(table, formulation.programme.dearest)
        self._is_drive = self._priced_by[:, np.newaxis] != self._priced_by
        self._all, self._is_near = _Drives(self._tasks, loads, self._is_drive), self._nearest()
        self._fleet = relaxation.crossings.least_routes, workload.most_routes
        self._use(Sets.none())

    def _nearest(self) -> Bools:
        table, is_near = np.where(self._is_drive, self._table, math.inf), np.zeros_like(self._is_drive)
        np.put_along_axis(is_near, np.argsort(table, axis=1, kind="stable")[:, :NEIGHBOURS], True, axis=1)
        np.put_along_axis(is_near, np.argsort(table, axis=0, kind="stable")[:NEIGHBOURS], True, axis=0)
        is_near[-1] = is_near[:, -1] = True
        return np.asarray(is_near & self._is_drive)

    def _use(self, cuts: Sets) -> None:
        self._cuts, self._least = cuts, self._relaxation.crossings.least(cuts)

    def bounds(self, allowance: Allowance) -> Iterator[float]:
        """One for each stage of a subgradient ascent. That knows few drives; each bound is then taken over all."""
        guess, allowed = self._guess(), allowance.left
        usual, ascent = float(np.median(guess[:-1])), _Ascent(self._start(guess, allowance))
        for stage in range(STAGES):
            progress = max(stage / (STAGES - 1), 1 - allowance.left / allowed if allowed else 1)
            if progress > 1 - self._all.seconds / max(allowed, self._all.seconds) and stage < STAGES - 1:
                return
            step = usual * FIRST_STEP * (LAST_STEP / FIRST_STEP) ** progress
            best, support = self._climb(ascent, step, allowance)
            yield self._bound(best, allowance)
            self._renew_cuts(ascent, best, support, allowance)

    def _guess(self) -> Floats:
        """A task pays for the drive to it, and for its part of the way from the depot and back."""
        nearest = np.where(self._is_drive, self._table, math.inf).min(axis=0)[:-1]
        parts = self._loads.by_task[self._tasks] / self._loads.capacity
        by_mode = nearest + parts * (self._table[-1, :-1] + self._table[:-1, -1])
        return np.append(least_by(self._tasks, by_mode, self._n_tasks), 0)

    def _start(self, guess: Floats, allowance: Allowance) -> Floats:
        """The duals of the programme, if they are better than the guess."""
        relaxation, guessed = self._relaxation, self._bound(guess, allowance)
        duals = relaxation.formulation.programme.duals[relaxation.cut_rows]
        self._use(relaxation.cuts.take(np.flatnonzero(duals)))
        prices = np.concatenate([relaxation.formulation.task_prices(), [relaxation.route_price()], duals[duals != 0]])
        if self._bound(prices, allowance) >= guessed:
            return prices
        self._use(Sets.none())
        return guess

    def _limits(self, prices: Floats) -> Floats:
        """How often a plan earns each price, at the least or for a negative one at the most."""
        return np.concatenate([np.ones(self._n_tasks), [self._fleet[int(prices[self._n_tasks] < 0)]], self._least])

    def _bound(self, prices: Floats, allowance: Allowance) -> float:
        """The drives of its routes join the near ones."""
        drives, spots = self._all, np.union1d(self._exits, self._entries)
        places = np.ix_(np.searchsorted(spots, self._exits), np.searchsorted(spots, self._entries))
        table = self._cuts.parting_sums(prices[self._n_tasks + 1 :], spots)[places]
        costs = (self._table - table - prices[self._priced_by])[self._is_drive]
        shares, flows = drives.routes.shares(costs, allowance.halt)
        allowance.charge(drives.seconds)
        if allowance.halt.is_set():
            return -math.inf
        self._is_near[drives.tails[flows > 0], drives.heads[flows > 0]] = True
        noise = NOISE * self._n_tasks * (self._table.max() + np.abs(prices).sum())
        return safe_sum(np.concatenate([[self._workload.constant, -noise], prices * self._limits(prices), shares]))

    def _climb(self, ascent: _Ascent, step: float, allowance: Allowance) -> tuple[Floats, Support]:
        """The best prices of a stage, and the mean of its flows."""
        drives, first_cut = _Drives(self._tasks, self._loads, self._is_near), self._n_tasks + 1
        ends = np.array([self._exits[drives.tails], self._entries[drives.heads]], dtype=np.int32)
        crossing = self._cuts.crossing(ends, self._relaxation.formulation.n_spots)
        costs, earned = self._table[drives.tails, drives.heads], self._priced_by[drives.heads]
        highest, best, total, count = -math.inf, ascent.prices, np.zeros(len(costs)), 0
        while count < STEPS_A_STAGE and allowance.left > self._all.seconds:
            prices, limits = ascent.prices, self._limits(ascent.prices)
            of_cuts = np.bincount(crossing.members, prices[first_cut:][crossing.owners], len(costs))
            shares, flows = drives.routes.shares(costs - prices[earned] - of_cuts, allowance.halt)
            allowance.charge(drives.seconds + SECONDS_AN_EXTENSION * 2 * len(crossing.members))
            if (value := prices @ limits + shares.sum()) > highest:
                highest, best = value, prices
            slopes = limits - np.append(np.bincount(earned, flows), crossing.sums(flows))
            if not prices[self._n_tasks]:  # any number of routes within the limits will do
                slopes[self._n_tasks] -= np.clip(slopes[self._n_tasks], self._fleet[0] - self._fleet[1], 0)
            ascent.advance(slopes, step, first_cut)
            total, count = total + flows, count + 1
        is_used = (total > 0) & (ends[0] != ends[1])
        return best, Support(np.ascontiguousarray(ends[:, is_used]), total[is_used] / max(count, 1))

    def _renew_cuts(self, ascent: _Ascent, best: Floats, support: Support, allowance: Allowance) -> None:
        first_cut, separator = self._n_tasks + 1, self._relaxation.separator
        priced = np.flatnonzero(ascent.prices[first_cut:] + best[first_cut:])
        kept = self._cuts.take(priced)
        found = separator.violated(support, kept, CUT_EFFORT, allowance)
        new = found.take(np.flatnonzero(~np.isin(separator.keys(found), separator.keys(kept)))[:NEW_CUTS])
        self._use(Sets.joined([kept, new]))
        ascent.renew(np.append(np.arange(first_cut), first_cut + priced), len(new))


class _Ascent:
    """Each price follows the mean of its subgradients, over their root mean square."""

    def __init__(self, prices: Floats) -> None:
        self.prices, self._mean, self._square = prices, np.zeros(len(prices)), np.ones(len(prices))

    def advance(self, slopes: Floats, step: float, first_cut: int) -> None:
        self._mean += (1 - MOMENTUM) * (slopes - self._mean)
        self._square += (1 - MEMORY) * (slopes**2 - self._square)
        before, moves = self.prices, step * self._mean / (np.sqrt(self._square) + CALM)
        self.prices = before + moves
        self.prices[first_cut:] = np.maximum(before[first_cut:] + CUT_STEP * moves[first_cut:], 0)
        self.prices[first_cut - 1] *= before[first_cut - 1] * self.prices[first_cut - 1] >= 0  # stops at its kink

    def renew(self, kept: Longs, n_new: int) -> None:
        self.prices, self._mean = (np.pad(each[kept], (0, n_new)) for each in (self.prices, self._mean))
        self._square = np.pad(self._square[kept], (0, n_new), constant_values=1)


def drive_costs(workload: Workload, allowance: Allowance) -> Floats:
    """From each mode to each, by the type that pays least. The way to the depot includes what a route costs.

    It is unfinished if the allowance runs out.
    """
    roads, modes = workload.roads, workload.roads.modes.all
    table = np.full((len(modes) + 1,) * 2, math.inf)
    for first in range(0, len(modes), step := roads.rows_at_once(len(modes))):
        if allowance.is_spent:
            return table
        exits = modes.exit[first : first + step]
        rows = (tariff.table(exits, modes.entry) for tariff in set(workload.tariffs))
        table[first : first + len(exits), :-1] = reduce(np.minimum, rows)
        allowance.charge(SECONDS_A_LABEL * len(exits) * len(workload.problem.links))
    for tariff, depot, (ending,) in zip(workload.tariffs, roads.depots, workload.endings(), strict=True):
        back = 0 if workload.problem.open_routes else tariff.table(modes.exit, ints([depot.entry])).ravel()
        table[-1, :-1] = np.minimum(table[-1, :-1], tariff.table(ints([depot.exit]), modes.entry).ravel())
        table[:-1, -1] = np.minimum(table[:-1, -1], back + ending)
    table[-1, -1] = 0
    return table
