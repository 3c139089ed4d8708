"""A problem without its clock, and with its days and vehicle types merged. Each figure is the most hopeful one."""

from __future__ import annotations

import math
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from routingmo.compile.feasibility import Usable
from routingmo.compile.units import Unit
from routingmo.distances import GraphRoads, Roads
from routingmo.distances.profiles import Profile, profiles_of
from routingmo.model.arrays import Floats, Ints, Longs, ints, least_by
from routingmo.model.fleet import HOUR, KILOMETRE
from routingmo.model.network import Network
from routingmo.model.problem import Problem

MOST_UNITS = 10**9  # in one cost, up to which floating point can tell whether it is whole


class Measure(Enum):
    """What is bounded."""

    COST = auto()  # with the value of the tasks that are left out
    ROUTE_COST = auto()  # without it
    DURATION = auto()  # of all routes together


class Tariff(NamedTuple):
    """What a vehicle type pays."""

    profile: Profile
    for_driving: float  # for each unit of time that it drives, unloads or takes to serve at a cost
    for_standing: float  # for each unit of service time
    for_length: float
    for_a_route: float

    def price(self, times: Floats, lengths: Floats | float) -> Floats:
        is_possible = times < math.inf
        prices = self.for_driving * np.where(is_possible, times, 0) + self.for_length * np.where(
            is_possible, lengths, 0
        )
        return np.where(is_possible, prices, math.inf)

    def table(self, sources: Ints, targets: Ints) -> Floats:
        roads = self.profile.roads
        return self.price(roads.table(sources, targets), roads.length_table(sources, targets) if self.for_length else 0)


class Workload:
    """By task: it is served `count` times, and up to `spare` times more, each of which adds its `spare_cost`.

    `demand` and `time` are those of the `count` services together. `constant` is what all of those cost, and the value
    of all optional tasks.
    """

    def __init__(self, problem: Problem, roads: Roads, usable: Usable, measure: Measure) -> None:
        self.problem, self.roads, self.usable, self.days = problem, roads, usable, len(problem.calendar.working)
        profiles, of_types = profiles_of(problem, roads)
        self._profiles = [profiles[index] for index in of_types]
        self.tariffs = self._tariffs(measure)
        is_due, values = np.ones(len(problem.tasks), dtype=bool), np.zeros(len(problem.tasks))
        optional = ints(problem.optional_tasks) - 1
        is_due[optional] = False
        if measure is Measure.COST:
            values[optional] = [problem.tasks[task].value for task in optional.tolist()]
        self._values, ones = values, np.ones(len(usable.services.task))
        fewest, most, costs = self._least(ones), -self._least(-ones), self._least_costs(self.tariffs)
        self.count: Longs = (fewest * is_due).astype(np.int64)
        self.spare: Longs = np.where(costs < math.inf, most - self.count, 0).astype(np.int64)
        gains = np.where(is_due | (costs == math.inf), 0, costs - values)
        self.spare_cost: Floats = gains / np.where(gains < 0, fewest, most)
        self.demand = self._least(usable.services.demand) * is_due
        self.time = np.where(is_due, self._least_costs(self._tariffs(Measure.DURATION)), 0)
        self.constant = math.fsum(np.where(is_due, costs, values).tolist())

    def _tariffs(self, measure: Measure) -> list[Tariff]:
        if measure is Measure.DURATION or not self.problem.is_priced:
            return [Tariff(profile, 1, measure is Measure.DURATION, 0, 0) for profile in self._profiles]
        return [
            Tariff(profile, rate := each.cost_per_hour / HOUR, rate, each.cost_per_km / KILOMETRE, each.cost_per_day)
            for profile, each in zip(self._profiles, self.problem.types, strict=True)
        ]

    def _least(self, by_service: Floats) -> Floats:
        """By task, the least sum over one of its choices."""
        services = self.usable.services
        starts = services.choice_starts
        return least_by(services.task[starts], np.add.reduceat(by_service, starts), len(self.problem.tasks))

    def _least_costs(self, tariffs: list[Tariff]) -> Floats:
        """By task; on each of its days another type may come."""
        tasks, costs = self.usable.services.task, self.usable.services.cost
        least, standing = np.full(len(tasks), math.inf), self.problem.task_columns.time[tasks]
        for tariff, is_allowed in zip(tariffs, self.usable.allowed, strict=True):
            own = tariff.price(tariff.profile.service_costs(tasks, costs), tariff.profile.task_lengths[tasks])
            least = np.where(is_allowed[tasks], np.minimum(least, own + tariff.for_standing * standing), least)
        return self._least(least)

    @cached_property
    def n_services(self) -> int:
        """The most that a plan has."""
        return int(self.count.sum() + self.spare.sum())

    @property
    def most_routes(self) -> int:
        """On all days together."""
        fleet = self.problem.fleet
        return self.n_services if fleet is None else min(fleet * self.days, self.n_services)

    @property
    def most_drives(self) -> int:
        """Along one arc. Without needless cycles, a drive from service to service passes it twice at most."""
        return 4 * self.n_services

    @cached_property
    def capacities(self) -> Floats:
        return np.array([each.capacity for each in self.problem.types], dtype=np.float64)

    @cached_property
    def shifts(self) -> Floats:
        """By type, within its hours."""
        problem = self.problem
        hours = [problem.returns(each)[-1][1] * (1 + 1e-9) - problem.departures(each)[0][0] for each in problem.types]
        return np.clip(hours, 0, np.array([each.shift for each in problem.types], dtype=np.float64))

    @property
    def unloading_cost(self) -> float:
        return self.problem.unload_time * min(each.for_driving for each in self.tariffs)

    def endings(self) -> Floats:
        """By type and site, what a route pays from its last unloading on, and for its day. One column without sites."""
        roads, rows = self.roads, []
        for tariff, depot in zip(self.tariffs, roads.depots, strict=True):
            drives = np.zeros(len(roads.sites) or 1)
            if roads.sites and not self.problem.open_routes:
                drives = tariff.table(ints(site.exit for site in roads.sites), ints([depot.entry])).ravel()
            rows.append(drives + tariff.for_driving * self.problem.unload_time + tariff.for_a_route)
        return np.array(rows)

    @cached_property
    def unit_scale(self) -> float | None:
        """A power of ten that makes the sum of every plan a whole number, if there is one."""
        problem, network = self.problem, self.problem.network
        if any(each[1:] != (1, 0, 0, 0) or each.profile.speed < math.inf for each in self.tariffs):
            return None
        if isinstance(self.roads, GraphRoads):
            drives = self.roads.arcs[2]
        elif not isinstance(network, Network) and not network.metric:
            drives = network.distances[network.distances < math.inf]
        elif not isinstance(network, Network) and network.metric and network.metric.step:
            drives = np.array([network.metric.step])
        else:
            return None
        amounts = np.concatenate([drives, self.usable.services.cost, self._values, [problem.unload_time]])
        unit = Unit.fitting(amounts, float(amounts.max()), MOST_UNITS)
        return unit.scale if unit.exact else None
