"""From a problem to the arrays that the kernels search, and from their plans back to stops."""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from itertools import accumulate, chain

import numpy as np

from routingmo._kernels.instance import FAR, MAX_MODES, Instance
from routingmo._kernels.neighbours import Neighbours
from routingmo._kernels.paths import round_up
from routingmo.arrays import Floats, Ints, Longs, ints
from routingmo.errors import InputError
from routingmo.model.network import Network
from routingmo.model.numbers import TOLERANCE
from routingmo.model.plan import Stop
from routingmo.model.problem import Problem, Service
from routingmo.roads import Mode, roads_of
from routingmo.search.feasibility import Usable, least_fleet, usable_ways
from routingmo.search.units import Unit

# The longest drive between two services, and the largest demand, in units.
MOST_COST_UNITS, MOST_LOAD_UNITS = FAR // 4, 1 << 44
# 4 bytes each, and twice that where distances differ by direction.
MOST_DISTANCES = 1 << 30
NEIGHBOURS = 100
NO_TASK = -1

Services = list[tuple[int, Service]]  # each with its task, from 0


class CompiledProblem:
    """A problem with at least one task."""

    def __init__(self, problem: Problem, threads: int = 1) -> None:
        self.problem, self.roads = problem, roads_of(problem)
        ways = usable_ways(problem, self.roads)
        # The kernels' tasks: each different service of each of the user's tasks, which is its owner.
        services = [(owner, each) for owner, way in enumerate(ways) for each in sorted(set(chain(*way.choices)))]
        self.modes: list[Mode] = [*(t.mode for owner, _ in services for t in ways[owner].trips), self.roads.depot]
        self._days = [service.day for owner, service in services for _ in ways[owner].trips]
        # Several modes behind one stop: only with the best of them does the search see a plan's true values.
        self.has_hidden_modes = any(len({trip.mode.stop for trip in way.trips}) < len(way.trips) for way in ways)
        self.cost_unit = _cost_unit(problem, ways, _costs(problem, services))
        demands = np.array([service.demand for _, service in services])
        load_unit = Unit.fitting(demands, float(demands.max()), MOST_LOAD_UNITS)
        tasks = self._task_table(services, load_unit.amounts(demands), ways)
        modes, distances = self._mode_tables(tasks, threads)
        choices, first_choices = _choice_tables(problem, services, ways)
        single_trips = _single_trips(tasks, modes, distances)
        quickest = np.append(np.minimum.reduceat(single_trips, tasks[:-1, 4]), 0)  # the last is for NO_TASK
        # No plan is better than these, in the search's units.
        self.least_makespan = int(np.minimum.reduceat(quickest[choices].max(axis=1), first_choices[:-1]).max())
        self.least_fleet = least_fleet(problem)[0]
        # Rounding must not shut out a task that was found to fit. With one service for each, all its modes do.
        longest_trip = single_trips.max() if len(services) == len(ways) else quickest.max()
        self.instance = Instance(
            tasks,
            modes,
            distances,
            choices,
            first_choices,
            capacity=max(load_unit.limit(problem.capacity, TOLERANCE / 2), int(tasks[:, 0].max())),
            shift=max(self.cost_unit.limit(problem.shift), int(longest_trip)),
            fleet=min(problem.vehicles or len(ways), len(ways)),
            least_makespan=self.least_makespan,
        )
        self.plan_width, self.n_stops = self.instance.plan_width, self.instance.n_visits
        self.tables = (tasks, modes, distances, choices)

    @cached_property
    def neighbours(self) -> Neighbours:
        return Neighbours(self.instance, NEIGHBOURS)

    def stops_of(self, plan: Ints) -> list[list[Stop]]:
        return [[self.modes[mode].stop for mode in route] for route in self.instance.routes_of(plan)]

    def days_of(self, plan: Ints) -> list[int]:
        return [self._days[mode] for mode, *_ in self.instance.routes_of(plan)]

    def user_values(self, values: Floats, objectives: tuple[str, ...]) -> Floats:
        scales: Floats = np.array([1 if name == "vehicles" else self.cost_unit.scale for name in objectives])
        return values / scales

    def _task_table(self, services: Services, demands: Longs, ways: list[Usable]) -> Longs:
        """A row for each service, with the fields of rm_task."""
        problem, counts = self.problem, np.array([len(ways[owner].trips) for owner, _ in services] + [1])
        if counts.max() > MAX_MODES:
            crowded = problem.describe(services[counts.argmax()][0] + 1)
            raise InputError(f"{crowded} is at a junction with turn rules and more than {MAX_MODES} ways in")
        table, working = np.zeros((len(counts), 8), dtype=np.int64), problem.calendar.working
        table[:-1, 0] = demands
        table[:-1, 1:4] = self.cost_unit.amounts(_costs(problem, services))
        table[:, 4], table[:, 5] = np.cumsum(counts) - counts, counts
        table[:-1, 6:8] = [(owner, working.index(service.day)) for owner, service in services]
        return table

    def _mode_tables(self, tasks: Longs, threads: int) -> tuple[Ints, Ints]:
        """A row for each mode, with the fields of rm_mode, and the distances from their exits to their entries."""
        entries, columns = np.unique(ints(mode.entry for mode in self.modes), return_inverse=True)
        exits, rows = np.unique(ints(mode.exit for mode in self.modes), return_inverse=True)
        owners = np.repeat(np.arange(len(tasks)), tasks[:, 5])
        opposites = 2 * tasks[owners, 4] + tasks[owners, 5] - 1 - np.arange(len(owners))
        modes = np.column_stack([owners, columns, rows, opposites]).astype(np.int32)
        return modes, self._distances(exits, entries, threads)

    def _distances(self, exits: Ints, entries: Ints, threads: int) -> Ints:
        if len(exits) * len(entries) > MOST_DISTANCES:
            size = f"{len(exits)} by {len(entries)}"
            raise InputError(f"the problem needs a table of {size} distances, and the limit is {MOST_DISTANCES}")
        distances, step = np.empty((len(exits), len(entries)), dtype=np.int32), self.roads.rows_at_once(len(exits))

        def fill(start: int) -> None:
            rows = self.roads.table(exits[start : start + step], entries)
            round_up(rows, self.cost_unit.scale, self.cost_unit.noise, distances[start : start + step])

        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(fill, range(0, len(exits), step)))
        return distances


