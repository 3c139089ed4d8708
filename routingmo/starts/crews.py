"""The crews' names, from the routes of a start to those that the search found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from routingmo.model.plan import Route, tasks_of


class Crews:
    def __init__(self, starts: Sequence[Sequence[Route]] = ()) -> None:
        self._starts = {_assignment(routes): routes for routes in starts if any(route.name for route in routes)}
        self._fullest = max(self._starts.values(), key=lambda routes: sum(bool(r.name) for r in routes), default=())

    def named(self, routes: Sequence[Route]) -> list[Route]:
        """Each crew takes one route of its day: that with which it shares most tasks, or else one that is left."""
        if not self._starts:
            return list(routes)
        crews = self._starts.get(_assignment(routes), self._fullest)
        crew_of = {(crew.day, task): i for i, crew in reversed(list(enumerate(crews))) for task in tasks_of(crew)}
        shared = Counter(
            (index, crew_of[route.day, task])
            for index, route in enumerate(routes)
            for task in tasks_of(route)
            if (route.day, task) in crew_of
        )
        names: dict[int, str] = {}
        idle = dict(enumerate(crews))
        for (index, crew), _ in shared.most_common():
            if index not in names and crew in idle:
                names[index] = idle.pop(crew).name
        for index, route in ((index, route) for index, route in enumerate(routes) if index not in names):
            spare = next((crew for crew in idle if idle[crew].day == route.day), None)
            names[index] = "" if spare is None else idle.pop(spare).name
        return [replace(route, name=names[index]) for index, route in enumerate(routes)]


def _assignment(routes: Sequence[Route]) -> frozenset[tuple[int, frozenset[int]]]:
    return frozenset((route.day, frozenset(tasks_of(route))) for route in routes)
