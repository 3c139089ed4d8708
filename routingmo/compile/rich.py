"""The tables of a rich problem in whole numbers: its clock, its costs and roads by type, its priorities and prizes."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routingmo._kernels.core.instance import Instance
from routingmo._kernels.core.rich import NEVER, REQUIRED, SERVICE, TERMS, WAY, WINDOW, RichTables
from routingmo.compile.distances import Distances
from routingmo.compile.point_distances import PointDistances
from routingmo.compile.units import MOST_DECIMALS, Unit
from routingmo.distances import Roads
from routingmo.distances.profiles import Profile
from routingmo.model.arrays import Bools, Floats, Ints, Records, ints
from routingmo.model.clock import ALWAYS, Windows
from routingmo.model.fleet import HOUR, KILOMETRE, VehicleType
from routingmo.model.network import Links
from routingmo.model.problem import Problem
from routingmo.model.services import ServiceTable

MOST_WEIGHT_UNITS = 1000  # of the highest priority
MOST_PRIZE_UNITS = 1 << 42
LARGEST_A_DAY = 256  # times the largest amount that the latest opening may be, so that sums of times fit
TIE_BREAK = 1e-6  # directions are chosen by cost and then by latency, or the other way round if cost is no objective
MISFIT = 4  # longest drives; the lateness that stands for a visit by a type that may not make it
DRIVES_A_DAY = 1000  # where only days cost money, so many longest drives weigh as much as one, and guide the search


def rich_features(problem: Problem, objectives: Collection[str]) -> list[str]:
    """What a problem has beyond one table, one capacity, one shift and tasks that are all served at any time."""
    tasks, types = [problem.tasks[number - 1] for number in problem.tasks_with_terms], problem.types
    features = {
        "time windows, deadlines or release times": any(task.has_clock for task in tasks),
        "opening hours or a latest end": problem.opening_hours or any(each.latest_end < np.inf for each in types),
        "breaks": any(each.breaks for each in types),
        "costs by day, hour or distance": problem.is_priced,
        "optional tasks": problem.optional_tasks,
        "vehicle types": len({(each.capacity, each.shift) for each in types}) > 1,
        **{f"the objective {name}": name in objectives for name in ("latency", "missed")},
    }
    return [name for name, is_there in features.items() if is_there]


def time_unit(problem: Problem, amounts: Floats, largest: float, most_units: int) -> Unit:
    """As Unit.fitting(), for the times of day too. It is as fine as it can be, since money is rounded to it."""
    tasks = [problem.tasks[number - 1] for number in problem.tasks_with_terms]
    hours = [*problem.opening_hours.values(), *map(problem.returns, problem.types)]
    hours += [(*task.windows, *task.not_between, (task.release, task.deadline or 0)) for task in tasks]
    hours += [(each.between, (each.length, 0)) for vehicle in problem.types for each in vehicle.breaks]
    windows = np.array([window for each in hours for window in each], dtype=np.float64)
    largest = max(largest, float(windows[:, 0].max()) / LARGEST_A_DAY) or 1
    fractions = np.round(np.unique(windows[windows < np.inf]) % 1, MOST_DECIMALS)
    unit = Unit.fitting(np.concatenate([amounts, fractions]), max(largest, fractions.max()), most_units)
    return Unit(max(10.0 ** math.floor(math.log10(most_units / largest)), unit.scale), True) if unit.exact else unit


class RichType(NamedTuple):
    """rich.h explains the fields."""

    rates: tuple[float, float, float, float]
    roads: Instance | None  # None for those of the instance itself
    lengths: Ints | None
    services: Records
    homeward: Records
    allowed: NDArray[np.uint8]
    breaks: list[tuple[int, int, int]]


class Driven(NamedTuple):
    """A profile with its distances."""

    profile: Profile
    distances: Distances | PointDistances
    instance: Instance | None  # None where the distances are those of the instance itself


class RichCompiler:
    def __init__(
        self, problem: Problem, roads: Roads, instance: Instance, services: ServiceTable, unit: Unit, longest: int
    ) -> None:
        """`services` are the instance's visits in the user's numbers, `unit` that of time, and `longest` a drive's."""
        self._problem, self._instance, self._services, self._unit = problem, instance, services, unit
        self._longest_drive, self._length_per_time = longest, roads.length_per_cost or _typical_speed(problem)
        self._length_unit = Unit(unit.scale / self._length_per_time, exact=False)
        self._windows: dict[Windows, int] = {ALWAYS: 0}  # where each list starts in the table
        self._n_windows = 1
        self.cost_scale = self.prize_scale = unit.scale / self._money_per_time()

    def attach(
        self, profiles: Sequence[Driven], of_types: list[int], allowed: Bools, objectives: Collection[str]
    ) -> None:
        """Give the instance its rich tables."""
        problem = self._problem
        is_measured = any(each.cost_per_km for each in problem.types)
        lengths = [each.distances.lengths(self._length_unit) if is_measured else None for each in profiles]
        shared = [
            self._service_table(each.profile, table is not None) for each, table in zip(profiles, lengths, strict=True)
        ]
        for table in shared:
            self._add_facilities(table)
        types = [
            RichType(
                self._rates(vehicle, lengths[profile] is not None),
                profiles[profile].instance,
                lengths[profile],
                shared[profile],
                self._homeward(profiles[profile].profile, index, lengths[profile] is not None),
                allowed[index].astype(np.uint8),
                self._breaks(vehicle),
            )
            for index, (vehicle, profile) in enumerate(zip(problem.types, of_types, strict=True))
        ]
        RichTables(
            self._instance,
            types,
            self._terms("missed" in objectives),
            np.array([self._window(*each) for windows in self._windows for each in windows], dtype=WINDOW),
            day_start=self._moment(problem.day_start),
            misfit=MISFIT * self._longest_drive,
            latency_bias=("latency" in objectives) * (TIE_BREAK if "cost" in objectives else 1 / TIE_BREAK),
            prizes_are_cost="missed" not in objectives,
        )

    def _money_per_time(self) -> float:
        """What a unit of driving typically costs. The search counts money in those, which suits its temperatures."""
        types = self._problem.types
        if not self._problem.is_priced:
            return 1
        rates = [each.cost_per_hour / HOUR + each.cost_per_km / KILOMETRE * self._length_per_time for each in types]
        longest = self._longest_drive / self._unit.scale
        return float(np.mean(rates)) or min(each.cost_per_day for each in types) / (DRIVES_A_DAY * longest)

    def _rates(self, vehicle: VehicleType, has_lengths: bool) -> tuple[float, float, float, float]:
        problem, per_unit = self._problem, self.cost_scale / self._unit.scale
        per_length = per_unit * vehicle.cost_per_km / KILOMETRE * self._length_per_time
        # Without sites the drive home includes the unloading, which has no length.
        unloading = 0 if has_lengths or problem.unload_sites else per_length * problem.unload_time * self._unit.scale
        per_drive = not any(each.cost_per_hour or each.cost_per_km for each in problem.types)
        fixed = vehicle.cost_per_day * self.cost_scale - unloading
        return fixed, float(per_drive), per_unit * vehicle.cost_per_hour / HOUR, per_length

    def _service_table(self, profile: Profile, has_lengths: bool) -> Records:
        """By mode, and then a row for each type's returns."""
        problem, instance, tasks = self._problem, self._instance, self._services.task
        costs = profile.service_costs(tasks, self._services.cost)
        visits = np.zeros(len(tasks), dtype=SERVICE)
        visits["cost"], visits["n_windows"] = self._unit.amounts(costs), 1
        visits["length"] = self._length_unit.amounts(profile.task_lengths[tasks])
        durations = costs + problem.task_columns.time[tasks]
        for visit in np.flatnonzero(np.isin(tasks + 1, problem.tasks_with_terms)).tolist():
            self._set_windows(visits, visit, problem.tasks[tasks[visit]].start_windows(float(durations[visit])))
        table = np.zeros(len(instance.modes) + len(problem.types), dtype=SERVICE)
        table[: instance.first_site] = visits[instance.modes["visit"][: instance.first_site]]
        table["cost"][instance.first_site : instance.first_type] = self._unit.amounts(problem.unload_time)
        table["length"] -= 0 if has_lengths else table["cost"]
        return table

    def _add_facilities(self, table: Records) -> None:
        problem = self._problem
        hours = [*map(problem.hours_at, problem.unload_sites), *map(problem.departures, problem.types)]
        for row, windows in enumerate([*hours, *map(problem.returns, problem.types)], self._instance.first_site):
            self._set_windows(table, row, windows)

    def _set_windows(self, table: Records, row: int, windows: Windows) -> None:
        windows = windows or ((0, -1),)  # always too late
        if windows not in self._windows:
            self._windows[windows] = self._n_windows
            self._n_windows += len(windows)
        table["first_window"][row], table["n_windows"][row] = self._windows[windows], len(windows)

    def _moment(self, time: float) -> int:
        return int(self._unit.amounts(min(time, NEVER / 2 / self._unit.scale)))

    def _window(self, opens: float, closes: float) -> tuple[int, int]:
        """Rounded inwards, but not to nothing."""
        first = self._moment(opens)
        return first, -1 if closes < opens else max(min(self._unit.limit(closes), NEVER), first)

    def _breaks(self, vehicle: VehicleType) -> list[tuple[int, int, int]]:
        return [
            (*self._window(each.between[0], each.latest_start), self._moment(each.length)) for each in vehicle.breaks
        ]

    def _homeward(self, profile: Profile, type_index: int, has_lengths: bool) -> Records:
        roads, ways = profile.roads, np.zeros(len(profile.roads.sites), dtype=WAY)
        if len(ways) and not self._problem.open_routes:
            ends = ints(site.exit for site in roads.sites), ints([roads.depots[type_index].entry])
            ways["drive"] = self._unit.distances(roads.table(*ends)).ravel()
            ways["length"] = self._length_unit.distances(roads.length_table(*ends)).ravel() if has_lengths else 0
        return ways

    def _terms(self, is_missed_apart: bool) -> Records:
        tasks, terms = self._problem.tasks, np.zeros(len(self._problem.tasks), dtype=TERMS)
        priorities = np.array([task.priority for task in tasks], dtype=np.float64)
        terms["weight"] = Unit.fitting(priorities, priorities.max(), MOST_WEIGHT_UNITS).amounts(priorities)
        terms["prize"] = REQUIRED
        for number in self._problem.tasks_with_terms:
            terms["release"][number - 1] = self._moment(tasks[number - 1].release)
        optional = np.array(self._problem.optional_tasks, dtype=np.int64) - 1
        values = np.array([tasks[task].value for task in optional], dtype=np.float64)
        if is_missed_apart:
            self.prize_scale = Unit.fitting(values, values.max(initial=0), MOST_PRIZE_UNITS >> 16).scale
        terms["prize"][optional] = np.minimum(np.rint(values * self.prize_scale), MOST_PRIZE_UNITS)
        return terms


def _typical_speed(problem: Problem) -> float:
    """In the problem's own units of length and time."""
    lengths, costs = float(problem.link_lengths.sum()), float(Links.of(problem.links).cost.sum())
    return lengths / costs if lengths and costs else 1
