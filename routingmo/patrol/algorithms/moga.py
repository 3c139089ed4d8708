"""The MOGA of Dhein, de Araújo and Cardoso: NSGA-II for patrols. MOGLS shares its operators."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from routingmo._kernels.patrol.breeding import Breeder
from routingmo.algorithms.base import Algorithm, Options, option
from routingmo.algorithms.genetic.population import Population, tournaments
from routingmo.patrol.algorithms.construction import first_plans
from routingmo.patrol.island import PatrolIsland
from routingmo.patrol.model import Patrol


@dataclass(frozen=True)
class Parameters(Options):
    population: int = option(1300, least=4, most=20_000)
    candidates: int = option(2, least=1, most=10_000)  # arcs that the greedy start draws from
    crossover_rate: float = option(0.9, most=1)
    mutation_after_crossover: float = option(0.05, most=1)
    mutation_after_copy: float = option(0.3, most=1)
    migrate_every: int = option(50, least=1)  # generations; the paper has one island

    def seconds(self, problem: Patrol) -> float:
        return 60 * math.ceil(len(problem.points) * problem.vehicles / 10)


class Reproduction:
    def __init__(self, island: PatrolIsland, parameters: Parameters) -> None:
        self._island, self._parameters = island, parameters
        self._breeder = Breeder(island.instance, island.halt, island.new_seed())

    def first_population(self) -> Population:
        """Algorithm 3. It is empty if no route was found that lasts the shift."""
        size, candidates = self._parameters.population, self._parameters.candidates
        plans = first_plans(self._breeder, size, candidates, self._island.instance.n_nodes)
        return Population(plans, *self._island.score(plans))

    def new_population(self, best_first: Population) -> Population:
        """Algorithm 4."""
        rng, parameters, size = self._island.rng, self._parameters, len(best_first)
        couples = tournaments(rng, size, parameters.population // 2 * 2).reshape(-1, 2)
        while size > 1 and (same := couples[:, 0] == couples[:, 1]).any():
            couples[same, 1] = tournaments(rng, size, same.sum())
        plans, crossed = best_first.plans[couples.ravel()], rng.random(len(couples)) < parameters.crossover_rate
        self._breeder.cross(plans, crossed)
        rates = np.where(crossed, parameters.mutation_after_crossover, parameters.mutation_after_copy).repeat(2)
        self._breeder.mutate(plans, np.flatnonzero(rng.random(len(plans)) < rates))
        return Population(plans, *self._island.score(plans))

    def with_migrants(self, population: Population) -> Population:
        if self._island.iterations % self._parameters.migrate_every:
            return population
        return sum(map(Population.arrived, self._island.share_archive()), population)


def search(island: PatrolIsland, parameters: Parameters) -> None:
    reproduction = Reproduction(island, parameters)
    population = reproduction.first_population()
    while len(population):
        population = population.best_first(parameters.population)
        island.archive.keep([])  # the result is the last population's first front
        island.archive.offer(population.scores, population.plans)
        if island.progress >= 1:
            return
        island.advance()
        population = reproduction.with_migrants(population + reproduction.new_population(population))


ALGORITHM = Algorithm(search, Parameters())
