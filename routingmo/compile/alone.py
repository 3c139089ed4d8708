"""Each task on a route of its own, by lower bounds: what a vehicle type cannot do so, it cannot do at all."""

from __future__ import annotations

import math
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from routingmo.distances import Roads
from routingmo.distances.profiles import Profile, profiles_of
from routingmo.distances.round_trips import RoundTrips, Spans, trips_from
from routingmo.model.arrays import Bools, Floats, Indices, firsts_of, least_by, runs
from routingmo.model.clock import ALWAYS, Windows
from routingmo.model.fleet import VehicleType
from routingmo.model.network import Network
from routingmo.model.numbers import TOLERANCE, fits, show, show_load
from routingmo.model.problem import Problem
from routingmo.model.restrictions import Size
from routingmo.model.services import ServiceTable

CLOCK_SLACK = 1 + 1e-9  # more than the scorer allows


class Stage(IntEnum):
    """What stands in the way, in the order in which it is asked."""

    NAME, LINK, WAY_THERE, WAY_BACK, CAPACITY, CLOCK, SHIFT = range(7)


class Obstacle(NamedTuple):
    stage: Stage
    words: str  # that follow the task's name
    excess: float = 0  # of two at one stage, the smaller is the one to tell


def fit(totals: Floats, limit: float | None) -> Bools:
    return (totals < math.inf) & (totals <= (math.inf if limit is None else limit) * (1 + TOLERANCE))


class Hours:
    """Sets of windows, in arrays."""

    def __init__(self, sets: Sequence[Windows]) -> None:
        self._counts = np.array(list(map(len, sets)), dtype=np.int64)
        self._opens, self._closes = np.reshape([window for each in sets for window in each], (-1, 2)).T

    def starts(self, sets: Indices, times: Floats) -> Floats:
        """The first moment in each of these sets from its time on, or infinity."""
        owners, windows = runs(firsts_of(self._counts)[sets], self._counts[sets])
        starts = np.maximum(times[owners], self._opens[windows])
        return least_by(owners, np.where(starts <= self._closes[windows] * CLOCK_SLACK, starts, np.inf), len(sets))


def _starts_in(hours: Windows, times: Floats) -> Floats:
    return Hours([hours]).starts(np.zeros(len(times), dtype=np.int64), times)


class Times(NamedTuple):
    """By mode, the earliest of each; infinity from the first that misses its windows."""

    departure: Floats
    arrival: Floats
    start: Floats
    finish: Floats
    home: Floats
    end: Floats


class Serving:
    """The tasks as the types of one profile serve them."""

    def __init__(self, problem: Problem, profile: Profile, services: ServiceTable) -> None:
        self.problem, self.profile, self.services = problem, profile, services
        self.task_of_mode = profile.roads.modes.all.task - 1
        self.costs = profile.service_costs(services.task, services.cost)
        self.spans = Spans.of(problem, services.task, np.where(profile.is_open[services.task], self.costs, np.inf))
        # A quicker service has the same windows or wider ones.
        timed = [number - 1 for number in problem.tasks_with_terms if profile.is_open[number - 1]]
        self._sets, self._releases = np.zeros(len(problem.tasks), dtype=np.int64), np.zeros(len(problem.tasks))
        self._sets[timed], self._releases[timed] = range(1, len(timed) + 1), [problem.tasks[t].release for t in timed]
        self._hours = Hours([ALWAYS, *map(self.windows, timed)])
        self.sites_close = max((_closing(problem.hours_at(site)) for site in problem.unload_sites), default=math.inf)

    def windows(self, task: int) -> Windows:
        return self.problem.tasks[task].start_windows(float(self.spans.quickest[task]))

    def times(self, vehicle: VehicleType, trips: RoundTrips, spans: Floats) -> Times:
        problem, releases = self.problem, self._releases[self.task_of_mode]
        # With sites, a vehicle may wait for a release at one of them.
        departure = _starts_in(problem.departures(vehicle), releases * (not problem.unload_sites))
        arrival = np.maximum(departure + trips.out, releases)
        start = self._hours.starts(self._sets[self.task_of_mode], arrival)
        finish = start + spans[self.task_of_mode]
        home = np.where(finish <= self.sites_close * CLOCK_SLACK, finish + trips.back, np.inf)
        return Times(departure, arrival, start, finish, home, _starts_in(problem.returns(vehicle), home))

    def durations(self, vehicle: VehicleType, trips: RoundTrips, spans: Floats) -> Floats:
        """By mode, with the breaks and the waiting that are certain. Infinity where the clock cannot be kept."""
        durations = trips.out + trips.back + spans[self.task_of_mode]
        if not self.problem.has_clock:
            return durations
        end = self.times(vehicle, trips, spans).end
        durations += sum(each.length * (end > each.latest_start * CLOCK_SLACK) for each in vehicle.breaks)
        latest = min([_closing(self.problem.departures(vehicle)), *(each.latest_start for each in vehicle.breaks)])
        waiting = end - latest * CLOCK_SLACK if latest < math.inf else 0
        return np.where(end < math.inf, np.maximum(durations, waiting), np.inf)


