"""From a problem to the arrays that the kernels search, and from their plans back to stops."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import chain, pairwise, zip_longest

import numpy as np

from routingmo._kernels.core.instance import FAR, MAX_MODES, MODE, VEHICLE_TYPE, VISIT, Instance
from routingmo._kernels.graph.neighbours import Neighbours
from routingmo.compile.feasibility import Usable, usable_ways
from routingmo.compile.point_distances import distances_of
from routingmo.compile.units import Unit
from routingmo.distances import Mode, Modes, Roads, roads_of
from routingmo.distances.points import sampled_costs
from routingmo.distances.site_shortcuts import SiteShortcuts
from routingmo.distances.spacing import task_distances
from routingmo.errors import InputError
from routingmo.model.arrays import Floats, Ints, Longs, Records, firsts_of, ints, runs
from routingmo.model.network import Links, Network, Turns
from routingmo.model.notices import notify
from routingmo.model.numbers import TOLERANCE
from routingmo.model.plan import Route, Stop, days_served
from routingmo.model.problem import Problem
from routingmo.model.services import ServiceTable
from routingmo.model.stages import announce

MOST_COST_UNITS = FAR // 4  # of the longest drive between two stops
MOST_LOAD_UNITS = 1 << 44  # of the largest demand
NEIGHBOURS = 100  # near tasks that are listed for each
NO_VISIT = -1


class CompiledProblem:
    """A problem with at least one task. Each of its depots is a vehicle type."""

    def __init__(
        self, problem: Problem, threads: int = 1, *, compactness: bool = False, roads: Roads | None = None
    ) -> None:
        announce("checking the limits")
        self.problem, self.roads = problem, roads or roads_of(problem)
        self._shortcuts = SiteShortcuts(problem, self.roads)
        usable = usable_ways(problem, self._shortcuts.roads)
        services, visit_of_row = _different_services(usable.services)  # each is a visit to the kernels
        # Where a vehicle never fills, it unloads between tasks only as a shortcut, which the distances include.
        self._sites = self.roads.sites if problem.capacity < math.inf else []
        modes_of_task = np.bincount(usable.modes.task - 1)
        counts = modes_of_task[services.task]
        _, own_modes = runs(firsts_of(modes_of_task)[services.task], counts)
        self.modes = usable.modes.take(own_modes).followed_by([*self._sites, *self.roads.depots])
        # Several modes behind one stop: only with the best of them does the search see a plan's true values.
        self.has_hidden_modes, self.least_fleet = _share_stops(usable.modes), usable.least_fleet
        columns, demands, n_tasks = problem.task_columns, services.demand, len(problem.tasks)
        costs = np.column_stack([services.cost, columns.time[services.task], columns.passing[services.task]])
        longest_drive = _longest_drive(problem, self._shortcuts.roads, usable)
        self.cost_unit = _cost_unit(problem, longest_drive, costs)
        self.longest_drive = int(self.cost_unit.amounts(longest_drive)) + 2  # both its halves are rounded up
        self.load_unit = Unit.fitting(demands, float(demands.max()), min(MOST_LOAD_UNITS, 2**60 // n_tasks))
        self.spacing = task_distances(self.roads, threads) if compactness else None
        visits = self._visit_table(services, counts, costs)
        self._table = distances_of(problem, self._shortcuts.roads, self.modes, self.cost_unit, threads)
        drives = self.cost_unit.amounts(usable.trips).sum(axis=0)[own_modes]
        self.instance = self._instance(visits, drives, *_choice_tables(problem, usable.services, visit_of_row))
        announce("listing neighbours")
        self.neighbours = Neighbours(self.instance, NEIGHBOURS, threads)
        self.plan_width, self.n_stops = self.instance.plan_width, self.instance.n_served
        self.tables = (visits, self.instance.modes, self._table.sample, self.instance.choices)

    def routes_of(self, plan: Ints) -> list[Route]:
        """The routes of a plan in the kernels' form, without their costs, durations and loads."""
        instance, routes = self.instance, []
        for modes, depot in zip(instance.routes_of(plan), instance.types_of(plan), strict=True):
            stops = self._stops(modes, depot)
            day = self.problem.calendar.working[instance.visits_of(modes[0])["day"]]
            routes.append(Route(stops, depot=self.problem.bases[depot].node, day=day))
        return routes

    def _stops(self, numbers: list[int], depot: int) -> tuple[Stop, ...]:
        """Those of some modes, the last unloading, and the unloadings that the drives between them include."""
        stops = self.modes.stops[numbers].tolist()
        if not self.problem.unload_sites:
            return tuple(stops)
        own = map(Mode, stops, self.modes.entry[numbers].tolist(), self.modes.exit[numbers].tolist())
        modes = [*own, *self._table.last_unloading(depot, numbers[-1])]
        ends = [self.roads.depots[depot]]
        drives = pairwise([*ends, *modes, *ends * (not self.problem.open_routes)])
        on_the_way = self._shortcuts.unloadings([(before.exit, after.entry) for before, after in drives])
        return tuple(chain(*chain(*zip_longest(on_the_way, ([mode.stop] for mode in modes), fillvalue=()))))

    def row_of(self, routes: Sequence[Route]) -> Ints:
        """The kernels' form of routes that serve each task on the days of one of its choices. Directions may change."""
        days = days_served(routes)
        site_modes = {site.stop: self.instance.first_site + index for index, site in enumerate(self._sites)}
        rows = []
        for route in routes:
            modes: list[int] = []
            for stop in route.stops:
                if not stop.is_unloading:
                    visit = self.instance.visits[self._visits_on(stop.task, days[stop.task])[route.day]]
                    first, count = int(visit["first_mode"]), int(visit["n_modes"])
                    modes.append(next((m for m in range(first, first + count) if self.modes.stops[m] == stop), first))
                elif modes and modes[-1] < self.instance.first_site and stop in site_modes:
                    modes.append(site_modes[stop])
            rows.append(modes[:-1] if modes and modes[-1] >= self.instance.first_site else modes)
        depots = [depot.node for depot in self.problem.bases]
        return self.instance.plan_of(rows, [depots.index(route.depot) for route in routes])

    def choices_of(self, number: int) -> list[dict[int, int]]:
        """For each usable choice of a task, its visit on each of its days."""
        rows = self.instance.choices[self.instance.first_choices[number - 1] : self.instance.first_choices[number]]
        return [
            {day: visit for day, visit in zip(self._working, row, strict=True) if visit != NO_VISIT}
            for row in rows.tolist()
        ]

    def _visits_on(self, number: int, days: Sequence[int]) -> dict[int, int]:
        return next(choice for choice in self.choices_of(number) if list(choice) == list(days))

    def user_values(self, values: Floats, objectives: tuple[str, ...]) -> Floats:
        scales = {"vehicles": 1, "compactness": self.cost_unit.scale * self.n_stops}
        return np.asarray(values / [scales.get(name, self.cost_unit.scale) for name in objectives])

    @cached_property
    def _working(self) -> Sequence[int]:
        return self.problem.calendar.working

    def _visit_table(self, services: ServiceTable, counts: Longs, costs: Floats) -> Records:
        """A row for each service, one for each vehicle type, and one for all sites, if there are any.

        For each service, `counts` has its modes, and `costs` its cost, its time and the cost of passing it.
        """
        size, n_types = len(counts), len(self.roads.depots)
        if counts.max() > MAX_MODES:
            crowded = self.problem.describe(int(services.task[counts.argmax()]) + 1)
            raise InputError(f"{crowded} is at a junction with turn rules and more than {MAX_MODES} ways in")
        table = np.zeros(size + n_types + bool(self._sites), dtype=VISIT)
        visits, types, sites = np.split(table, [size, size + n_types])
        visits["demand"] = self.load_unit.amounts(services.demand)
        visits["cost"], visits["time"], visits["passing"] = self.cost_unit.amounts(costs).T
        visits["first_mode"], visits["n_modes"] = np.cumsum(counts) - counts, counts
        visits["task"], visits["day"] = services.task, np.searchsorted(self._working, services.day)
        types["first_mode"], types["n_modes"] = np.arange(len(self.modes) - n_types, len(self.modes)), 1
        sites["cost"] = self.cost_unit.amounts(self.problem.unload_time)
        sites["first_mode"], sites["n_modes"] = counts.sum(), len(self._sites)
        return table

    def _mode_table(self, visits: Records) -> Records:
        order, modes = np.argsort(visits["first_mode"]), np.zeros(len(self.modes), dtype=MODE)
        modes["visit"] = np.repeat(order, visits["n_modes"][order])
        modes["entry"], modes["exit"], own = self._table.columns, self._table.rows, visits[modes["visit"]]
        modes["opposite"] = 2 * own["first_mode"] + own["n_modes"] - 1 - np.arange(len(modes))
        return modes

    def _instance(self, visits: Records, drives: Longs, choices: Ints, first_choices: Ints) -> Instance:
        """`drives` are those of a route that serves one mode alone."""
        problem, modes, n_tasks = self.problem, self._mode_table(visits), len(first_choices) - 1
        served = modes["visit"][: len(drives)]
        round_trips = drives + visits["cost"][served] + visits["time"][served]
        # The last entry is for NO_VISIT.
        quickest = np.append(np.minimum.reduceat(round_trips, visits["first_mode"][: served[-1] + 1]), 0)
        self.least_makespan = int(np.minimum.reduceat(quickest[choices].max(axis=1), first_choices[:-1]).max())
        # Rounding must not shut out a task that was found to fit. With one service for each, all its modes do.
        longest_trip = round_trips.max() if served[-1] + 1 == n_tasks else quickest.max()
        capacity = max(self.load_unit.limit(problem.capacity, TOLERANCE / 2), visits["demand"].max())
        shift = max(self.cost_unit.limit(problem.shift), longest_trip)
        types = [(capacity, shift, min(depot.vehicles or n_tasks, n_tasks)) for depot in problem.bases]
        return Instance(
            visits,
            modes,
            np.array(types, dtype=VEHICLE_TYPE),
            self._table.table,
            choices,
            first_choices,
            fleet=min(problem.fleet or n_tasks, n_tasks),
            least_makespan=self.least_makespan,
            apart=None if self.spacing is None else self.cost_unit.distances(self.spacing),
        )


