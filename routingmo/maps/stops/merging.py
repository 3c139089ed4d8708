"""Stops that follow each other along a street become one task, as far as that costs a plan next to nothing."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from routingmo.maps.stops.entries import Entry
from routingmo.maps.weeks import weekly_schedule
from routingmo.model.metric import KMH_IN_A_METRE_A_SECOND
from routingmo.model.numbers import LARGEST, fits, tidy
from routingmo.model.problem import Problem, Task

# Small tasks still pack into loads, shifts and windows.
SHARE_OF_CAPACITY = 1 / 4
SHARE_OF_TIME = 1 / 10  # of a shift or a window
LONGEST_SECONDS = 900  # under a clock, so that breaks and deadlines find a place between two tasks


class MergeLimits(NamedTuple):
    """What the smallest and the slowest vehicle allow one task."""

    demand: float
    duration: float
    speed: float  # metres a second

    @classmethod
    def of(cls, problem: Problem, has_clock: bool) -> MergeLimits:
        types, longest = problem.types, LONGEST_SECONDS if has_clock and problem.is_timed else math.inf
        capacity = min(math.inf if each.capacity is None else each.capacity for each in types)
        shift = min(math.inf if each.shift is None else each.shift for each in types)
        speed = min(each.max_speed for each in types) / KMH_IN_A_METRE_A_SECOND
        limits = SHARE_OF_CAPACITY * capacity, min(SHARE_OF_TIME * shift, longest), speed
        return cls(*(min(limit, LARGEST) for limit in limits))  # a front records them, and JSON has no infinity


UNMERGED = MergeLimits(-1, -1, LARGEST)


class Run:
    """Stops in a row along a link."""

    def __init__(self, entry: Entry, along: float, driving: float) -> None:
        """`driving` is what the whole link takes the slowest vehicle."""
        self.entries, self.alongs, self._driving = [entry], [along], driving
        self._demand, self._standing = entry.bin.demand, entry.bin.service_time

    def take(self, entry: Entry, along: float, limits: MergeLimits) -> bool:
        """Add the next stop if it is on the same terms, and fits. An optional stop is decided on by itself."""
        terms, demand, standing = entry.terms, self._demand + entry.bin.demand, self._standing + entry.bin.service_time
        longest = min([limits.duration, *(SHARE_OF_TIME * (closes - opens) for opens, closes in terms.between or ())])
        first = self.entries[0]
        if (
            (terms, entry.district) != (first.terms, first.district)
            or terms.value is not None
            or not fits(demand, limits.demand)
        ):
            return False
        if standing + (along - self.alongs[0]) * self._driving > longest:
            return False
        self.entries.append(entry)
        self.alongs.append(along)
        self._demand, self._standing = demand, standing
        return True

    def task(self, link: int, is_weighted: bool) -> Task:
        """Windows close so much sooner that the last stop, in either direction, is still begun in time."""
        terms = self.entries[0].terms
        keywords = terms.for_task()
        if terms.between and len(self.entries) > 1:
            last = min(self.entries[end].bin.service_time for end in (0, -1))
            lead = math.ceil(self._standing - last + (self.alongs[-1] - self.alongs[0]) * self._driving)
            keywords["windows"] = [(opens, max(opens, closes - lead)) for opens, closes in terms.between]
        if is_weighted:
            keywords["priority"] = keywords.get("priority", 1) * len(self.entries)
        keywords |= {"demand": tidy(self._demand), "service_time": tidy(self._standing)}
        return Task(link=link, schedule=weekly_schedule(terms.frequency), **keywords)


def runs_along(stops: Sequence[tuple[float, Entry]], driving: float, limits: MergeLimits) -> list[Run]:
    """Only neighbours merge. Runs that overlapped could not be served in one pass."""
    runs: list[Run] = []
    for along, entry in sorted(stops, key=lambda each: each[0]):
        if not (runs and runs[-1].take(entry, along, limits)):
            runs.append(Run(entry, along, driving))
    return runs
