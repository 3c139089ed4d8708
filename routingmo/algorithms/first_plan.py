"""The plan that the default search begins with."""

from __future__ import annotations

import numpy as np

from routingmo._kernels.construction.best_insertion import best_insertion
from routingmo._kernels.construction.path_scanning import Tie, path_scanning
from routingmo._kernels.construction.split import Splitter
from routingmo.arrays import Ints, ints
from routingmo.search.compiled import CompiledProblem
from routingmo.search.route_island import RouteIsland


def first_plan(island: RouteIsland) -> tuple[Ints, bool]:
    """A table of one, and whether it is the user's. The archive sees all of theirs."""
    starts = island.job.starts
    if starts is None:
        return _constructed(island.compiled), False
    plans = starts.copy() if island.job.keep_vehicles else np.vstack([starts, _constructed(island.compiled)])
    best = int(island.evaluate(plans)[0][:, -1].argmin())
    return plans[best : best + 1], best < len(starts)


def _constructed(compiled: CompiledProblem) -> Ints:
    instance = compiled.instance
    is_plain = instance.first_site + 1 == len(instance.modes) and not compiled.problem.open_routes
    if instance.n_days > 1 and is_plain:
        return best_insertion(instance, instance.fleet)[np.newaxis]
    firsts = instance.first_choices
    by_day = instance.choices[firsts[:-1] + np.arange(len(firsts) - 1) % np.diff(firsts)].T
    modes = (ints(np.flatnonzero(np.isin(instance.modes["visit"], visits))) for visits in by_day)
    days = (path_scanning(instance, Tie.FARTHEST_FROM_DEPOT, True, m, compiled.neighbours) for m in modes if len(m))
    return Splitter(instance).split(ints(mode for day in days for mode in instance.routes_of(day)[0])[np.newaxis])
