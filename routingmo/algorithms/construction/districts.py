"""From any plan to one that serves the same visits with a district for each route."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from routingmo._kernels.route.directions import Directions
from routingmo._kernels.route.objectives import Measure, plain_durations
from routingmo.algorithms.construction.cutting import joined, opened, plans_by_day
from routingmo.algorithms.construction.partition import Partitioner
from routingmo.algorithms.construction.rejoining import assigned, rejoined
from routingmo.algorithms.route_island import RouteIsland
from routingmo.compile.contacts import Contacts, contacts_in
from routingmo.model.arrays import Floats, Groups, Ints, Longs

ROUNDS = 3  # of drawing districts, and timing their routes
TRIES_TIMES_TASKS = 8000  # so that only a small town is divided in several ways
MOST_TRIES = 6
FULL = 0.96  # the share of a limit from which a district is pushed to shrink
LATER_SAVING = 0.01  # of its time, which annealing can be trusted to take off a district's first route
ABSENT_SHARE = 0.05  # of a contact's price that is left where one of its tasks is not served that day
# The most that time beyond a limit on makespan costs. Any more, and crews would serve each other's streets to save it.
TIME_PENALTY = 1.5
TIME, LOAD = 0, 1  # the resources


def redrawn(island: RouteIsland, plan: Ints, count: int | None = None, evenly: bool = False) -> Ints:
    """Each day gets `count` routes or, by default, those that it has and any more that its limits call for.

    With `evenly`, they last about equally long. Limits may be broken, and the clock is not looked at.
    """
    if plan[0] < 0:
        return plan
    days = [_Day(island, day, evenly) for day in plans_by_day(island.instance, plan)]
    return joined(island.instance, [day.redrawn(count) for day in days])


def shares_among_crews(island: RouteIsland) -> bool:
    """Whether a district for each vehicle of a limited fleet is likely to be the plan that the user wants."""
    wants_speed = Measure.MAKESPAN in island.measures or Measure.LATENCY in island.measures
    return island.has_districts and wants_speed and island.compiled.problem.fleet is not None


def routes_a_day(island: RouteIsland, plan: Ints) -> int:
    """On the busiest."""
    firsts = plan[np.flatnonzero(island.instance.unpadded(plan) >= island.instance.first_type) + 1]
    return int(np.bincount(island.instance.visits_of(firsts)["day"]).max(initial=0))


class _Drawing(NamedTuple):
    plan: Ints
    durations: Floats  # by district
    strain: float  # the greatest share of a limit that a district uses; times the makespan, where that should be short


class _Day:
    def __init__(self, island: RouteIsland, plan: Ints, evenly: bool) -> None:
        instance, stops = island.instance, island.instance.unpadded(plan)
        self._island, self._instance, self._evenly, self._plan = island, instance, evenly, plan
        is_visit = stops < instance.first_site
        self._modes, self._goes_on = stops[is_visit], np.append(is_visit[1:], False)[is_visit]
        self._used = np.bincount(instance.types_of(plan), minlength=len(instance.types))
        visits, graph = instance.visits_of(self._modes), contacts_in(instance)
        assert graph is not None
        self._tasks, self._needs = visits["task"], np.zeros((graph.size, 2))
        drives = np.minimum(instance.between(self._modes, np.roll(self._modes, -1)), island.compiled.longest_drive)
        self._needs[self._tasks, TIME] = visits["cost"] + visits["time"] + drives * self._goes_on + 1
        self._needs[self._tasks, LOAD] = visits["demand"] * (island.unloader is None)
        self._partitioner = Partitioner(_among(graph, self._tasks), island.rng, island.halt)

    def redrawn(self, count: int | None) -> Ints:
        most = min(self._instance.fleet, len(self._tasks))
        types = self._types(min(count or int(self._used.sum()), most))
        if len(types) == self._used.sum() == 1:
            return self._plan
        districts, types = self._divided(types)
        best = drawing = self._drawing(districts, types)
        fill = drawing.durations.sum() * (1 - LATER_SAVING) / self._instance.types["shift"][types].sum(dtype=float)
        if count is None and fill > 1 and len(types) < most:
            return self.redrawn(math.ceil(fill * len(types)))
        for _ in range(ROUNDS - 1):
            # A task counts for more in a district whose route took longer than its tasks suggest, as a far one does.
            expected = np.bincount(districts, self._needs[:, TIME], len(types))
            self._needs[:, TIME] *= (drawing.durations / np.maximum(expected, 1))[districts]
            districts = self._partitioner.adjusted(districts, self._needs, self._limits(types), gently=True)
            best = min(best, drawing := self._drawing(districts, types), key=lambda each: each.strain)
        return best.plan

    def _types(self, count: int) -> Longs:
        """Of so many vehicles: those that the plan uses before the others, and the largest first."""
        types = self._instance.types
        order = np.lexsort([-types["shift"], -types["capacity"]])
        spare = np.clip(types["count"] - self._used, 0, count)
        return np.append(order.repeat(np.minimum(self._used, types["count"])[order]), order.repeat(spare[order]))[
            :count
        ]

    def _limits(self, types: Longs) -> Floats:
        shifts = self._instance.types["shift"][types].astype(float)
        if self._evenly:  # what the short shifts cannot take, the others share
            ascending = np.sort(shifts)
            left = self._needs[:, TIME].sum() - np.append(0, np.cumsum(ascending[:-1]))
            shifts = np.minimum(shifts, (left / np.arange(len(shifts), 0, -1)).max())
        return np.asarray(FULL * np.column_stack([shifts, self._instance.types["capacity"][types]]).clip(1))

    def _divided(self, types: Longs) -> tuple[Longs, Longs]:
        """The district of each task, and the vehicle type of each district."""
        tries, limits = min(1 + TRIES_TIMES_TASKS // len(self._needs), MOST_TRIES), self._limits(types)
        alike = np.tile(np.minimum(limits, self._needs.sum(axis=0) + 1).mean(axis=0), (len(types), 1))
        districts = self._partitioner.divided(self._needs, alike, tries)
        if len(self._instance.types) == 1:
            return districts, types
        types = self._nearest_types(districts[self._tasks], types)
        return self._partitioner.adjusted(districts, self._needs, self._limits(types), gently=False), types

    def _nearest_types(self, districts: Longs, types: Longs) -> Longs:
        """Where vehicles differ only in their depots, any may be taken."""
        instance, table = self._instance, self._instance.types
        is_alike = not self._island.compiled.is_rich and len(np.unique(table[["capacity", "shift"]])) == 1
        counts = table["count"] if is_alike else np.bincount(types, minlength=len(table))
        depots = (np.full_like(self._modes, instance.first_type + index) for index in range(len(table)))
        drives = [np.bincount(districts, instance.between(depot, self._modes), len(types)) for depot in depots]
        means = np.column_stack(drives) // np.maximum(np.bincount(districts, minlength=len(types)), 1)[:, np.newaxis]
        return assigned(means.astype(np.int64), counts, self._island.halt)

    def _drawing(self, districts: Longs, types: Longs) -> _Drawing:
        island, instance, own = self._island, self._instance, districts[self._tasks]
        goes_on, members = self._goes_on & (own == np.roll(own, -1)), Groups(own, len(types))
        served = np.flatnonzero(members.counts).tolist()
        cycles = (rejoined(island.compiled, self._modes[members[d]], goes_on[members[d]], island.halt) for d in served)
        routes = [opened(instance, cycle, [types[d]]).tolist() for d, cycle in zip(served, cycles, strict=True)]
        plans = instance.plan_of(routes, types[served].tolist())[np.newaxis]
        Directions(instance).optimise(plans)
        if island.unloader:
            island.unloader.optimise(plans)
        used = np.zeros((len(types), 2))
        used[served, TIME] = plain_durations(instance, plans[0])
        used[:, LOAD] = np.bincount(districts, self._needs[:, LOAD], len(types))
        limits = np.column_stack([instance.types["shift"][types], instance.types["capacity"][types]]).clip(1)
        strain = max(float((used / limits).max()), 1 if self._evenly else 0)
        return _Drawing(plans[0], used[:, TIME], strain * (used[:, TIME].max() if self._evenly else 1))


def _among(graph: Contacts, tasks: Longs) -> Contacts:
    """The other tasks only keep the graph connected."""
    if len(tasks) == graph.size:
        return graph
    ones, others, prices = graph.edges()
    is_served = np.isin(ones, tasks) & np.isin(others, tasks)
    return Contacts.between(graph.size, ones, others, prices * np.where(is_served, 1, ABSENT_SHARE))
