"""Every feasible route of a vehicle type, with each order, direction, unloading and place for its breaks."""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import accumulate, combinations_with_replacement, takewhile
from typing import NamedTuple

from driving import Driving

from routingmo import Rest, Route, Stop

ALWAYS = [(0, math.inf)]


class Made(NamedTuple):
    """A stop, what it serves (task, demand, cost) and how long that takes."""

    stop: Stop
    service: tuple | None
    span: float


class Way(NamedTuple):
    """One way to drive through some stops."""

    driving: float
    length: float
    drives: tuple
    position: tuple


class Found(NamedTuple):
    served: frozenset
    route: Route  # with its figures and its times
    delay: float  # the sum of each task's priority times the moment when it is done


def fits(total, limit):
    return total <= limit + 1e-9


def service_hours(task, span):
    """The closed intervals in which it may start."""
    latest = math.inf if task.deadline is None else task.deadline - span
    hours = [(opens, min(closes, latest)) for opens, closes in task.windows or ALWAYS]
    for begins, ends in task.not_between:
        hours = [part for a, b in hours for part in ((a, min(b, begins - span)), (max(a, ends), b))]
    return sorted((opens, closes) for opens, closes in hours if opens <= closes and opens < math.inf)


def starts_from(departure, events):
    """Each event is the time from the start of the one before, and its hours. None if one is missed."""
    starts, time = [], departure
    for gap, hours in events:
        time = min((max(time + gap, opens) for opens, closes in hours if fits(time + gap, closes)), default=None)
        if time is None:
            return None
        starts.append(time)
    return starts


def best_starts(events):
    """The earliest of the shortest timetables. It leaves so that, without waiting, it meets some window's edge."""
    offsets = accumulate(gap for gap, _ in events)
    edges = {
        edge - offset for offset, (_, hours) in zip(offsets, events, strict=True) for each in hours for edge in each
    }
    tries = (starts_from(edge, events) for edge in sorted({0, *edges}) if 0 <= edge < math.inf)
    return min(takewhile(bool, tries), key=lambda starts: round(starts[-1] - starts[0], 9), default=None)


