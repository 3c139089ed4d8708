"""The ends of routes, and the routes that serve one task alone."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from routingmo.distances.base import Roads
from routingmo.distances.modes import Mode
from routingmo.distances.points import PointRoads
from routingmo.distances.table import TableRoads
from routingmo.model.arrays import Bools, Floats, Ints, Longs, ints, least_by
from routingmo.model.numbers import TOLERANCE
from routingmo.model.problem import Problem
from routingmo.model.services import service_table

# Up to so many tasks, the ways round in a table are quick enough to find where only the bound on makespan needs them.
ALWAYS_BYPASSED = 2000


class RoundTrips(NamedTuple):
    """For each mode, all but the service of a route that serves it alone."""

    out: Floats
    back: Floats


class Spans(NamedTuple):
    """By task, how long its services take."""

    quickest: Floats
    slowest: Floats

    @classmethod
    def of(cls, problem: Problem, tasks: Longs, costs: Floats) -> Spans:
        """From the task and the cost of each service."""
        spans, size = costs + problem.task_columns.time[tasks], len(problem.tasks)
        return cls(least_by(tasks, spans, size), -least_by(tasks, -spans, size))


Fit = Callable[[RoundTrips, Floats], Bools]  # by depot and mode, given the span of each task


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
    """From the best depot, whatever the vehicle. A task that does not fit the shift so fits on no route."""
    services, tasks = service_table(problem), roads.modes.all.task - 1
    spans = Spans.of(problem, services.task, services.cost)

    def fit(trips: RoundTrips, serving: Floats) -> Bools:
        return trips.out + trips.back + serving[tasks] <= problem.shift * (1 + TOLERANCE)

    outs, backs = trips_from(problem, roads, roads.depots, spans, fit)
    best = (np.minimum(outs, 1e300) + np.minimum(backs, 1e200)).argmin(axis=0), np.arange(len(tasks))
    return RoundTrips(outs[best], backs[best])


def trips_from(problem: Problem, roads: Roads, depots: Sequence[Mode], spans: Spans, fit: Fit | None) -> RoundTrips:
    """A row for each of the `depots`. Where a mode does not `fit` with these drives, it does not on any route.

    Without `fit`, no route has shorter drives to any mode or back. On a large table that takes longer to find.
    """
    modes, roads = roads.modes.all, roads.with_shortcuts(_quicker_when_served(problem, roads, spans.quickest))
    starts, start_of = np.unique(ints(depot.exit for depot in depots), return_inverse=True)
    _, ends, end_of = np.unique(ints(depot.entry for depot in depots), return_index=True, return_inverse=True)
    outs = roads.table(starts, modes.entry)
    backs = np.array([homeward(problem, roads, depots[end], modes.exit)[0] for end in ends.tolist()])
    direct = RoundTrips(outs[start_of], backs[end_of])
    if not isinstance(roads, TableRoads):
        return direct
    # A table need not keep the triangle inequality, so a task that does not fit alone may fit with others.
    fitting = fit(direct, spans.slowest) if fit else np.zeros(direct.out.shape, dtype=bool)
    needed = len(depots) if problem.vehicle_types else 1
    too_far: Bools = (fitting.sum(axis=0) < needed) | (len(modes) <= ALWAYS_BYPASSED)
    if not (isinstance(roads, PointRoads) and len(modes) > ALWAYS_BYPASSED):
        outs = roads.bypassed(outs, modes.entry, too_far, homeward=False)
        return RoundTrips(outs[start_of], roads.bypassed(backs, modes.exit, too_far, homeward=True)[end_of])
    if not too_far.any():
        return direct
    least = RoundTrips(*(roads.least_drives(each, spans.quickest.min()) for each in direct))  # what rounding may gain
    return RoundTrips(*np.where(too_far & fit(least, spans.quickest), least, direct)) if fit else least


def _quicker_when_served(problem: Problem, roads: Roads, quickest: Floats) -> list[tuple[Mode, float]]:
    """The quickest way to a task may be to serve others on the way, if that takes less than driving along them."""
    columns, modes = problem.task_columns, roads.modes.all
    is_quicker = (columns.cost < columns.passing) & (quickest < columns.passing)
    chosen = modes.take(np.flatnonzero(is_quicker[modes.task - 1]))
    return list(zip(chosen, quickest[chosen.task - 1].tolist(), strict=True))
