"""A linear programme on HiGHS, whose bound trusts nothing that HiGHS says."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from routingmo.bounds.allowance import Allowance
from routingmo.model.arrays import Bools, Floats, Indices, Longs, firsts_of

NOISE = 1e-13  # the most by which a sum is off, as a part of its terms' magnitudes
DEAREST = 2.0**20  # times the usual cost. Higher costs are lowered to it, which keeps the bound valid.
OPTIONS: dict[str, int | str] = {"output_flag": False, "threads": 1, "solver": "simplex"}
OPTIONS["simplex_dual_edge_weight_strategy"] = 1  # Devex, whose weights cost nothing to renew after new cuts
# For the count of work:
SECONDS_A_PIVOT, SECONDS_A_PIVOT_AND_ROW = 1e-5, 3e-8
SECONDS_A_RUN, SECONDS_A_RUN_AND_ENTRY = 1e-3, 2e-7


class Entries(NamedTuple):
    """Of a sparse matrix. Those at one place add up."""

    rows: Indices
    columns: Indices
    values: Floats

    @classmethod
    def of(cls, *blocks: tuple[ArrayLike, ArrayLike, ArrayLike]) -> Entries:
        """From blocks of rows, columns and values, which are broadcast against each other."""
        nothing = (np.zeros(0, dtype=np.int64),) * 3
        rows, columns, values = map(
            np.concatenate, zip(nothing, *(np.broadcast_arrays(*b) for b in blocks), strict=True)
        )
        return cls(rows, columns, values.astype(np.float64))


class Programme:
    """The least cost of columns between 0 and their finite upper limits, with each row's sum in its range."""

    def __init__(self, costs: Floats) -> None:
        """`costs` are a sample, to choose a scale by."""
        import highspy

        usual = costs[(costs > 0) & (costs < math.inf)]
        self.scale = 2.0 ** round(math.log2(np.median(usual))) if len(usual) else 1.0
        self.dearest = DEAREST * self.scale
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in OPTIONS.items():
            self._highs.setOptionValue(option, value)
        self._optimal, self._interrupts = (
            highspy.HighsModelStatus.kOptimal,
            highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt,
        )
        self._entries = Entries.of()
        self.costs = self._uppers = self.values = np.zeros(0)  # by column
        self.least = self._most = self.duals = np.zeros(0)  # by row

    @property
    def n_columns(self) -> int:
        return len(self.costs)

    @property
    def n_rows(self) -> int:
        return len(self.least)

    def add_columns(self, costs: Floats, uppers: ArrayLike, entries: Entries) -> Longs:
        """The entries count the new columns from 0. Returns their numbers."""
        costs, first = np.minimum(costs, self.dearest), self.n_columns
        uppers = np.full(len(costs), uppers, dtype=np.float64)
        packed = _packed(entries.columns, entries.rows, entries.values, len(costs))
        self._highs.addCols(len(costs), _held(costs / self.scale), np.zeros(len(costs)), uppers, *packed)
        self.costs, self._uppers = np.append(self.costs, costs), np.append(self._uppers, uppers)
        self.values = np.append(self.values, np.zeros(len(costs)))
        self._entries = Entries.of(self._entries, entries._replace(columns=entries.columns + first))
        return np.arange(first, self.n_columns)

    def add_rows(self, least: ArrayLike, most: ArrayLike, entries: Entries) -> Longs:
        """The entries count the new rows from 0. Returns their numbers."""
        first, (least, most) = self.n_rows, np.array(np.broadcast_arrays(np.atleast_1d(least), most), dtype=np.float64)
        self._highs.addRows(len(least), least, most, *_packed(*entries, len(least)))
        self.least, self._most = np.append(self.least, least), np.append(self._most, most)
        self.duals = np.append(self.duals, np.zeros(len(least)))
        self._entries = Entries.of(self._entries, entries._replace(rows=entries.rows + first))
        return np.arange(first, self.n_rows)

    def delete_rows(self, is_deleted: Bools) -> None:
        self._highs.deleteRows(int(is_deleted.sum()), np.flatnonzero(is_deleted).astype(np.int32))
        (rows, columns, values), is_kept = self._entries, ~is_deleted[self._entries.rows]
        self._entries = Entries((np.cumsum(~is_deleted) - 1)[rows[is_kept]], columns[is_kept], values[is_kept])
        self.least, self._most, self.duals = (each[~is_deleted] for each in (self.least, self._most, self.duals))

    def raise_rows(self, rows: Longs, least: Floats) -> bool:
        """Returns whether any was lower."""
        is_raised = least > self.least[rows]
        for row, value in zip(rows[is_raised].tolist(), least[is_raised].tolist(), strict=True):
            self.least[row] = value
            self._highs.changeRowBounds(row, value, self._most[row])
        return bool(is_raised.any())

    def solve(self, allowance: Allowance) -> bool:
        """Returns whether `values` and `duals` are optimal. If not, the duals still give a bound."""

        def interrupt(_kind: int, _message: str, _state: object, answer: Any, _data: object) -> None:
            answer.user_interrupt = allowance.is_spent

        a_pivot = SECONDS_A_PIVOT + SECONDS_A_PIVOT_AND_ROW * min(self.n_rows, 10_000)
        self._highs.setOptionValue("simplex_iteration_limit", int(min(allowance.work_left / a_pivot, 2**31 - 1)))
        self._highs.setCallback(interrupt, None)
        self._highs.startCallback(self._interrupts)
        self._highs.run()
        pivots = max(self._highs.getInfo().simplex_iteration_count, 0)
        allowance.charge(SECONDS_A_RUN + SECONDS_A_RUN_AND_ENTRY * len(self._entries.rows) + a_pivot * pivots)
        solution = self._highs.getSolution()
        values, duals = np.array(solution.col_value), self.scale * np.array(solution.row_dual)
        if (len(values), len(duals)) != (self.n_columns, self.n_rows) or not np.isfinite(duals).all():
            return False
        self.values, self.duals = values, np.where(np.where(duals > 0, self.least, -self._most) > -math.inf, duals, 0)
        return bool(self._highs.getModelStatus() == self._optimal)

    def slacks(self) -> Floats:
        """By row, how far it is above its least."""
        rows, columns, values = self._entries
        return np.bincount(rows, values * self.values[columns], self.n_rows) - self.least

    def bound(self) -> float:
        """The Lagrangian bound of the duals, less what floating point may have added. It holds for any duals."""
        (rows, columns, values), duals = self._entries, self.duals
        prices = values * duals[rows]
        magnitudes = np.abs(self.costs) + np.bincount(columns, np.abs(prices), self.n_columns)
        reduced = self.costs - np.bincount(columns, prices, self.n_columns) - NOISE * magnitudes
        limits = np.where(duals > 0, self.least, np.where(duals < 0, self._most, 0))
        return safe_sum(np.append(limits * duals, np.minimum(reduced, 0) * self._uppers))


def safe_sum(terms: Floats) -> float:
    """No more than their true sum."""
    return float(terms.sum() - NOISE * np.abs(terms).sum())


def _held(costs: Floats) -> Floats:
    """HiGHS takes a huge gain for an infinite one."""
    return np.maximum(costs, -1e15)


def _packed(majors: Indices, minors: Indices, values: Floats, size: int) -> tuple[int, Longs, Longs, Floats]:
    """Compressed rows or columns, as HiGHS takes them."""
    places, place_of = np.unique(majors.astype(np.int64) << 32 | minors, return_inverse=True)
    sums = np.bincount(place_of, values, len(places))
    places, sums = places[sums != 0], sums[sums != 0]
    return len(sums), firsts_of(np.bincount(places >> 32, minlength=size))[:-1], places & 0xFFFFFFFF, sums