def _different_services(services: ServiceTable) -> tuple[ServiceTable, Longs]:
    """Those of each task, by day and then by demand; and which of them each given row is."""
    keys = np.array([services.cost, services.demand, services.day, services.task])
    order = np.lexsort(keys)
    is_new = np.diff(keys[:, order], prepend=-1).any(axis=0)
    numbers = np.empty(len(order), dtype=np.int64)
    numbers[order] = np.cumsum(is_new) - 1
    return services.take(order[is_new]), numbers


def _share_stops(modes: Modes) -> bool:
    """Whether two modes have the same stop. A task has at most two stops."""
    is_same_task = modes.task[1:] == modes.task[:-1]
    return bool(np.any(is_same_task & (modes.start[1:] == modes.start[:-1])) or np.bincount(modes.task).max() > 2)


def _choice_tables(problem: Problem, services: ServiceTable, visits: Longs) -> tuple[Ints, Ints]:
    """The visit that each choice has on each working day, and where each task's choices start."""
    starts, working = services.choice_starts, problem.calendar.working
    table = np.full((len(starts), len(working)), NO_VISIT, dtype=np.int32)
    table[np.searchsorted(services.choice[starts], services.choice), np.searchsorted(working, services.day)] = visits
    return table, firsts_of(np.bincount(services.task[starts])).astype(np.int32)