def _closing(hours: Windows) -> float:
    return hours[-1][1] if hours else -math.inf


class Alone:
    """What one vehicle type can do."""

    def __init__(self, serving: Serving, vehicle: VehicleType, trips: RoundTrips) -> None:
        self._serving, self.vehicle, self.trips = serving, vehicle, trips
        problem, services, tasks = serving.problem, serving.services, serving.task_of_mode
        self._problem, size, starts = problem, len(problem.tasks), services.choice_starts
        self._is_named = np.ones(size, dtype=bool)
        for number in problem.tasks_with_terms:
            self._is_named[number - 1] = vehicle.name in (problem.tasks[number - 1].vehicles or [vehicle.name])
        self._drives = least_by(tasks, trips.out + trips.back, size)
        by_mode = serving.durations(vehicle, trips, serving.spans.quickest)
        spans = serving.costs + problem.task_columns.time[services.task]
        # By choice, of its busiest day; no duration will do for one that overloads the vehicle.
        self._task_of_choice, self._loads = services.task[starts], np.maximum.reduceat(services.demand, starts)
        durations = np.maximum.reduceat(self._drives[services.task] + spans, starts)
        durations = np.maximum(durations, least_by(tasks, by_mode, size)[self._task_of_choice])
        durations[~(fit(self._loads, vehicle.capacity) & self._is_named[self._task_of_choice])] = math.inf
        self.least_durations = least_by(self._task_of_choice, durations, size)
        self.fitting_choices = fit(durations, vehicle.shift)
        rows = np.flatnonzero(self.fitting_choices[services.choice])
        quickest = least_by(services.task[rows], spans[rows], size)
        self.fitting_modes = fit(np.maximum(by_mode, trips.out + trips.back + quickest[tasks]), vehicle.shift)

    def obstacle(self, task: int) -> Obstacle:
        """Why a task, from 0, does not fit."""
        problem, vehicle = self._problem, self.vehicle
        if not self._is_named[task]:
            return Obstacle(Stage.NAME, "is meant for other vehicles")
        if not self._serving.profile.is_open[task]:
            return Obstacle(Stage.LINK, self._closure(task))
        if self._drives[task] == math.inf:
            return self._no_way(task)
        loads, capacity = self._loads[self._task_of_choice == task].tolist(), vehicle.capacity or 0
        if not fits(min(loads), capacity):
            demand = f"{'at least ' * (len(loads) > 1)}{show_load(min(loads), capacity)}"
            return Obstacle(Stage.CAPACITY, f"has a demand of {demand}, and the capacity is {show(capacity)}")
        if (least := float(self.least_durations[task])) == math.inf:
            return self._too_late(task)
        needed, shift = problem.show_time(least), problem.show_time(vehicle.shift or 0)
        rests = ", with its waiting and breaks" * problem.has_clock
        return Obstacle(Stage.SHIFT, f"takes {needed} on a route of its own{rests}, and the shift is {shift}", least)

    def _closure(self, task: int) -> str:
        assert isinstance(self._problem.network, Network)
        restriction = self._problem.network.restrictions[self._problem.tasks[task].link or 0]
        for measure, its in zip(Size._fields, self.vehicle.size, strict=True):
            if its > (limit := getattr(restriction, measure)):
                unit = "t" if measure == "weight" else "m"
                return f"has a {measure} limit of {show(limit)} {unit}, and the vehicle has {show(its)} {unit}"
        return "is along a closed link"

    def _no_way(self, task: int) -> Obstacle:
        problem, vehicle = self._problem, self.vehicle
        is_any = len(problem.depots) > 1 and sum(each.name == vehicle.name for each in problem.types) > 1
        start, end = ("any depot" if is_any else f"the depot {node}" for node in (vehicle.depot, vehicle.end_depot))
        is_restricted = isinstance(problem.network, Network) and problem.network.restrictions
        roads = " on the roads that are open" * bool(is_restricted)
        if (self.trips.out[self._serving.task_of_mode == task] == math.inf).all():
            return Obstacle(Stage.WAY_THERE, f"cannot be reached from {start}{roads}")
        site = " by an unloading site" * bool(problem.unload_sites)
        return Obstacle(Stage.WAY_BACK, f"has no way back to {end}{site}{roads}")

    def _too_late(self, task: int) -> Obstacle:
        problem, serving, clock = self._problem, self._serving, self._problem.show_clock
        modes = (serving.task_of_mode == task) & (self.trips.out + self.trips.back < math.inf)
        times = serving.times(self.vehicle, self.trips, serving.spans.quickest)
        departure, arrival, start, finish, home, _ = (float(each[modes].min()) for each in times)
        its, span, windows = problem.tasks[task], float(serving.spans.quickest[task]), serving.windows(task)
        if departure == math.inf:
            latest = clock(_closing(problem.departures(self.vehicle)))
            words = f"is released at {clock(its.release)}, and the vehicle must leave by {latest}"
        elif its.deadline is not None and start == math.inf and arrival + span > its.deadline:
            words = f"cannot be done before {clock(arrival + span)}, and its deadline is {clock(its.deadline)}"
        elif not windows:
            words = f"takes {problem.show_time(span)}, which does not fit into its hours"
        elif start == math.inf:
            words = f"cannot be reached before {clock(arrival)}, and must start by {clock(_closing(windows))}"
        elif home == math.inf:
            words = f"cannot be done before {clock(finish)}, and the last unloading site has closed by then"
        else:
            latest = clock(_closing(problem.returns(self.vehicle)))
            words = f"lets no route end before {clock(home)}, and routes must end by {latest}"
        return Obstacle(Stage.CLOCK, words, arrival)


