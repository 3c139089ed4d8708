"""From a problem to the arrays that the kernels search, and from their plans back to stops."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, chain, pairwise, zip_longest

import numpy as np

from routingmo._kernels.core.instance import FAR, MAX_MODES, MODE, VEHICLE_TYPE, VISIT, Instance
from routingmo._kernels.graph.neighbours import Neighbours
from routingmo.compile.feasibility import Usable, usable_ways
from routingmo.compile.point_distances import distances_of
from routingmo.compile.units import Unit
from routingmo.distances import Mode, Roads, roads_of
from routingmo.distances.points import sampled_costs
from routingmo.distances.site_shortcuts import SiteShortcuts
from routingmo.distances.spacing import task_distances
from routingmo.errors import InputError
from routingmo.model.arrays import Floats, Ints, Longs, Records, ints
from routingmo.model.network import Network
from routingmo.model.notices import notify
from routingmo.model.numbers import TOLERANCE
from routingmo.model.plan import Route, Stop, days_served
from routingmo.model.problem import Problem, Service

MOST_COST_UNITS = FAR // 4  # of the longest drive between two stops
MOST_LOAD_UNITS = 1 << 44  # of the largest demand
NEIGHBOURS = 100  # near tasks that are listed for each
NO_VISIT = -1

Services = list[tuple[int, Service]]  # each with its task, from 0


class CompiledProblem:
    """A problem with at least one task. Each of its depots is a vehicle type."""

    def __init__(
        self, problem: Problem, threads: int = 1, *, compactness: bool = False, roads: Roads | None = None
    ) -> None:
        self.problem, self.roads = problem, roads or roads_of(problem)
        self._shortcuts = SiteShortcuts(problem, self.roads)
        ways, self.least_fleet = usable_ways(problem, self._shortcuts.roads)
        # Each different service of each task is a visit to the kernels.
        services = [(task, each) for task, way in enumerate(ways) for each in sorted(set(chain(*way.choices)))]
        # Where a vehicle never fills, it unloads between tasks only as a shortcut, which the distances include.
        self._sites = self.roads.sites if problem.capacity < math.inf else []
        self.modes: list[Mode] = [
            *(t.mode for task, _ in services for t in ways[task].trips),
            *self._sites,
            *self.roads.depots,
        ]
        # Several modes behind one stop: only with the best of them does the search see a plan's true values.
        self.has_hidden_modes = any(len({trip.mode.stop for trip in way.trips}) < len(way.trips) for way in ways)
        costs, demands = _costs(problem, services), np.array([service.demand for _, service in services])
        longest_drive = _longest_drive(problem, self._shortcuts.roads, ways)
        self.cost_unit = _cost_unit(problem, longest_drive, costs)
        self.longest_drive = int(self.cost_unit.amounts(longest_drive)) + 2  # both its halves are rounded up
        self.load_unit = Unit.fitting(demands, float(demands.max()), min(MOST_LOAD_UNITS, 2**60 // len(ways)))
        self.spacing = task_distances(self.roads, threads) if compactness else None
        visits = self._visit_table(services, ways, demands, costs)
        self._table = distances_of(problem, self._shortcuts.roads, self.modes, self.cost_unit, threads)
        drives = self.cost_unit.amounts([trip[1:] for task, _ in services for trip in ways[task].trips]).sum(axis=1)
        self.instance = self._instance(visits, drives, *_choice_tables(problem, services, ways))
        self.neighbours = Neighbours(self.instance, NEIGHBOURS, threads)
        self.plan_width, self.n_stops = self.instance.plan_width, self.instance.n_served
        self.tables = (visits, self.instance.modes, self._table.sample, self.instance.choices)

    def routes_of(self, plan: Ints) -> list[Route]:
        """The routes of a plan in the kernels' form, without their costs, durations and loads."""
        instance, routes = self.instance, []
        for modes, depot in zip(instance.routes_of(plan), instance.types_of(plan), strict=True):
            stops = self._stops([*(self.modes[m] for m in modes), *self._table.last_unloading(depot, modes[-1])], depot)
            day = self.problem.calendar.working[instance.visits_of(modes[0])["day"]]
            routes.append(Route(stops, depot=self.problem.bases[depot].node, day=day))
        return routes

    def _stops(self, modes: list[Mode], depot: int) -> tuple[Stop, ...]:
        """The stops of the modes, and the unloadings that the drives between them include."""
        if not self.problem.unload_sites:
            return tuple(mode.stop for mode in modes)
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
                    modes.append(next((m for m in range(first, first + count) if self.modes[m].stop == stop), first))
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

    def _visit_table(self, services: Services, ways: list[Usable], demands: Floats, costs: Floats) -> Records:
        """A row for each service, one for each vehicle type, and one for all sites, if there are any."""
        size, n_types = len(services), len(self.roads.depots)
        counts = np.array([len(ways[task].trips) for task, _ in services])
        if counts.max() > MAX_MODES:
            crowded = self.problem.describe(services[counts.argmax()][0] + 1)
            raise InputError(f"{crowded} is at a junction with turn rules and more than {MAX_MODES} ways in")
        table = np.zeros(size + n_types + bool(self._sites), dtype=VISIT)
        visits, types, sites = np.split(table, [size, size + n_types])
        visits["demand"] = self.load_unit.amounts(demands)
        visits["cost"], visits["time"], visits["passing"] = self.cost_unit.amounts(costs).T
        visits["first_mode"], visits["n_modes"] = np.cumsum(counts) - counts, counts
        visits["task"] = [task for task, _ in services]
        visits["day"] = [self._working.index(service.day) for _, service in services]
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


