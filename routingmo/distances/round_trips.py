"""The ends of routes, and the routes that serve one task alone."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from routingmo.distances.base import Roads
from routingmo.distances.modes import Mode
from routingmo.distances.points import PointRoads
from routingmo.distances.table import TableRoads
from routingmo.model.arrays import Floats, Ints, ints, least_by
from routingmo.model.numbers import TOLERANCE
from routingmo.model.problem import Problem
from routingmo.model.services import service_table

# Up to so many tasks, the ways round in a table are quick enough to find where only the bound on makespan needs them.
ALWAYS_BYPASSED = 2000


class RoundTrips(NamedTuple):
    """For each mode, all but the service of a route that serves it alone, from the best depot."""

    out: Floats
    back: Floats


def homeward(problem: Problem, roads: Roads, depot: Mode, exits: Ints) -> tuple[Floats, Ints]:
    """What it takes to end a route from each of these places, and the site of its last unloading, if any."""

    def to_depot(places: Ints) -> Floats:
        return np.zeros(len(places)) if problem.open_routes else roads.to_place(places, depot.entry)

    onward = to_depot(ints(site.exit for site in roads.sites)) if roads.sites else ()
    ways = np.array(
        [roads.to_place(exits, site.entry) + rest for site, rest in zip(roads.sites, onward, strict=True)]
        or [to_depot(exits)]
    )
    return ways.min(axis=0) + problem.unload_time, ways.argmin(axis=0).astype(np.int32)


def round_trips(problem: Problem, roads: Roads) -> RoundTrips:
    """Where a task does not fit a shift so, no route that serves it does."""
    modes, services = roads.modes.all, service_table(problem)
    entries, exits, n_tasks = modes.entry, modes.exit, len(problem.tasks)
    durations = services.cost + problem.task_columns.time[services.task]
    quickest, slowest = least_by(services.task, durations, n_tasks), -least_by(services.task, -durations, n_tasks)
    roads = roads.with_shortcuts(_quicker_when_served(problem, roads, quickest))
    outs = roads.table(ints(depot.exit for depot in roads.depots), entries)
    backs = np.array([homeward(problem, roads, depot, exits)[0] for depot in roads.depots])
    if isinstance(roads, PointRoads) and len(modes) > ALWAYS_BYPASSED:
        outs, backs = _bounded_where_too_far(problem, roads, (outs, backs), quickest, slowest)
    elif isinstance(roads, TableRoads):
        # A table need not keep the triangle inequality, so a task that does not fit a shift alone may fit with others.
        too_far = ((outs + backs).min(axis=0) + slowest > problem.shift) | (len(modes) <= ALWAYS_BYPASSED)
        outs = roads.bypassed(outs, entries, too_far, homeward=False)
        backs = roads.bypassed(backs, exits, too_far, homeward=True)
    best = (np.minimum(outs, 1e300) + np.minimum(backs, 1e200)).argmin(axis=0), np.arange(len(modes))
    return RoundTrips(outs[best], backs[best])


def _bounded_where_too_far(
    problem: Problem, roads: PointRoads, drives: tuple[Floats, Floats], quickest: Floats, slowest: Floats
) -> tuple[Floats, Floats]:
    """Lower bounds replace the drives of a task that does not fit a shift alone, but by rounding may with others."""
    outs, backs = drives
    too_far = (outs + backs).min(axis=0) + slowest > problem.shift
    if not too_far.any():
        return outs, backs
    least_outs, least_backs = (roads.least_drives(each, quickest.min()) for each in drives)
    may_fit = too_far & ((least_outs + least_backs).min(axis=0) + quickest <= problem.shift * (1 + TOLERANCE))
    return np.where(may_fit, least_outs, outs), np.where(may_fit, least_backs, backs)


def _quicker_when_served(problem: Problem, roads: Roads, quickest: Floats) -> list[tuple[Mode, float]]:
    """The quickest way to a task may be to serve others on the way, if that takes less than driving along them."""
    columns, modes = problem.task_columns, roads.modes.all
    is_quicker = (columns.cost < columns.passing) & (quickest < columns.passing)
    chosen = modes.take(np.flatnonzero(is_quicker[modes.task - 1]))
    return list(zip(chosen, quickest[chosen.task - 1].tolist(), strict=True))
