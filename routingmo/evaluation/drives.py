"""One route as its vehicle drives it: its chain of modes, its timetable, and what it costs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from routingmo.distances import Step
from routingmo.distances.profiles import Profile
from routingmo.errors import InputError
from routingmo.evaluation.chains import Chain, Chains
from routingmo.evaluation.timetable import Agenda, Timetable, Timetables, Visits, tidy_times
from routingmo.model.arrays import Floats
from routingmo.model.numbers import fits, tidy
from routingmo.model.plan import Rest, Route, Stop
from routingmo.model.problem import Choice, Problem


class Driver:
    """A vehicle type on its roads."""

    def __init__(self, problem: Problem, index: int, profile: Profile, chains: Chains, timetables: Timetables) -> None:
        self.problem, self.index, self.vehicle = problem, index, problem.types[index]
        self.profile, self.chains, self.timetables = profile, chains, timetables


class Work:
    """What the stops of a route take, without its drives. `services` are its tasks' if they depend on the days."""

    def __init__(self, driver: Driver, route: Route, services: Choice | None = None) -> None:
        self.driver, self.route, columns = driver, route, driver.problem.task_columns
        self.numbers = np.array([stop.task for stop in route.stops], dtype=np.int64)
        self.tasks = tasks = self.numbers[self.numbers > 0] - 1
        if services is None:
            self.demands, costs = columns.demand[tasks], columns.cost[tasks]
        else:
            self.demands, costs = np.reshape([(each.demand, each.cost) for each in services], (-1, 2)).T
        self.costs: Floats = driver.profile.service_costs(tasks, costs)

    @cached_property
    def visits(self) -> Visits:
        problem = self.driver.problem
        spans = np.full(len(self.numbers), problem.unload_time)
        spans[self.numbers > 0] = self.costs + problem.task_columns.time[self.tasks]
        return Visits(self.route.stops, self.numbers, spans)

    @cached_property
    def rests(self) -> tuple[Rest, ...]:
        """The route's breaks, as long as its type takes them."""
        due, given = self.driver.vehicle.breaks, self.route.breaks
        return (*(Rest(rest.after, each.length) for rest, each in zip(given, due, strict=False)), *given[len(due) :])

    @cached_property
    def agenda(self) -> Agenda:
        return self.driver.timetables.agenda(self.driver.vehicle, self.visits, self.rests)

    @property
    def load(self) -> float:
        """The most that is carried at once."""
        unloadings = np.flatnonzero(self.numbers == 0)
        trips = np.split(self.demands, unloadings - np.arange(len(unloadings))) if len(unloadings) else [self.demands]
        return max(math.fsum(trip.tolist()) for trip in trips)


class Drive:
    """A route takes its `cheapest` chain, unless only another keeps the clock. It has a timetable if it `is_timed`."""

    def __init__(self, work: Work, cheapest: Chain, is_timed: bool) -> None:
        self.work, self._driver, self.chain = work, work.driver, cheapest
        self.timetable: Timetable | None = None
        if (is_timed or work.route.breaks) and work.route.stops and cheapest.drive < math.inf:
            self.timetable = self._timetable(cheapest)
            if cheapest.has_rivals and self._driver.problem.has_clock and any(self._breaches(self.timetable)):
                self._keep_the_clock(self.timetable)

    def _timetable(self, chain: Chain) -> Timetable:
        return self._driver.timetables.timetable(self.work.agenda, chain.drives)

    def _breaches(self, timetable: Timetable) -> tuple[bool, bool]:
        return timetable.lateness > 0, not fits(timetable.duration, self._driver.vehicle.shift or 0)

    def _keep_the_clock(self, timetable: Timetable) -> None:
        driver, options = self._driver, [[stop] for stop in self.work.route.stops]
        rivals = driver.chains.on_time(driver.index, options, partial(driver.timetables.earliest, self.work.agenda))
        timed = [(self.chain, timetable), *((chain, self._timetable(chain)) for chain in rivals)]
        self.chain, self.timetable = min(timed, key=lambda each: self._breaches(each[1]))

    def scored(self) -> Route:
        """The route with its figures and its times."""
        problem, work, route = self._driver.problem, self.work, self.work.route
        unloadings = len(route.stops) - len(work.tasks) if problem.unload_sites else bool(len(work.tasks))
        cost = self.chain.drive + math.fsum(work.costs.tolist()) + unloadings * problem.unload_time
        duration = cost + math.fsum(problem.task_columns.time[work.tasks].tolist())
        if not route.stops:
            cost = duration = 0.0
        elif self.timetable and (problem.has_clock or route.breaks):
            duration = self.timetable.duration
        if problem.is_priced and route.stops and cost < math.inf:
            cost = self._driver.vehicle.money(duration, self._length() if self._driver.vehicle.cost_per_km else 0)
        route = replace(route, cost=tidy(cost), duration=tidy(duration), load=tidy(work.load))
        return self._with_times(route, self.timetable) if self.timetable else route

    def _length(self) -> float:
        served = self._driver.profile.task_lengths[self.work.tasks]
        return self._driver.chains.length(self.chain) + math.fsum(served.tolist())

    def _with_times(self, route: Route, timetable: Timetable) -> Route:
        agenda, starts = self.work.agenda, tidy_times(timetable.starts)
        stops = zip(route.stops, starts[agenda.places[1:-1]].tolist(), strict=True)
        rests = zip(self.work.rests, starts[agenda.rests].tolist(), strict=True)
        return replace(
            route,
            stops=tuple([Stop(stop.task, stop.start, stop.end, at) for stop, at in stops]),
            breaks=tuple(replace(rest, at=at) for rest, at in rests),
            leaves_at=float(starts[0]),
        )

    def finishes(self) -> Floats:
        """When each service ends."""
        if self.timetable is None:
            return np.full(len(self.work.tasks), math.inf)
        ends = self.timetable.starts[self.work.agenda.places[1:-1]] + self.work.visits.spans
        return np.asarray(ends[self.work.numbers > 0])

    def walk(self) -> list[Step]:
        if self.chain.drive == math.inf:
            raise InputError("the route cannot be driven")
        driver, steps = self._driver, list[Step]()
        stops: Sequence[Stop | None] = [*self.work.route.stops, None]
        for drive, stop in zip(driver.profile.roads.drives(*driver.chains.ends(self.chain.modes)), stops, strict=False):
            steps += drive
            if stop and stop.is_unloading:
                steps.append(Step(stop.start, stop.end, unloads=True))
            elif stop:
                steps.append(Step(stop.start, stop.end, driver.problem.tasks[stop.task - 1].link, stop.task))
        return steps
