"""The thesis "A Memetic NSGA-II for bi-objective Mixed Capacitated General Routing Problem", chapter 3."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from routingmo._kernels.construction.split import fill_in_turn
from routingmo._kernels.genetic.crossover import Crossover, cross
from routingmo._kernels.genetic.dominance import DominanceSearch
from routingmo._kernels.genetic.variation import similarities
from routingmo._kernels.graph.neighbours import Neighbours
from routingmo.algorithms.base import Algorithm, Options, option
from routingmo.algorithms.genetic.population import Population, random_cuts, random_tours, tournaments
from routingmo.algorithms.route_island import RouteIsland
from routingmo.errors import InputError
from routingmo.model.arrays import Ints
from routingmo.model.problem import Problem


@dataclass(frozen=True)
class Parameters(Options):
    population: int = option(100, least=4, most=10_000)
    crossover_rate: float = option(0.95, least=0.01, most=1)
    pmx: bool = option(True)
    ox: bool = option(True)
    erx: bool = option(True)
    local_search_rate: float = option(1.0, most=1)
    neighbours: int = option(10, most=1000)  # plus the root of the number of tasks
    clone_management: bool = option(True)
    max_generations: int = option(5000)  # times that root
    max_stall: int = option(1000, least=1)  # generations without a change of the front, times that root
    migrate_every: int = option(50, least=1)  # generations; the thesis has one island

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.crossovers:
            raise InputError("at least one of the options pmx, ox and erx must be true")

    @property
    def crossovers(self) -> list[Crossover]:
        return [kind for kind in Crossover if getattr(self, kind.name.lower())]

    def generations(self, problem: Problem) -> int:
        return round(self.max_generations * math.sqrt(len(problem.tasks)))


PRESETS = {"MNSGA-II": Parameters(), "XNSGA-II": Parameters(local_search_rate=0)}


def search(island: RouteIsland, parameters: Parameters) -> None:
    root = math.sqrt(island.instance.n_visits)
    neighbours = Neighbours(island.instance, 1 + parameters.neighbours + round(root))
    local_search = DominanceSearch(island.instance, neighbours, island.measures, island.new_seed())

    def educated(tours: Ints) -> Population:
        plans = fill_in_turn(island.instance, tours)
        local_search.improve(plans, np.flatnonzero(island.rng.random(len(plans)) < parameters.local_search_rate))
        return Population.evaluated(island, fill_in_turn(island.instance, island.instance.tours_of(plans)))

    tours = random_tours(island.instance, island.rng, parameters.population, island.job.n_islands)
    population = educated(tours).best_first()
    front, stalled = population.front(), 0
    while island.progress < 1 and stalled < parameters.max_stall * root:
        population += educated(_children(island, parameters, population))
        if parameters.clone_management:
            population = _without_clones(island, population)
        island.advance()
        if island.iterations % parameters.migrate_every == 0:
            population = sum(map(Population.arrived, island.share_archive()), population)
        population = population.best_first(parameters.population)
        before, front = front, population.front()
        stalled = stalled + 1 if front == before else 0


def _children(island: RouteIsland, parameters: Parameters, population: Population) -> Ints:
    rng, size = island.rng, len(population)
    count = math.ceil(size * parameters.crossover_rate)
    pool = island.instance.tours_of(population.plans)[np.sort(tournaments(rng, size, size))]
    firsts, seconds = (pool[tournaments(rng, size, count)] for _ in range(2))
    kinds = rng.choice(np.array(parameters.crossovers, dtype=np.int64), count)
    return cross(island.instance, firsts, seconds, random_cuts(island, count), kinds, island.new_seed())


def _without_clones(island: RouteIsland, population: Population) -> Population:
    """A clone has the values of an earlier member and shares some adjacent tasks with it. Its mutant replaces it."""
    twins = population.first_equals()
    suspects = np.flatnonzero(twins != np.arange(len(population)))
    likeness = similarities(island.instance, population.plans[suspects], population.plans[twins[suspects]])
    clones, likeness = suspects[likeness > 0], likeness[likeness > 0]
    mutants = island.instance.tours_of(population.plans[clones])
    for tour, jaccard, (low, high) in zip(mutants, likeness, random_cuts(island, len(clones)), strict=True):
        if jaccard > 0.5:
            tour[low : high + 1] = tour[low : high + 1][::-1]  # inversion
        else:
            tour[low], tour[high] = tour[high], tour[low]  # swap
    others = population[np.delete(np.arange(len(population)), clones)]
    return others + Population.evaluated(island, fill_in_turn(island.instance, mutants))


ALGORITHM = Algorithm(search, PRESETS["MNSGA-II"], PRESETS)
