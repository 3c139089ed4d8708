"""From a problem to the arrays that the kernels search, and from their plans back to stops."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import chain, pairwise, repeat, zip_longest

import numpy as np

from routingmo._kernels.core.instance import FAR, MAX_MODES, MODE, VEHICLE_TYPE, VISIT, Instance
from routingmo._kernels.graph.neighbours import Neighbours
from routingmo._kernels.route.scheduler import timetables
from routingmo.compile import rich
from routingmo.compile.contacts import contacts_of
from routingmo.compile.feasibility import Usable, usable_ways
from routingmo.compile.point_distances import distances_of
from routingmo.compile.units import Unit
from routingmo.distances import Mode, Modes, Roads, roads_of
from routingmo.distances.points import sampled_costs
from routingmo.distances.profiles import Profile, profiles_of
from routingmo.distances.site_shortcuts import SiteShortcuts, through_sites
from routingmo.distances.spacing import task_distances
from routingmo.errors import InputError
from routingmo.model.arrays import Bools, Floats, Ints, Longs, Records, firsts_of, ints, runs
from routingmo.model.fleet import VehicleType
from routingmo.model.network import Links, Network, Turns
from routingmo.model.notices import notify
from routingmo.model.numbers import TOLERANCE
from routingmo.model.plan import Rest, Route, Stop, days_served
from routingmo.model.problem import Problem
from routingmo.model.services import ServiceTable
from routingmo.model.stages import announce

MOST_COST_UNITS = FAR // 4  # of the longest drive between two stops
MOST_LOAD_UNITS = 1 << 44  # of the largest demand
NEIGHBOURS = 100  # near tasks that are listed for each
ROUNDINGS = 4  # units by which a round trip may come out too long: its two drives, its cost and its time
NO_VISIT = END = -1


class CompiledProblem:
    """A problem with at least one task. `roads` are the user's, and `instance` is the search's."""

    def __init__(
        self,
        problem: Problem,
        threads: int = 1,
        *,
        objectives: Collection[str] = (),
        roads: Roads | None = None,
        districts: bool = False,
    ) -> None:
        announce("checking the limits")
        self.problem, self.roads, self._threads = problem, roads or roads_of(problem), threads
        usable = usable_ways(problem, through_sites(problem, self.roads))
        profiles, of_types = profiles_of(problem, self.roads)
        self.is_rich = bool(rich.rich_features(problem, objectives)) or len(profiles) > 1 or not usable.allowed.all()
        # With several profiles, the instance's own table guides constructions and neighbours, and no route is on it.
        own = profiles[0] if len(profiles) == 1 else Profile(self.roads, profiles[0].is_open, np.zeros(0), math.inf)
        # A rich search places its unloadings itself. Else a vehicle that never fills unloads only as a shortcut.
        self._shortcuts = None if self.is_rich else SiteShortcuts(problem, own.roads)
        self._sites = self.roads.sites if self.is_rich or problem.types[0].capacity != math.inf else []
        self.driven = self._shortcuts.roads if self._shortcuts else own.roads
        services, visit_of_row = _different_services(usable.services)  # each is a visit to the kernels
        counts, own_modes = _modes_of(services, usable.modes)
        self.modes = usable.modes.take(own_modes).followed_by([*self._sites, *self.roads.depots])
        # Several modes behind one stop: only with the best of them does the search see a plan's true values.
        self.has_hidden_modes, self.least_fleet = _share_stops(usable.modes), usable.least_fleet
        costs = _costs(problem, own, services)
        self._choose_units(usable, [self.driven, *(p.roads for p in profiles if len(profiles) > 1)], services, costs)
        self.spacing = task_distances(self.roads, threads) if "compactness" in objectives else None
        visits = self._visit_table(services, counts, costs)
        self._table = distances_of(problem, self.driven, self.modes, self.cost_unit, threads)
        drives = self.cost_unit.amounts(usable.trips).sum(axis=0)[own_modes]
        choices = _choice_tables(problem, usable.services, visit_of_row)
        self.instance = self._instance(visits, drives, services, usable.allowed, *choices)
        self._scales = {"vehicles": 1, "compactness": self.cost_unit.scale * self.instance.n_served}
        if self.is_rich:
            compiler = rich.RichCompiler(
                problem, self.roads, self.instance, services, self.cost_unit, self.longest_drive
            )
            compiler.attach(list(map(self._with_distances, profiles)), of_types, usable.allowed, objectives)
            self._scales |= {"cost": compiler.cost_scale, "missed": compiler.prize_scale}
        announce("listing neighbours")
        self.neighbours = Neighbours(self.instance, NEIGHBOURS, threads)
        if districts:
            self.instance.set_contacts(*contacts_of(problem, self.instance, self.neighbours.table, self.longest_drive))
        self.plan_width, self.n_stops = self.instance.plan_width, self.instance.n_served
        self.tables = [visits, self.instance.modes, self._table.sample, self.instance.choices]
        self.tables += [self.instance.rich.tasks, self.instance.rich.windows] if self.instance.rich else []

    def _choose_units(self, usable: Usable, roads: Sequence[Roads], services: ServiceTable, costs: Floats) -> None:
        problem, demands = self.problem, services.demand
        is_restricted = bool(problem.vehicle_types)
        longest_drive = max(_longest_drive(problem, each, usable, self.is_rich or is_restricted) for each in roads)
        self.cost_unit = _cost_unit(problem, longest_drive, costs, self.is_rich)
        self.longest_drive = int(self.cost_unit.amounts(longest_drive)) + 2  # both its halves are rounded up
        most_units = min(MOST_LOAD_UNITS, 2**60 // len(problem.tasks))
        self.load_unit = Unit.fitting(demands, float(demands.max()), most_units)

    def _with_distances(self, profile: Profile) -> rich.Driven:
        if profile.roads is self.driven:
            return rich.Driven(profile, self._table, None)
        own, distances = self.instance, self._table.on(profile.roads)
        tables = own.visits, own.modes, own.types, distances.table, own.choices, own.first_choices
        return rich.Driven(profile, distances, Instance(*tables, fleet=own.fleet, least_makespan=0))

    def routes_of(self, plan: Ints) -> list[Route]:
        """The routes of a plan in the kernels' form, without their costs, durations and loads."""
        instance, routes = self.instance, []
        ends = timetables(instance, plan) if self.is_rich else repeat((END, list[int]()))
        for modes, index, (site, breaks) in zip(instance.routes_of(plan), instance.types_of(plan), ends, strict=False):
            vehicle, day = self.problem.types[index], self._working[int(instance.visits_of(modes[0])["day"])]
            stops = self._stops([*modes, site] if site != END else modes, index)
            rests = tuple(Rest(after, each.length) for after, each in zip(breaks, vehicle.breaks, strict=False))
            assert vehicle.depot is not None
            routes.append(Route(stops, depot=vehicle.depot, day=day, vehicle=vehicle.name, breaks=rests))
        return routes

    def _stops(self, numbers: list[int], type_index: int) -> tuple[Stop, ...]:
        """Those of some modes and, in a plain problem, the unloadings that the distances include."""
        stops = self.modes.stops[numbers].tolist()
        if not (self.problem.unload_sites and self._shortcuts):
            return tuple(stops)
        own = map(Mode, stops, self.modes.entry[numbers].tolist(), self.modes.exit[numbers].tolist())
        modes = [*own, *self._table.last_unloading(type_index, numbers[-1])]
        ends = [self.roads.depots[type_index]]
        drives = pairwise([*ends, *modes, *ends * (not self.problem.open_routes)])
        on_the_way = self._shortcuts.unloadings([(before.exit, after.entry) for before, after in drives])
        return tuple(chain(*chain(*zip_longest(on_the_way, ([mode.stop] for mode in modes), fillvalue=()))))

    def row_of(self, routes: Sequence[Route]) -> Ints:
        """The kernels' form of routes that serve tasks on the days of one of their choices. Directions may change."""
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
        return self.instance.plan_of(rows, [self.problem.type_of(route) or 0 for route in routes])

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
        return np.asarray(values / [self._scales.get(name, self.cost_unit.scale) for name in objectives])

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

    def _instance(
        self, visits: Records, drives: Longs, services: ServiceTable, allowed: Bools, choices: Ints, first_choices: Ints
    ) -> Instance:
        """`drives` are those of a route that serves one mode alone."""
        problem, modes, n_tasks = self.problem, self._mode_table(visits), len(first_choices) - 1
        served = modes["visit"][: len(drives)]
        round_trips = drives + visits["cost"][served] + visits["time"][served]
        # The last entry is for NO_VISIT.
        quickest = np.append(np.minimum.reduceat(round_trips, visits["first_mode"][: served[-1] + 1]), 0)
        by_task = np.minimum.reduceat(quickest[choices].max(axis=1), first_choices[:-1])
        self.least_makespan = int(np.delete(by_task, ints(problem.optional_tasks) - 1).max(initial=0))
        # With one service for each task, all its modes were found to fit.
        trips = (
            np.maximum.reduceat(round_trips, visits["first_mode"][:n_tasks])
            if served[-1] + 1 == n_tasks
            else quickest[:-1]
        )
        types = [
            self._vehicle_type(vehicle, services.demand[its[services.task]], trips[its[services.task]])
            for vehicle, its in zip(problem.types, allowed, strict=True)
        ]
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

    def _vehicle_type(self, vehicle: VehicleType, demands: Floats, trips: Longs) -> tuple[int, int, int]:
        """Rounding must not shut out a service that was found to fit it, with one of these demands and round trips."""
        assert vehicle.capacity is not None and vehicle.shift is not None
        heaviest = self.load_unit.amounts(demands[demands <= vehicle.capacity * (1 + TOLERANCE)].max(initial=0))
        capacity, shift = self.load_unit.limit(vehicle.capacity, TOLERANCE / 2), self.cost_unit.limit(vehicle.shift)
        longest = trips[trips <= shift + ROUNDINGS * (not self.cost_unit.exact) if self.is_rich else ...].max(initial=0)
        n_tasks = len(self.problem.tasks)
        return max(capacity, int(heaviest)), max(shift, int(longest)), min(vehicle.count or n_tasks, n_tasks)


