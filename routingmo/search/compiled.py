"""From a problem to the arrays that the kernels search, and from their plans back to stops."""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import numpy as np

from routingmo._kernels.instance import FAR, MAX_MODES, Instance
from routingmo._kernels.neighbours import Neighbours
from routingmo._kernels.objectives import Measure
from routingmo._kernels.paths import round_up
from routingmo.arrays import Floats, Ints, Longs, ints
from routingmo.errors import InputError
from routingmo.model.network import Network
from routingmo.model.numbers import TOLERANCE
from routingmo.model.plan import Stop
from routingmo.model.problem import Problem
from routingmo.roads import Mode, roads_of
from routingmo.search.feasibility import Trip, least_fleet, usable_trips
from routingmo.search.units import Unit

# The longest drive between two services, and the largest demand, in units.
MOST_COST_UNITS, MOST_LOAD_UNITS = FAR // 4, 1 << 44
# 4 bytes each, and twice that where distances differ by direction.
MOST_DISTANCES = 1 << 30
NEIGHBOURS = 100


class CompiledProblem:
    """A problem with at least one task."""

    def __init__(self, problem: Problem, threads: int = 1) -> None:
        self.problem, self.roads = problem, roads_of(problem)
        trips = usable_trips(problem, self.roads)
        self.modes: list[Mode] = [*(trip.mode for choices in trips for trip in choices), self.roads.depot]
        # Several modes behind one stop: only with the best of them does the search see a plan's true values.
        self.has_hidden_modes = len({mode.stop for mode in self.modes}) < len(self.modes)
        self.cost_unit = _cost_unit(problem, trips)
        demands = np.array([task.demand for task in problem.tasks])
        load_unit = Unit.fitting(demands, float(demands.max()), MOST_LOAD_UNITS)
        tasks = self._task_table(load_unit.amounts(demands), trips)
        modes, distances = self._mode_tables(tasks, threads)
        single_trips = _single_trips(tasks, modes, distances)
        # No plan is better than these, in the search's units.
        self.least_makespan = int(np.minimum.reduceat(single_trips, tasks[:-1, 4]).max())
        self.least_fleet = least_fleet(problem)[0]
        self.instance = Instance(
            tasks,
            modes,
            distances,
            # Rounding must not shut out a task that was found to fit.
            capacity=max(load_unit.limit(problem.capacity, TOLERANCE / 2), int(tasks[:, 0].max())),
            shift=max(self.cost_unit.limit(problem.shift), int(single_trips.max())),
            fleet=min(problem.vehicles or len(trips), len(trips)),
            least_makespan=self.least_makespan,
        )

    @cached_property
    def neighbours(self) -> Neighbours:
        return Neighbours(self.instance, NEIGHBOURS)

    def stops_of(self, plan: Ints) -> list[list[Stop]]:
        return [[self.modes[mode].stop for mode in route] for route in self.instance.routes_of(plan)]

    def user_values(self, values: Floats, measures: Ints) -> Floats:
        """The search's values in the user's units."""
        return values / np.where(measures == Measure.VEHICLES, 1, self.cost_unit.scale)

    def _task_table(self, demands: Longs, trips: list[list[Trip]]) -> Longs:
        """A row for each task, with the fields of rm_task."""
        problem, counts = self.problem, np.array([len(choices) for choices in trips] + [1])
        if counts.max() > MAX_MODES:
            crowded = problem.describe(int(counts.argmax()) + 1)
            raise InputError(f"{crowded} is at a junction with turn rules and more than {MAX_MODES} ways in")
        table = np.zeros((len(counts), 6), dtype=np.int64)
        table[:-1, 0] = demands
        table[:-1, 1:4] = self.cost_unit.amounts(_services(problem))
        table[:, 4], table[:, 5] = np.cumsum(counts) - counts, counts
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


def _services(problem: Problem) -> Floats:
    """For each task its cost, its time and the cost of passing it."""
    return np.array([[problem.service_cost(t), t.service_time, problem.passing_cost(t)] for t in problem.tasks])


def _cost_unit(problem: Problem, trips: list[list[Trip]]) -> Unit:
    # No drive need be longer than one by way of the depot. A link dearer than that is never used.
    farthest = max(trip.back for choices in trips for trip in choices)
    farthest += max(trip.out for choices in trips for trip in choices)
    services, network = _services(problem).ravel(), problem.network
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