def each_type_alone(
    problem: Problem, roads: Roads, services: ServiceTable, every_way_round: bool = False
) -> list[Alone]:
    profiles, profile_of_type = profiles_of(problem, roads)
    found: dict[int, Alone] = {}
    for number, profile in enumerate(profiles):
        types = [index for index, own in enumerate(profile_of_type) if own == number]
        serving = Serving(problem, profile, services)
        found.update(zip(types, _on_one_profile(serving, types, every_way_round), strict=True))
    return [found[index] for index in range(len(found))]


def _on_one_profile(serving: Serving, types: Sequence[int], every_way_round: bool) -> list[Alone]:
    problem, roads = serving.problem, serving.profile.roads
    vehicles = [problem.types[index] for index in types]

    def by_type(trips: RoundTrips) -> list[tuple[VehicleType, RoundTrips]]:
        return list(zip(vehicles, map(RoundTrips, *trips), strict=True))

    def fitting(trips: RoundTrips, spans: Floats) -> Bools:
        return np.array([fit(serving.durations(each, own, spans), each.shift) for each, own in by_type(trips)])

    depots = [roads.depots[index] for index in types]
    trips = trips_from(problem, roads, depots, serving.spans, None if every_way_round else fitting)
    return [Alone(serving, *each) for each in by_type(trips)]