def _modes_of(services: ServiceTable, modes: Modes) -> tuple[Longs, Longs]:
    """How many modes each service has, and which they are."""
    modes_of_task = np.bincount(modes.task - 1)
    counts = modes_of_task[services.task]
    return counts, runs(firsts_of(modes_of_task)[services.task], counts)[1]


def _costs(problem: Problem, profile: Profile, services: ServiceTable) -> Floats:
    """For each service its cost, its time and the cost of passing it."""
    columns, tasks = problem.task_columns, services.task
    serving, passing = (profile.service_costs(tasks, costs) for costs in (services.cost, columns.passing[tasks]))
    return np.column_stack([serving, columns.time[tasks], passing])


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


def _longest_drive(problem: Problem, roads: Roads, usable: Usable, may_be_slower: bool) -> float:
    """No drive need be longer than one by way of a depot or a site. A link dearer than that is never used."""
    longest = float(usable.trips.back.max() + usable.trips.out.max())
    facilities = [*roads.depots, *roads.sites]
    if problem.open_routes or len(facilities) > 1 or may_be_slower:
        outs = roads.table(ints(facility.exit for facility in facilities), usable.modes.entry)
        backs = np.array([roads.to_place(usable.modes.exit, facility.entry) for facility in facilities])
        longest += sum(drives[drives < math.inf].max(initial=0) for drives in (outs, backs))
    return longest


def _cost_unit(problem: Problem, longest_drive: float, service_costs: Floats, is_rich: bool) -> Unit:
    services, network = np.append(service_costs, problem.unload_time), problem.network
    if isinstance(network, Network):
        turns = Turns.of(network.turns).cost
        costs = np.append(Links.of(network.links).cost, turns[turns < math.inf])
    else:
        costs = sampled_costs(network, longest_drive)
    largest = max(longest_drive, float(services.max()))
    amounts = np.concatenate([costs, services])
    unit = (
        rich.time_unit(problem, amounts, largest, MOST_COST_UNITS)
        if is_rich
        else Unit.fitting(amounts, largest, MOST_COST_UNITS)
    )
    if not unit.exact and np.count_nonzero(costs * unit.scale >= 1) < np.count_nonzero(costs) / 2:
        notify(
            f"a task or the way to it costs about {largest:.3g}, beside which the search cannot tell most costs apart"
        )
    return unit