class Routes:
    def __init__(self, problem, vehicle):
        self.problem, self.vehicle, self.driving = problem, vehicle, Driving(problem, vehicle)
        self.services = sorted(
            {
                (number, each.demand, each.cost)
                for number, (task, choices) in enumerate(zip(problem.tasks, problem.choices, strict=True), 1)
                for choice in choices
                for each in choice
                if task.vehicles is None or vehicle.name in task.vehicles
            }
        )

    def __iter__(self):
        return self._beginning_with((), [Way(0, 0, (), (self.vehicle.depot, ()))], 0)

    def through(self, stops):
        """Those with these stops, in a problem of one day."""
        made, ways, load = [], [Way(0, 0, (), (self.vehicle.depot, ()))], 0
        for stop in stops:
            if stop.is_unloading:
                made.append(Made(stop, None, self.problem.unload_time))
                ways, load = self._to_facility(ways, stop.start), 0
                continue
            options = (
                each for service in self.services if service[0] == stop.task for each in self._serving(ways, service)
            )
            visit, ways = next((each for each in options if each[0].stop == stop), (None, []))
            if not ways or not fits(load := load + visit.service[1], self.vehicle.capacity):
                return
            made.append(visit)
        yield from self._ended(made, ways)

    def _beginning_with(self, made, ways, load):
        work = sum(each.span for each in made)
        ways = [way for way in ways if way.driving < math.inf and fits(way.driving + work, self.vehicle.shift)]
        if not ways:
            return
        if any(each.service for each in made) and (not self.problem.unload_sites or made[-1].stop.is_unloading):
            yield from self._ended(made, ways)
        just_left = [each.stop.start for each in takewhile(lambda each: not each.service, reversed(made))]
        for site in (site for site in self.problem.unload_sites if site not in just_left):
            unloading = Made(Stop.unloading(site), None, self.problem.unload_time)
            yield from self._beginning_with((*made, unloading), self._to_facility(ways, site), 0)
        done = {each.stop.task for each in made}
        for service in (each for each in self.services if each[0] not in done):
            if fits(load + service[1], self.vehicle.capacity):
                for visit, onward in self._serving(ways, service):
                    yield from self._beginning_with((*made, visit), onward, load + service[1])

    def _to_facility(self, ways, node):
        return _unbeaten(_longer(way, *self.driving.to_facility(way.position, node), (node, ())) for way in ways)

    def _serving(self, ways, service):
        number, _, cost = service
        task, onward = self.problem.tasks[number - 1], defaultdict(list)
        for way in ways:
            for end, (drive, length, start) in self.driving.ways_to(way.position, task.node, task.link).items():
                longer = _longer(way, drive, length + self.driving.length(task.link), end)
                onward[Stop(number, start, end[0])].append(longer)
        span = self.driving.time_along(task.link, cost) + task.service_time
        return [(Made(stop, service, span), _unbeaten(each)) for stop, each in onward.items()]

    def _ended(self, made, ways):
        """With each choice of breaks, by the quickest way that keeps the clock."""
        if self.problem.open_routes:
            ways = [_longer(way, 0, 0, None) for way in ways]
        else:
            ways = self._to_facility(ways, self.vehicle.end_depot)
        for count in range(len(self.vehicle.breaks) + 1):
            for places in combinations_with_replacement(range(len(made) + 1), count):
                found = (self._driven(made, way, places) for way in sorted(ways) if way.driving < math.inf)
                yield from filter(None, [next(filter(None, found), None)])

    def _events(self, made, drives, places):
        """The events, and the indices of those that are stops and breaks."""
        problem, vehicle = self.problem, self.vehicle
        leaving = _clipped(problem.opening_hours.get(vehicle.depot, ALWAYS), vehicle.earliest_start, vehicle.latest_end)
        events, stops, rests, busy = [(0, _clipped(leaving, self._release(made), math.inf))], [], [], 0
        for after in range(len(made) + 1):
            if after and not made[after - 1].service:
                events.append((busy, [(self._release(made[after:]), math.inf)]))
                busy = 0
            for rest in (rest for rest, place in zip(vehicle.breaks, places, strict=False) if place == after):
                rests.append(len(events))
                events.append((busy, [(rest.between[0], rest.between[1] - rest.length)]))
                busy = rest.length
            if after < len(made):
                stops.append(len(events))
                events.append((busy + drives[after], self._hours(made[after])))
                busy = made[after].span
        latest = min([vehicle.latest_end, *(rest.between[1] - rest.length for rest in vehicle.breaks[len(places) :])])
        ending = ALWAYS if problem.open_routes else problem.opening_hours.get(vehicle.end_depot, ALWAYS)
        busy += drives[-1] + (0 if problem.unload_sites else problem.unload_time)
        return [*events, (busy, _clipped(ending, 0, latest))], stops, rests

    def _release(self, made):
        trip = takewhile(lambda each: each.service, made)
        return max((self.problem.tasks[each.stop.task - 1].release for each in trip), default=0)

    def _hours(self, each):
        if each.service:
            return service_hours(self.problem.tasks[each.stop.task - 1], each.span)
        return self.problem.opening_hours.get(each.stop.start, ALWAYS)

    def _driven(self, made, way, places):
        problem, vehicle = self.problem, self.vehicle
        events, stops, rests = self._events(made, way.drives, places)
        if not (starts := best_starts(events)) or not fits(duration := starts[-1] - starts[0], vehicle.shift):
            return None
        served = [
            (problem.tasks[m.stop.task - 1], starts[i] + m.span) for m, i in zip(made, stops, strict=True) if m.service
        ]
        cost = way.driving + sum(each.span for each in made) - sum(task.service_time for task, _ in served)
        cost += 0 if problem.unload_sites else problem.unload_time
        if vehicle.cost_per_day or vehicle.cost_per_hour or vehicle.cost_per_km:
            cost = (
                vehicle.cost_per_day + vehicle.cost_per_hour * duration / 3600 + vehicle.cost_per_km * way.length / 1000
            )
        route = Route(
            tuple(replace(each.stop, at=starts[index]) for each, index in zip(made, stops, strict=True)),
            depot=vehicle.depot,
            vehicle=vehicle.name,
            breaks=tuple(map(Rest, places, (rest.length for rest in vehicle.breaks), (starts[i] for i in rests))),
            cost=cost,
            duration=duration,
            leaves_at=starts[0],
        )
        services = frozenset(each.service for each in made if each.service)
        return Found(services, route, sum(task.priority * done for task, done in served))


def _longer(way, drive, length, position):
    return Way(way.driving + drive, way.length + length, (*way.drives, drive), position)


def _unbeaten(ways):
    """Without those that another to the same position is as quick as on every drive."""
    kept = []
    for way in sorted(ways):
        if not any(k.position == way.position and all(map(fits, k.drives, way.drives)) for k in kept):
            kept.append(way)
    return kept


def _clipped(hours, earliest, latest):
    return [(max(a, earliest), min(b, latest)) for a, b in hours if max(a, earliest) <= min(b, latest)]
