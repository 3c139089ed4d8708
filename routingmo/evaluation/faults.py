"""The rules that scored routes break, in a planner's words."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from routingmo.evaluation.timetable import CLOCK_TOLERANCE, Timetables, Visits, is_late
from routingmo.model.calendar import Days
from routingmo.model.fleet import VehicleType
from routingmo.model.numbers import fits, show, show_load
from routingmo.model.plan import Route, days_served
from routingmo.model.problem import Problem

MOST_LATE_STOPS = 3  # that are named on one route; one delay makes many


def task_faults(problem: Problem, routes: Sequence[Route], combinations: Sequence[Sequence[Days]]) -> Iterator[str]:
    served, several_days = days_served(routes), problem.calendar.days > 1
    for number, allowed in enumerate(combinations, 1):
        days = tuple(served[number])
        if days not in allowed and (days or problem.tasks[number - 1].value is None):
            how = f"on days {list(days)}, which it does not allow" if several_days else f"{len(days)} times"
            yield f"{problem.describe(number)} is {f'served {how}' if days else 'not served'}"


def fleet_faults(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    several_days = problem.calendar.days > 1
    for day, used in sorted(Counter(route.day for route in routes).items()):
        if problem.vehicles is not None and used > problem.vehicles:
            yield f"{used} vehicles are used{f' on day {day}' * several_days}, and the fleet has {problem.vehicles}"
    for (day, index), used in Counter((route.day, problem.type_of(route)) for route in routes).items():
        vehicle, when = problem.types[index or 0], f" on day {day}" * several_days
        if used > (vehicle.count or used) and vehicle.name:
            yield f"{used} vehicles of type {vehicle.name!r} are used{when}, and the fleet has {vehicle.count}"
        elif used > (vehicle.count or used):
            yield f"{used} vehicles leave depot {vehicle.depot}{when}, which has {vehicle.count}"


def limit_faults(problem: Problem, vehicle: VehicleType, route: Route) -> Iterator[str]:
    assert route.load is not None and route.duration is not None
    assert vehicle.capacity is not None and vehicle.shift is not None
    if not any(stop.task for stop in route.stops):
        yield "serves nothing"
    elif problem.unload_sites and not route.stops[-1].is_unloading:
        yield "ends without unloading"
    its = f" of type {vehicle.name!r}" * bool(vehicle.name)
    if not fits(route.load, vehicle.capacity):
        yield f"carries {show_load(route.load, vehicle.capacity)}, and the capacity{its} is {show(vehicle.capacity)}"
    if route.duration == math.inf:
        yield "cannot be driven" + f" by type {vehicle.name!r}" * bool(vehicle.name)
    elif not fits(route.duration, vehicle.shift):
        yield f"takes {problem.show_time(route.duration)}, and the shift{its} is {problem.show_time(vehicle.shift)}"
    if len(route.breaks) > len(vehicle.breaks):
        yield f"has more breaks than the {len(vehicle.breaks)} that its vehicle takes"


def access_faults(problem: Problem, vehicle: VehicleType, tasks: Sequence[int]) -> Iterator[str]:
    """Of a route that serves the `tasks` of these numbers."""
    for number in (number for number in tasks if not problem.admits(vehicle, number)):
        names = problem.tasks[number - 1].vehicles
        if names is not None and vehicle.name not in names:
            only = " or ".join(map(repr, names))
            yield f"serves {problem.describe(number)} with type {vehicle.name!r}, and only {only} may"
        else:
            whom = f"type {vehicle.name!r}" if vehicle.name else "all vehicles"
            yield f"serves {problem.describe(number)}, which is closed to {whom}"


class ClockFaults:
    """Holds the times of one scored route against its windows."""

    def __init__(
        self, problem: Problem, timetables: Timetables, vehicle: VehicleType, route: Route, visits: Visits
    ) -> None:
        self._problem, self._vehicle, self._route, self._visits = problem, vehicle, route, visits
        self._agenda = timetables.agenda(vehicle, visits, route.breaks)
        self._closes = timetables.closing_times(self._agenda)

    def __iter__(self) -> Iterator[str]:
        yield from self._departure()
        yield from self._stops()
        yield from self._breaks()
        yield from self._end()

    def _departure(self) -> Iterator[str]:
        clock, leaves_at = self._problem.show_clock, self._route.leaves_at or 0
        if is_late(leaves_at, self._closes[0]):
            yield f"waits for a release until {clock(leaves_at)}, and must leave by {clock(self._closes[0])}"

    def _stops(self) -> Iterator[str]:
        starts = np.array([stop.at for stop in self._route.stops], dtype=np.float64)
        closes = self._closes[self._agenda.places[1:-1]]
        late = np.flatnonzero(starts > closes * (1 + CLOCK_TOLERANCE)).tolist()
        yield from (self._late_stop(stop, float(starts[stop]), float(closes[stop])) for stop in late[:MOST_LATE_STOPS])
        if (more := len(late) - MOST_LATE_STOPS) > 0:
            yield f"is late at {more} more stop{'s' * (more > 1)}"

    def _late_stop(self, index: int, start: float, closes: float) -> str:
        problem, stop, span = self._problem, self._route.stops[index], float(self._visits.spans[index])
        place = problem.describe(stop.task) if stop.task else f"the unloading site {stop.start}"
        if closes < 0:
            return f"takes {problem.show_time(span)} at {place}, which does not fit into its hours"
        deadline, clock = problem.tasks[stop.task - 1].deadline if stop.task else None, problem.show_clock
        if deadline is not None and closes == deadline - span:
            why = f"it is done at {clock(start + span)}, and the deadline is {clock(deadline)}"
        else:
            why = f"it is there at {clock(start)}, and must start by {clock(closes)}"
        return f"is {self._by(start - closes)} late at {place}: {why}"

    def _breaks(self) -> Iterator[str]:
        clock = self._problem.show_clock
        for rest, due in zip(self._route.breaks, self._vehicle.breaks, strict=False):
            if is_late(at := rest.at or 0, due.latest_start):
                by, latest = self._by(at - due.latest_start), clock(due.latest_start)
                yield f"is {by} late for its break: it starts at {clock(at)}, and must start by {latest}"

    def _end(self) -> Iterator[str]:
        problem, route, clock = self._problem, self._route, self._problem.show_clock
        end, returns = (route.leaves_at or 0) + (route.duration or 0), problem.returns(self._vehicle)
        if is_late(end, latest := returns[-1][1]):
            by = self._by(end - latest)
            yield f"is {by} late at its end: it is done at {clock(end)}, and must be by {clock(latest)}"
        end = next((max(end, opens) for opens, closes in returns if not is_late(end, closes)), end)
        for due in (due for due in self._vehicle.breaks[len(route.breaks) :] if is_late(end, due.latest_start)):
            between = " and ".join(map(clock, due.between))
            yield f"works until {clock(end)} without its break of {problem.show_time(due.length)} between {between}"

    def _by(self, delay: float) -> str:
        """A delay, which is never shown as none."""
        return self._problem.show_time(max(delay, 1) if self._problem.is_timed else delay)
