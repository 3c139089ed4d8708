"""A plan under repair, and the choice of its next parts."""

from __future__ import annotations

from itertools import count
from typing import NamedTuple

import numpy as np

from routingmo._kernels.core.instance import Instance
from routingmo._kernels.route.objectives import feasible_routes
from routingmo.algorithms.anneal.parts.part import END, row_of
from routingmo.model.arrays import Bools, Ints, Longs

FIRST_REACH = 8  # an area grows by this many neighbours of each task, and by more where that finds no new one
OTHER_ROUTES = 2  # drawn at random for each part: they may take tasks on their way to the depot
MOST_NEW_ROUTES = 16  # of a part
MENDING_SHARE = 0.7  # of the parts, which start on a route that breaks a limit while there is one
NOWHERE = -1  # the route of a task on a day when it is not served


class Area(NamedTuple):
    """Some tasks that are near each other, and what may change along with them."""

    tasks: Longs  # in order
    routes: list[int]  # the keys of all that serve them, and of a few others
    stops: Ints  # of those routes
    counts: Longs  # the vehicles of each type that they may use on a day
    fleet: int  # and of all types


class SharedPlan:
    """Routes by key. Areas that are handed out together have no route in common, so their results add up."""

    def __init__(self, instance: Instance, neighbours: Ints, plan: Ints, longest: int, fleet: int) -> None:
        """No route should last longer than `longest`, and a day should have at most `fleet` routes."""
        self._instance, self._neighbours, self._longest, self._fleet = instance, neighbours, longest, fleet
        self._routes: dict[int, Ints] = {}
        self._broken: set[int] = set()  # the routes that break a limit
        self._route_of = np.full((len(neighbours), instance.n_days), NOWHERE)  # by task and day
        self._used = np.zeros((instance.n_days, len(instance.types)), dtype=np.int64)
        self._keys = count()
        self._waiting: list[int] = []  # the tasks that may yet start an area in this sweep, the next last
        self._is_swept = np.zeros(len(neighbours), dtype=bool)
        self._add(instance.unpadded(plan))

    @property
    def n_routes(self) -> int:
        return len(self._routes)

    def plan(self) -> Ints:
        return row_of(self._instance, np.concatenate(list(self._routes.values())))

    def areas(self, number: int, size: int, rng: np.random.Generator) -> list[Area]:
        """At most `number` areas of at most `size` tasks. There are fewer where the routes run out."""
        is_taken, taken = np.zeros(len(self._neighbours), dtype=bool), set[int]()
        areas: list[Area] = []
        while len(areas) < number and (seed := self._next_seed(is_taken, taken, rng)) is not None:
            tasks = self._grown(seed, size, is_taken)
            self._is_swept[tasks] = True
            routes = set(np.unique(self._route_of[tasks]).tolist()) - {NOWHERE}
            if self.n_routes > 4 * number * (len(routes) + OTHER_ROUTES):  # enough are left for the other areas
                routes |= set(rng.choice(list(self._routes), OTHER_ROUTES).tolist()) - taken
            taken |= routes
            areas.append(self._area(tasks, sorted(routes)))
            is_taken[self._tasks_of(areas[-1].stops)] = True
        return areas

    def replace(self, area: Area, stops: Ints) -> None:
        """Put in an area's new routes, unless another area has taken the vehicles that they need."""
        after = self._used - self._fleets(area.stops) + self._fleets(stops)
        if np.any(after > np.maximum(self._used, self._instance.types["count"])):
            return
        if np.any(after.sum(axis=1) > np.maximum(self._used.sum(axis=1), self._fleet)):
            return
        self._used -= self._fleets(area.stops)
        self._route_of[area.tasks] = NOWHERE
        self._broken.difference_update(area.routes)
        for key in area.routes:
            del self._routes[key]
        self._add(stops)

    def _add(self, stops: Ints) -> None:
        starts = np.flatnonzero(stops >= self._instance.first_type)
        keys = [next(self._keys) for _ in starts]
        self._routes.update(zip(keys, np.split(stops, starts[1:]), strict=True))
        self._used += self._fleets(stops)
        is_visit = stops < self._instance.first_site
        visits, routes = self._instance.visits_of(stops[is_visit]), np.repeat(keys, np.diff([*starts, len(stops)]))
        self._route_of[visits["task"], visits["day"]] = routes[is_visit]
        are_feasible = feasible_routes(self._instance, np.append(stops, np.int32(END)), self._longest)
        self._broken.update(key for key, is_feasible in zip(keys, are_feasible, strict=True) if not is_feasible)

    def _tasks_of(self, stops: Ints) -> Longs:
        tasks: Longs = self._instance.visits["task"][
            self._instance.modes["visit"][stops[stops < self._instance.first_site]]
        ]
        return tasks

    def _fleets(self, stops: Ints) -> Longs:
        """The number of routes by day and vehicle type."""
        starts, fleets = np.flatnonzero(stops >= self._instance.first_type), np.zeros_like(self._used)
        np.add.at(
            fleets, (self._instance.visits_of(stops[starts + 1])["day"], stops[starts] - self._instance.first_type), 1
        )
        return fleets

    def _area(self, tasks: Longs, routes: list[int]) -> Area:
        stops = np.concatenate([self._routes[key] for key in routes])
        own = self._fleets(stops)
        spare = np.clip(self._instance.types["count"] - self._used.max(axis=0), 0, MOST_NEW_ROUTES)
        spare_in_all = np.clip(self._fleet - self._used.sum(axis=1).max(), 0, MOST_NEW_ROUTES)
        counts = own.max(axis=0) + spare
        return Area(tasks, routes, stops, counts, int(min(own.sum(axis=1).max() + spare_in_all, counts.sum())))

    def _next_seed(self, is_taken: Bools, taken: set[int], rng: np.random.Generator) -> int | None:
        """A task to grow an area from. A sweep takes them in a random order, until its areas have covered all."""
        if (broken := sorted(self._broken - taken)) and rng.random() < MENDING_SHARE:
            task = int(rng.choice(self._tasks_of(self._routes[int(rng.choice(broken))])))
            if not is_taken[task]:
                return task
        while self._waiting and self._is_swept[self._waiting[-1]]:
            self._waiting.pop()
        if not self._waiting:
            self._waiting, self._is_swept[:] = rng.permutation(len(is_taken)).tolist(), False
        if not is_taken[self._waiting[-1]]:
            return self._waiting.pop()
        for candidates in (~is_taken & ~self._is_swept, ~is_taken):
            if candidates.any():
                return int(rng.choice(np.flatnonzero(candidates)))
        return None

    def _grown(self, seed: int, size: int, is_taken: Bools) -> Longs:
        """Breadth first over the lists of neighbours."""
        is_seen, tasks, reach = is_taken.copy(), np.array([seed]), FIRST_REACH
        is_seen[seed], edge = True, tasks
        while len(tasks) < size:
            near = np.unique(self._neighbours[edge, :reach])
            edge = near[~is_seen[near]][: size - len(tasks)]
            is_seen[edge], tasks = True, np.concatenate([tasks, edge])
            if not len(edge):
                if reach >= self._neighbours.shape[1]:
                    break
                edge, reach = tasks, 2 * reach
        return np.sort(tasks)
