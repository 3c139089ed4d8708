"""When a route leaves, and when it makes each stop and takes each break."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routingmo._kernels.graph.departures import best_starts
from routingmo.model.arrays import Floats, Longs
from routingmo.model.clock import ALWAYS, Windows, within
from routingmo.model.fleet import VehicleType
from routingmo.model.numbers import SIGNIFICANT_DIGITS, tidy
from routingmo.model.plan import Rest, Stop
from routingmo.model.problem import Problem

CLOCK_TOLERANCE = 1e-10  # of a closing time; it covers the rounding of the times in a plan


class Visits(NamedTuple):
    """The stops of a route, whichever vehicle makes them at whatever times."""

    stops: Sequence[Stop]
    numbers: Longs  # of their tasks; 0 for an unloading
    spans: Floats  # how long each takes


class Agenda(NamedTuple):
    """A route's *events* in order: its departure, stops, breaks, waits for releases at sites, and its end."""

    gaps: Floats  # from the start of the event before, without driving; for the first, from 0
    hours: Longs  # as Timetables numbers them
    places: Longs  # the events that a drive leads from or to: the departure, the stops and the end
    rests: Longs  # the events that are breaks


class Timetable(NamedTuple):
    starts: Floats  # by event
    duration: float
    lateness: float


class Timetables:
    """Numbers each different set of windows, so that a route's are an array."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._hours: list[Windows] = []
        self._firsts, self._opens, self._closes = array("q", [0]), array("d"), array("d")
        self._numbers: dict[Windows, int] = {}
        self._of_service: dict[tuple[int, float], int] = {}
        # By a stop's task; an unloading has the task 0.
        self._by_task = np.full(len(problem.tasks) + 1, self._number(ALWAYS))
        self._spans = np.zeros(len(self._by_task))  # that those hours are for
        self._has_clock, self._releases = np.zeros(len(self._by_task), dtype=bool), np.zeros(len(self._by_task))
        for number in problem.tasks_with_terms:
            task = problem.tasks[number - 1]
            self._has_clock[number], self._releases[number], self._spans[number] = task.has_clock, task.release, -1

    def _number(self, hours: Windows) -> int:
        if hours not in self._numbers:
            self._numbers[hours] = len(self._hours)
            self._hours.append(hours)
            self._opens.extend(opens for opens, _ in hours)
            self._closes.extend(closes for _, closes in hours)
            self._firsts.append(len(self._opens))
        return self._numbers[hours]

    def _service_hours(self, number: int, span: float) -> int:
        if (number, span) not in self._of_service:
            self._of_service[number, span] = self._number(self._problem.tasks[number - 1].start_windows(span))
        return self._of_service[number, span]

    def agenda(self, vehicle: VehicleType, visits: Visits, rests: Sequence[Rest], may_rest_on: bool = False) -> Agenda:
        """The route must end before the first break that it leaves out is due, unless it `may_rest_on`."""
        problem, size = self._problem, len(visits.stops)
        left_out = () if may_rest_on else vehicle.breaks[len(rests) :]
        ends = within(problem.returns(vehicle), 0, left_out[0].latest_start if left_out else math.inf)
        first, last = self._number(problem.departures(vehicle)), self._number(ends)
        hours, spans = np.concatenate([[first], self._stop_hours(visits), [last]]), np.zeros(size + 2)
        spans[1:-1] = visits.spans
        releases = self._trip_releases(visits.numbers)
        pauses: list[tuple[int, float, Windows]]  # each after so many stops, with its length and its hours
        pauses = [(after, 0.0, ((release, math.inf),)) for after, release in releases.items() if after]
        due = [((each.between[0], each.latest_start),) for each in vehicle.breaks]
        pauses += [(rest.after, rest.length, due[k] if k < len(due) else ALWAYS) for k, rest in enumerate(rests)]
        order = np.argsort([*range(size + 2), *(pause[0] for pause in pauses)], kind="stable") if pauses else None
        events = np.arange(size + 2) if order is None else np.argsort(order)
        if order is not None:
            spans = np.append(spans, [pause[1] for pause in pauses])[order]
            hours = np.append(hours, [self._number(pause[2]) for pause in pauses])[order]
        gaps = np.append(releases.get(0, 0.0), spans[:-1])
        gaps[-1] += 0 if problem.unload_sites else problem.unload_time
        return Agenda(gaps, hours, events[: size + 2], events[len(events) - len(rests) :])

    def _stop_hours(self, visits: Visits) -> Longs:
        """A task's hours depend on how long it takes, which is mostly as long as the last time."""
        numbers, spans = visits.numbers, visits.spans
        for stop in np.flatnonzero(self._has_clock[numbers] & (self._spans[numbers] != spans)).tolist():
            number, span = int(numbers[stop]), float(spans[stop])
            self._by_task[number], self._spans[number] = self._service_hours(number, span), span
        hours = self._by_task[numbers]
        for stop in np.flatnonzero(numbers == 0).tolist():
            hours[stop] = self._number(self._problem.hours_at(visits.stops[stop].start))
        return hours

    def _trip_releases(self, numbers: Longs) -> dict[int, float]:
        """The latest release of each trip that has one, by the number of stops before it."""
        firsts = np.append(0, np.flatnonzero(numbers == 0) + 1)
        latest = np.maximum.reduceat(np.append(self._releases[numbers], 0), firsts)
        return {after: release for after, release in zip(firsts.tolist(), latest.tolist(), strict=True) if release}

    def timetable(self, agenda: Agenda, drives: Floats) -> Timetable:
        """`drives` lead to each of the agenda's places; an open route has none to its end."""
        gaps, firsts = agenda.gaps.copy(), np.frombuffer(self._firsts, dtype=np.int64)
        gaps[agenda.places[: len(drives)]] += drives
        windows = firsts[agenda.hours], firsts[agenda.hours + 1], self._opens, self._closes
        starts, waiting, lateness = best_starts(gaps, *windows, CLOCK_TOLERANCE)
        return Timetable(starts, math.fsum(gaps[1:].tolist()) + tidy(waiting, float(starts[-1])), lateness)

    def earliest(self, agenda: Agenda, place: int, time: float) -> float:
        """For a vehicle that reaches one of the places at `time`, the start of its last event there, or infinity.

        The time is that of the event before, plus the drive.
        """
        is_last = place + 1 + self._problem.open_routes >= len(agenda.places)
        for event in range(agenda.places[place], len(agenda.gaps) if is_last else agenda.places[place + 1]):
            time += agenda.gaps[event]
            hours = self._hours[agenda.hours[event]]
            time = next((max(time, opens) for opens, closes in hours if not is_late(time, closes)), math.inf)
        return time

    def closing_times(self, agenda: Agenda) -> Floats:
        """The last moment for each event to start; minus infinity where there is none."""
        firsts = np.frombuffer(self._firsts, dtype=np.int64)
        ends = firsts[agenda.hours + 1]
        return np.where(ends > firsts[agenda.hours], np.frombuffer(self._closes)[ends - 1], -np.inf)


def is_late(time: float, closes: float) -> bool:
    return time > closes * (1 + CLOCK_TOLERANCE)


def tidy_times(times: Floats) -> Floats:
    """Without the noise of floating point."""
    scales = 10.0 ** (SIGNIFICANT_DIGITS - 1 - np.floor(np.log10(np.maximum(times, 1e-9))))
    return np.where(times % 1 == 0, times, np.rint(times * scales) / scales)
