"""What rules out every plan, found before the search starts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

import numpy as np

from routingmo.compile import advice
from routingmo.compile.alone import Alone, Stage, each_type_alone, fit
from routingmo.compile.fleet_bound import FleetBounds
from routingmo.distances import Mode, Modes, Roads
from routingmo.distances.round_trips import RoundTrips
from routingmo.errors import InfeasibleError
from routingmo.model.arrays import Bools, least_by
from routingmo.model.plan import Stop
from routingmo.model.problem import Problem
from routingmo.model.services import ServiceTable, service_table

MOST_NAMED = 10  # tasks in one message
MOST_GROUPS = 32  # of types, for whose own tasks the fleet is bounded


class Usable(NamedTuple):
    """What a feasible plan can do with the tasks. An optional one that none can serve keeps a mode and a choice."""

    modes: Modes
    trips: RoundTrips  # by mode, for the type that is quickest at it
    least_trips: RoundTrips  # by task, the least of each half over its modes and all types
    services: ServiceTable
    least_makespan: float
    least_fleet: int
    allowed: Bools  # by type and task; False only where the type cannot serve it in any plan


def usable_ways(problem: Problem, roads: Roads, *, every_way_round: bool = False) -> Usable:
    """Raises InfeasibleError if there can be no feasible plan. `roads` are those before any type's restrictions.

    On a large table, the trips and the makespan are true bounds only with `every_way_round`.
    """
    services = service_table(problem)
    types = each_type_alone(problem, roads, services, every_way_round)
    allowed = np.array([fit(each.least_durations, each.vehicle.shift) for each in types])
    is_due, is_possible = np.ones(len(problem.tasks), dtype=bool), np.asarray(allowed.any(axis=0))
    is_due[[number - 1 for number in problem.optional_tasks]] = False
    _require_possible(problem, types, np.flatnonzero(is_due & ~is_possible).tolist())
    least_durations = np.where(allowed, [each.least_durations for each in types], np.inf).min(axis=0)
    if not problem.vehicle_types:  # the bounds hold for the best depot, and not always for each
        allowed[:] = is_possible
    needed = _least_fleet(problem, services, is_due, allowed) if is_due.any() else int(not problem.tasks)
    return Usable(
        *_usable_modes(problem, roads, types, is_possible),
        _least_trips(problem, roads, types),
        _usable_services(services, types, is_possible),
        float(least_durations[is_due].max(initial=0)),
        needed,
        allowed,
    )


def _refuse(*lines: str) -> NoReturn:
    raise InfeasibleError("\n".join(lines))


def _require_possible(problem: Problem, types: Sequence[Alone], unfit: Sequence[int]) -> None:
    faults = [f"{problem.describe(task + 1)} {_obstacles(types, task)}" for task in unfit[:MOST_NAMED]]
    if len(unfit) > MOST_NAMED:
        faults.append(f"and {len(unfit) - MOST_NAMED} more tasks cannot be served")
    if faults:
        _refuse(*faults, *advice.for_tasks(problem, unfit))


def _obstacles(types: Sequence[Alone], task: int) -> str:
    """For each type that is meant for a task, what stops it from the depot where it gets furthest."""
    names: dict[str, list[str]] = {}
    for name in dict.fromkeys(each.vehicle.name for each in types):
        obstacles = [each.obstacle(task) for each in types if each.vehicle.name == name]
        furthest = min(obstacles, key=lambda each: (-each.stage, each.excess))
        if not name:
            return furthest.words
        if furthest.stage > Stage.NAME:
            names.setdefault(furthest.words, []).append(repr(name))
    return "suits no vehicle: " + "; ".join(f"for {' and '.join(whom)} it {words}" for words, whom in names.items())


def _least_fleet(problem: Problem, services: ServiceTable, is_due: Bools, allowed: Bools) -> int:
    """A lower bound on the routes of the busiest day. The fleet must have them, and so must each group of types."""
    bounds = FleetBounds(problem, services)
    needed, reason = bounds.of(is_due, problem.types)
    if problem.fleet is not None and problem.fleet < needed:
        fault = f"a fleet of {problem.fleet} is too small: {reason} at least {needed} vehicles"
        _refuse(fault, *advice.for_the_fleet(problem))
    groups = np.unique(allowed[:, is_due & ~allowed.all(axis=0)], axis=1).T
    for group in groups[np.argsort(groups.sum(axis=1), kind="stable")[:MOST_GROUPS]]:
        types = [problem.types[index] for index in np.flatnonzero(group).tolist()]
        if (count := sum(each.count or math.inf for each in types)) < math.inf:
            least, reason = bounds.of(is_due & ~allowed[~group].any(axis=0), types)
            if count < least:
                names = " or ".join(repr(each.name) for each in types)
                fault = f"of the tasks that only {names} can serve, {reason} at least {least} vehicles, not {count}"
                _refuse(fault, *advice.for_the_fleet(problem))
    return needed


def _usable_modes(
    problem: Problem, roads: Roads, types: Sequence[Alone], is_possible: Bools
) -> tuple[Modes, RoundTrips]:
    modes = roads.modes.all
    trips = np.full((2, len(modes)), np.inf)
    for each in types:
        is_quicker = each.fitting_modes & (np.add(*each.trips) < trips.sum(axis=0))
        trips = np.where(is_quicker, each.trips, trips)
    kept = np.flatnonzero(trips[0] < math.inf)
    modes, trips = modes.take(kept), trips[:, kept]
    if impossible := np.flatnonzero(~is_possible).tolist():
        modes = modes.followed_by([_any_mode(problem, roads, task) for task in impossible])
        order = np.argsort(modes.task, kind="stable")
        modes, trips = modes.take(order), np.pad(trips, ((0, 0), (0, len(impossible))))[:, order]
    return modes, RoundTrips(*trips)


def _least_trips(problem: Problem, roads: Roads, types: Sequence[Alone]) -> RoundTrips:
    halves = np.min([each.trips for each in types], axis=0)
    return RoundTrips(*(least_by(roads.modes.all.task - 1, half, len(problem.tasks)) for half in halves))


def _any_mode(problem: Problem, roads: Roads, task: int) -> Mode:
    """A junction with turn rules and no way in has none of its own."""
    node = problem.tasks[task].node or 0
    return next(iter(roads.modes[task]), roads.depots[0]._replace(stop=Stop(task + 1, node, node)))


def _usable_services(services: ServiceTable, types: Sequence[Alone], is_possible: Bools) -> ServiceTable:
    is_kept = np.any([each.fitting_choices for each in types], axis=0)
    first_choices = np.flatnonzero(np.diff(services.task[services.choice_starts], prepend=-1))
    is_kept[first_choices[~is_possible]] = True
    return services.take(np.flatnonzero(is_kept[services.choice]))
