"""The plan that the default search begins with."""

from __future__ import annotations

import math

import numpy as np

from routingmo._kernels.construction.best_insertion import best_insertion
from routingmo._kernels.construction.path_scanning import Tie, path_scanning
from routingmo._kernels.construction.split import Splitter
from routingmo._kernels.core.instance import Instance
from routingmo._kernels.route.directions import Directions
from routingmo._kernels.route.objectives import Measure
from routingmo.algorithms.route_island import RouteIsland
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import Ints, ints
from routingmo.parallel.scores import costs_of

# The longest routes that an even split tries in turn, as multiples of an even share of the work.
EVEN_SPLIT_SLACKS = (1.02, 1.05, 1.1, 1.2, 1.5)


def first_plan(island: RouteIsland) -> tuple[Ints, bool]:
    """The cheapest plan to start from, as a table of one, and whether it is one of the user's."""
    starts = island.job.starts
    if starts is None:
        return _constructed(island.compiled), False
    plans = starts.copy() if island.job.keep_vehicles else np.vstack([starts, _constructed(island.compiled)])
    best = int(costs_of(island.evaluate(plans)[0]).argmin())
    return plans[best : best + 1], best < len(starts)


def even_split(island: RouteIsland, plan: Ints) -> None:
    """Where makespan counts, show the archive the plan's visits shared among a limited fleet, in the same order."""
    instance, tours = island.instance, island.instance.tours_of(plan[np.newaxis])
    if Measure.MAKESPAN not in island.measures or island.compiled.problem.fleet is None or island.job.keep_vehicles:
        return
    splitter = Splitter(instance)
    (cost,) = costs_of(island.score(plan[np.newaxis].copy())[0])
    share = max(even_share(instance, cost), instance.least_makespan)
    for slack in EVEN_SPLIT_SLACKS:
        Directions(instance).optimise(plans := splitter.split(tours, int(slack * share)))
        if not island.evaluate(plans)[1][0]:
            return


def even_share(instance: Instance, cost: float) -> int:
    """The duration of each route if the whole fleet shared the work evenly."""
    visits = instance.choices[instance.first_choices[:-1]]
    work = cost + int(instance.visits["time"][visits[visits >= 0]].sum())
    return math.ceil(work / (instance.fleet * instance.n_days))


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