def _costs(problem: Problem, services: Services) -> Floats:
    """For each service its cost, its time and the cost of passing it."""
    tasks = problem.tasks
    return np.array(
        [[each.cost, tasks[owner].service_time, problem.passing_cost(tasks[owner])] for owner, each in services]
    )


def _choice_tables(problem: Problem, services: Services, ways: list[Usable]) -> tuple[Ints, Ints]:
    """The service that each choice has on each working day, and where each owner's choices start."""
    number_of, working = {service: number for number, service in enumerate(services)}, problem.calendar.working
    by_day = [{each.day: number_of[owner, each] for each in c} for owner, way in enumerate(ways) for c in way.choices]
    table = np.array([[choice.get(day, NO_TASK) for day in working] for choice in by_day], dtype=np.int32)
    return table, ints(accumulate((len(way.choices) for way in ways), initial=0))


def _cost_unit(problem: Problem, ways: list[Usable], service_costs: Floats) -> Unit:
    # No drive need be longer than one by way of the depot. A link dearer than that is never used.
    farthest = max(trip.back for way in ways for trip in way.trips) + max(
        trip.out for way in ways for trip in way.trips
    )
    services, network = service_costs.ravel(), problem.network
    if isinstance(network, Network):
        costs = np.array([link.cost for link in network.links] + [t.cost for t in network.turns if t.cost < math.inf])
    else:
        costs = network.distances.ravel()
    return Unit.fitting(np.concatenate([costs, services]), max(farthest, float(services.max())), MOST_COST_UNITS)


def _single_trips(tasks: Longs, modes: Ints, distances: Ints) -> Longs:
    """The duration of a route that serves only one mode, for each mode."""
    owners, entries, exits, _ = modes[:-1].T
    drive = distances[modes[-1, 2], entries].astype(np.int64) + distances[exits, modes[-1, 1]]
    durations: Longs = drive + tasks[owners, 1] + tasks[owners, 2]
    return durations
