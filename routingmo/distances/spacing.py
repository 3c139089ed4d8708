"""How far tasks are from each other, which is all that compactness needs."""

from __future__ import annotations

import numpy as np

from routingmo.distances.base import Roads
from routingmo.errors import InputError
from routingmo.model.arrays import Floats, Longs, ints
from routingmo.model.limits import require_memory
from routingmo.model.stages import in_threads

MOST_SPACED_TASKS = 10_000  # the table between tasks grows with their square


def task_distances(roads: Roads, threads: int = 1) -> Floats:
    """The shortest drive from the end of either task to the start of the other, however they are served."""
    if (size := len(roads.modes)) > MOST_SPACED_TASKS:
        raise InputError(f"compactness is limited to {MOST_SPACED_TASKS} tasks, and the problem has {size}")
    require_memory(12 * size**2, "compactness")
    modes = [each or roads.depots[:1] for each in roads.modes]
    firsts = np.cumsum([0, *map(len, modes)])
    entries, exits = ints(m.entry for each in modes for m in each), ints(m.exit for each in modes for m in each)
    table, step = np.empty((size, size)), max(roads.rows_at_once(len(exits)) // 2, 1)

    def fill(part: slice) -> None:
        bounds = firsts[part.start : part.stop + 1]
        rows = np.minimum.reduceat(roads.table(exits[bounds[0] : bounds[-1]], entries), firsts[:-1], axis=1)
        table[part] = np.minimum.reduceat(rows, bounds[:-1] - bounds[0])

    in_threads("spacing the tasks", fill, size, step, threads)
    np.fill_diagonal(table, 0)
    return np.minimum(table, table.T, out=table)


def scatter(distances: Floats, tasks: Longs) -> float:
    """The sum of the distances to the one of these tasks for which it is least."""
    return float(distances[np.ix_(tasks, tasks)].sum(axis=1).min()) if len(tasks) else 0.0