def _longest_drive(problem: Problem, roads: Roads, usable: Usable) -> float:
    """No drive need be longer than one by way of a depot or a site. A link dearer than that is never used."""
    longest = float(usable.trips.back.max() + usable.trips.out.max())
    yards = [*roads.depots, *roads.sites]
    if problem.open_routes or len(yards) > 1:
        outs = roads.table(ints(yard.exit for yard in yards), usable.modes.entry)
        backs = np.array([roads.to_place(usable.modes.exit, yard.entry) for yard in yards])
        longest += sum(drives[drives < math.inf].max(initial=0) for drives in (outs, backs))
    return longest


def _cost_unit(problem: Problem, longest_drive: float, service_costs: Floats) -> Unit:
    services, network = np.append(service_costs, problem.unload_time), problem.network
    if isinstance(network, Network):
        turns = Turns.of(network.turns).cost
        costs = np.append(Links.of(network.links).cost, turns[turns < math.inf])
    else:
        costs = sampled_costs(network, longest_drive)
    largest = max(longest_drive, float(services.max()))
    unit = Unit.fitting(np.concatenate([costs, services]), largest, MOST_COST_UNITS)
    if not unit.exact and np.count_nonzero(costs * unit.scale >= 1) < np.count_nonzero(costs) / 2:
        notify(
            f"a task or the way to it costs about {largest:.3g}, beside which the search cannot tell most costs apart"
        )
    return unit
