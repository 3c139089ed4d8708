"""One cycle from the pieces of other routes."""

from __future__ import annotations

import numpy as np

from routingmo._kernels.construction.flow import min_cost_flow
from routingmo._kernels.construction.patching import patch_cycles
from routingmo._kernels.core.control import Halt
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import Bools, Ints, Longs

NEAREST = 24  # columns that a row may be assigned to, besides one that makes sure it finds any


def rejoined(compiled: CompiledProblem, modes: Ints, goes_on: Bools, halt: Halt) -> Ints:
    """A cycle of the modes. Each that `goes_on` stays before the next, except where cycles are patched."""
    instance, ends = compiled.instance, np.flatnonzero(~goes_on)
    starts, successors = (ends + 1) % len(modes), np.arange(1, len(modes) + 1, dtype=np.int32)
    drives = instance.table(instance.modes["exit"][modes[ends]], instance.modes["entry"][modes[starts]])
    successors[ends] = starts[assigned(drives, np.ones(len(starts), dtype=np.int64), halt)]
    return patch_cycles(instance, compiled.neighbours, modes, successors, halt)


def assigned(costs: Ints | Longs, counts: Longs, halt: Halt) -> Longs:
    """A column for each row, at a low sum of costs. A column takes at most its count, and these suffice."""
    (n_rows, n_columns), counts = costs.shape, np.minimum(counts, len(costs))
    any_way = np.repeat(np.arange(n_columns), counts)[:n_rows]
    columns = np.column_stack([np.argsort(costs, axis=1, kind="stable")[:, :NEAREST], any_way])
    rows, sink = np.arange(n_rows).repeat(columns.shape[1]), n_rows + n_columns
    flows = min_cost_flow(
        np.append(rows, np.arange(n_rows, sink)).astype(np.int32),
        np.append(n_rows + columns, np.full(n_columns, sink)).astype(np.int32),
        np.append(costs[rows, columns.ravel()], np.zeros(n_columns, dtype=np.int64)),
        np.append(np.ones_like(rows), counts).astype(np.int32),
        np.concatenate([np.ones(n_rows), np.zeros(n_columns), [-n_rows]]).astype(np.int32),
        halt,
    )
    chosen: Longs = columns.ravel()[flows[: len(rows)] > 0]
    return chosen if len(chosen) == n_rows else any_way  # a halt leaves the flow unfinished
