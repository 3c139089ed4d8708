"""The ends of routes, and the routes that serve one task alone."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from routingmo.distances.base import Mode, Roads
from routingmo.distances.points import PointRoads
from routingmo.distances.table import TableRoads
from routingmo.model.arrays import Floats, Ints, ints
from routingmo.model.numbers import TOLERANCE
from routingmo.model.problem import Problem

# Up to so many tasks, the ways round in a table are quick enough to find where only the bound on makespan needs them.
ALWAYS_BYPASSED = 2000


class RoundTrip(NamedTuple):
    """The drives out and back of a route that serves one mode alone, from its best depot."""

    mode: Mode
    out: float
    back: float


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


def round_trips(problem: Problem, roads: Roads) -> list[list[RoundTrip]]:
    """For each task, the round trip of each mode. If none fits a shift, no route that serves the task does."""
    modes = [mode for choices in roads.modes for mode in choices]
    entries, exits = ints(mode.entry for mode in modes), ints(mode.exit for mode in modes)
    roads = roads.with_shortcuts(_quicker_when_served(problem, roads))
    outs = roads.table(ints(depot.exit for depot in roads.depots), entries)
    backs = np.array([homeward(problem, roads, depot, exits)[0] for depot in roads.depots])
    if isinstance(roads, PointRoads) and len(modes) > ALWAYS_BYPASSED:
        outs, backs = _bounded_where_too_far(problem, roads, outs, backs)
    elif isinstance(roads, TableRoads):
        # A table need not keep the triangle inequality, so a task that does not fit a shift alone may fit with others.
        serving = [max(_service_durations(problem, task)) for task in range(len(modes))]
        too_far = ((outs + backs).min(axis=0) + serving > problem.shift) | (len(modes) <= ALWAYS_BYPASSED)
        outs = roads.bypassed(outs, entries, too_far, homeward=False)
        backs = roads.bypassed(backs, exits, too_far, homeward=True)
    best = (np.minimum(outs, 1e300) + np.minimum(backs, 1e200)).argmin(axis=0), np.arange(len(modes))
    trips: list[list[RoundTrip]] = [[] for _ in problem.tasks]
    for mode, out, back in zip(modes, outs[best].tolist(), backs[best].tolist(), strict=True):
        trips[mode.stop.task - 1].append(RoundTrip(mode, out, back))
    return trips


def _bounded_where_too_far(problem: Problem, roads: PointRoads, outs: Floats, backs: Floats) -> tuple[Floats, Floats]:
    """Lower bounds replace the drives of a task that does not fit a shift alone, but by rounding may with others."""
    if problem.shift == np.inf:
        return outs, backs
    durations = [_service_durations(problem, index) for index in range(len(problem.tasks))]
    quickest, slowest = np.array(list(map(min, durations))), np.array(list(map(max, durations)))
    too_far = (outs + backs).min(axis=0) + slowest > problem.shift
    if not too_far.any():
        return outs, backs
    least_outs, least_backs = (roads.least_drives(drives, quickest.min()) for drives in (outs, backs))
    may_fit = too_far & ((least_outs + least_backs).min(axis=0) + quickest <= problem.shift * (1 + TOLERANCE))
    return np.where(may_fit, least_outs, outs), np.where(may_fit, least_backs, backs)


def _service_durations(problem: Problem, index: int) -> list[float]:
    return [each.cost + problem.tasks[index].service_time for choice in problem.choices[index] for each in choice]


def _quicker_when_served(problem: Problem, roads: Roads) -> list[tuple[Mode, float]]:
    """The modes that take less time to serve than to drive along, and so are shortcuts, each with that time."""
    return [
        (mode, quickest)
        for index, task in enumerate(problem.tasks)
        if problem.service_cost(task) < (passing := problem.passing_cost(task))
        and (quickest := min(_service_durations(problem, index))) < passing
        for mode in roads.modes[index]
    ]