def _costs(problem: Problem, services: Services) -> Floats:
    """For each service its cost, its time and the cost of passing it."""
    tasks = problem.tasks
    return np.array(
        [[each.cost, tasks[task].service_time, problem.passing_cost(tasks[task])] for task, each in services]
    )


def _choice_tables(problem: Problem, services: Services, ways: list[Usable]) -> tuple[Ints, Ints]:
    """The service that each choice has on each working day, and where each task's choices start."""
    number_of, working = {service: number for number, service in enumerate(services)}, problem.calendar.working
    by_day = [{each.day: number_of[task, each] for each in c} for task, way in enumerate(ways) for c in way.choices]
    table = np.array([[choice.get(day, NO_VISIT) for day in working] for choice in by_day], dtype=np.int32)
    return table, ints(accumulate((len(way.choices) for way in ways), initial=0))


def _longest_drive(problem: Problem, roads: Roads, ways: list[Usable]) -> float:
    """An upper bound on any drive that a plan needs: the longest by way of a depot or a site."""
    trips = [trip for way in ways for trip in way.trips]
    longest = max(trip.back for trip in trips) + max(trip.out for trip in trips)
    facilities = [*roads.depots, *roads.sites]
    if problem.open_routes or len(facilities) > 1:
        outs = roads.table(ints(facility.exit for facility in facilities), ints(trip.mode.entry for trip in trips))
        backs = np.array(
            [roads.to_place(ints(trip.mode.exit for trip in trips), facility.entry) for facility in facilities]
        )
        longest += sum(drives[drives < math.inf].max(initial=0) for drives in (outs, backs))
    return longest


def _cost_unit(problem: Problem, longest_drive: float, service_costs: Floats) -> Unit:
    services, network = np.append(service_costs, problem.unload_time), problem.network
    if isinstance(network, Network):
        costs = np.array([link.cost for link in network.links] + [t.cost for t in network.turns if t.cost < math.inf])
    else:
        costs = sampled_costs(network, longest_drive)
    largest = max(longest_drive, float(services.max()))
    unit = Unit.fitting(np.concatenate([costs, services]), largest, MOST_COST_UNITS)
    if not unit.exact and np.count_nonzero(costs * unit.scale >= 1) < np.count_nonzero(costs) / 2:
        notify(
            f"a task or the way to it costs about {largest:.3g}, beside which the search cannot tell most costs apart"
        )
    return unit
