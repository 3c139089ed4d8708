"""Lacomme, Prins and Ramdane-Chérif, "Evolutionary Algorithms for Multiperiod Arc Routing Problems"."""

from __future__ import annotations

from bisect import insort
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from routingmo._kernels.construction.best_insertion import best_insertion
from routingmo._kernels.construction.split import Splitter
from routingmo._kernels.core.instance import Instance
from routingmo._kernels.genetic.descent import Accept, Descent
from routingmo._kernels.genetic.elox import Elox
from routingmo._kernels.route.directions import Directions
from routingmo._kernels.route.objectives import Measure, evaluate
from routingmo.algorithms.base import Algorithm, Options, option
from routingmo.algorithms.genetic.days import Day
from routingmo.algorithms.genetic.population import random_tours, tournaments
from routingmo.algorithms.route_island import RouteIsland
from routingmo.errors import InputError
from routingmo.model.arrays import Ints, ints
from routingmo.model.problem import Problem

Fitness = tuple[float, float]  # the vehicles that count, and the cost
FLEET = ints([Measure.VEHICLES])  # the measures that fitness needs besides cost
ONLY_ROW = np.zeros(1, dtype=np.int64)  # of a table of one plan
DRAWS_FOR_A_MEMBER = 5


@dataclass(frozen=True)
class Parameters(Options):
    whole_horizon: bool = option(True)
    each_day: bool = option(True)
    population: int = option(30, least=2, most=10_000)
    local_search_rate: float = option(0.2, most=1)
    crossovers: int = option(40_000)  # of each run of the GA
    max_stall: int = option(40_000, least=1)  # crossovers without a new best
    migrate_every: int = option(1000, least=1)  # crossovers; the paper has one island

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.whole_horizon or self.each_day):
            raise InputError("at least one of the options whole_horizon and each_day must be true")

    def runs(self, days: int) -> int:
        return self.whole_horizon + self.each_day * days

    def generations(self, problem: Problem) -> int:
        return self.crossovers * self.runs(len(problem.calendar.working))


PRESETS = {"DGA": Parameters(whole_horizon=False), "PGA": Parameters(each_day=False), "IGA": Parameters()}


class Member(NamedTuple):
    fitness: Fitness
    tour: Ints
    plan: Ints


def insertion_search(island: RouteIsland, _: Options) -> None:
    island.evaluate(best_insertion(island.instance, _free_fleet(island))[np.newaxis])


def search(island: RouteIsland, parameters: Parameters) -> None:
    instance, runs = island.instance, parameters.runs(island.instance.n_days)
    plan = best_insertion(instance, _free_fleet(island))
    island.evaluate(plan[np.newaxis])
    if parameters.whole_horizon:
        plan = _GeneticAlgorithm(island, instance, parameters).run(until=1 / runs).plan
    for number in range(instance.n_days if parameters.each_day else 0):
        day = Day(instance, plan, number)
        if day.instance and island.progress < 1:
            daily = _GeneticAlgorithm(island, day.instance, parameters)
            best = daily.run(until=(parameters.whole_horizon + number + 1) / runs)
            if best.fitness < daily.fitness(day.plan[np.newaxis]):
                plan = day.replaced_by(best.plan)
                island.evaluate(plan[np.newaxis].copy())


def _free_fleet(island: RouteIsland) -> int:
    """The vehicles that cost nothing: none under F1, and under F2 the fleet, which may be unlimited."""
    is_f1 = island.compiled.problem.fleet is None and Measure.VEHICLES in island.measures
    return 0 if is_f1 else island.instance.fleet


class _GeneticAlgorithm:
    """On the island's instance, or on one day of it. The members are sorted best first, and no two tie."""

    def __init__(self, island: RouteIsland, instance: Instance, parameters: Parameters) -> None:
        self._island, self._instance, self._parameters = island, instance, parameters
        self._free_fleet, self._is_whole = _free_fleet(island), instance is island.instance
        self._elox, self._splitter, self._directions = Elox(instance), Splitter(instance), Directions(instance)
        self._descent = Descent(instance, Accept.CHEAPER, island.halt, island.compiled.has_hidden_modes)
        self._members: list[Member] = []

    def run(self, until: float) -> Member:
        island, stalled = self._island, 0
        self._populate()
        while island.progress < until and stalled < self._parameters.max_stall:
            best = self._members[0].fitness
            self._admit(self._child())
            island.advance()
            if self._is_whole and island.iterations % self._parameters.migrate_every == 0:
                for plan in (plan for _, plans in island.share_archive() for plan in plans):
                    self._admit(plan[np.newaxis].copy())
            stalled = stalled + 1 if self._members[0].fitness == best else 0
        return self._members[0]

    def fitness(self, plans: Ints) -> Fitness:
        """The fitness of a table of one plan. A route that is too long outweighs any fleet."""
        if self._island.compiled.has_hidden_modes:
            self._directions.optimise(plans)
        scores, violations = evaluate(self._instance, plans, FLEET)
        vehicles, cost = scores[0].tolist()
        extra = max(vehicles - self._free_fleet, 0)
        return extra + self._instance.n_served * (violations[0] > 0 and vehicles <= self._instance.fleet), cost

    def _populate(self) -> None:
        self._admit(best_insertion(self._instance, self._free_fleet)[np.newaxis])
        for _ in range(DRAWS_FOR_A_MEMBER * self._parameters.population):
            if len(self._members) < self._parameters.population and not self._island.halt.is_set():
                self._admit(self._splitter.split(random_tours(self._instance, self._island.rng, 1)))

    def _child(self) -> Ints:
        """Breed one child. The paper makes two and drops one at random."""
        draw = self._island.rng.random
        first, second = (self._members[winner].tour for winner in tournaments(self._island.rng, len(self._members), 2))
        cuts = sorted(int(draw() * len(first)) for _ in range(2))
        plans = self._splitter.split(self._elox.cross(first, second, *cuts))
        if draw() < self._parameters.local_search_rate:
            self._descent.improve(plans, ONLY_ROW)
        return plans

    def _admit(self, plans: Ints) -> None:
        """Add a plan unless it ties with a member. In a full population it replaces one worse than the median."""
        fitness, size = self.fitness(plans), len(self._members)
        if any(member.fitness == fitness for member in self._members):
            return
        if self._is_whole:
            self._island.evaluate(plans.copy())
        if size == self._parameters.population:
            del self._members[self._island.rng.integers((size + 1) // 2, size)]
        insort(self._members, Member(fitness, self._instance.tours_of(plans)[0], plans[0]))


ALGORITHM = Algorithm(search, PRESETS["IGA"], PRESETS, plans_days=True)
BEST_INSERTION = Algorithm(insertion_search, Options(), plans_days=True)
