"""Jozefowiez, Semet and Talbi, "An evolutionary algorithm for the vehicle routing problem with route balancing"."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from routingmo._kernels.construction.split import Splitter
from routingmo._kernels.genetic.crossover import Crossover, cross
from routingmo._kernels.genetic.variation import or_opt, route_crossover
from routingmo._kernels.route.two_opt import TwoOpt
from routingmo.algorithms.base import Algorithm, Options, option
from routingmo.algorithms.genetic.elite import Elite
from routingmo.algorithms.genetic.niches import niche_counts
from routingmo.algorithms.genetic.population import Population, random_cuts, random_tours, tournaments
from routingmo.algorithms.route_island import RouteIsland
from routingmo.errors import InputError
from routingmo.model.arrays import Floats, Ints
from routingmo.model.problem import Problem


@dataclass(frozen=True)
class Parameters(Options):
    population: int = option(256, least=8, most=4000)
    archive_size: int = option(50, least=1, most=1000)
    elite: int = option(20, least=1)  # an archive's size after clustering, and the parents taken from it
    pressure: float = option(1.7, least=1, most=2)
    rbx_rate: float = option(0.5, most=1)
    mutation_rate: float = option(0.4, most=1)
    diversification: bool = option(True)
    bricks: int = option(1, least=1)
    migrate_every: int = option(250, least=1)
    max_generations: int = option(50_000)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.elite > min(self.population // 4, self.archive_size):
            raise InputError("the option elite must be at most archive_size, and a quarter of population")

    def generations(self, problem: Problem) -> int:
        return self.max_generations

    def islands(self, n_objectives: int) -> int:
        return self.bricks * (n_objectives if self.diversification else 1)


PRESETS = {
    "NED": Parameters(diversification=False, max_generations=100_000),
    "ED": Parameters(),
    "PAR": Parameters(bricks=8),
}


def search(island: RouteIsland, parameters: Parameters) -> None:
    width = len(island.measures) if parameters.diversification else 1
    turned_round = [None, island.index % width] if parameters.diversification else [None]
    archives = [Elite(island, column, parameters.archive_size, parameters.elite) for column in turned_round]
    breeder = _Breeder(island, parameters)
    population = newcomers = breeder.first_population()
    while island.progress < 1:
        for archive in archives:
            archive.update(newcomers)
        if island.iterations % parameters.migrate_every == 0:
            _communicate(island, archives, width)
        parents = _select(population, archives, parameters)
        newcomers = breeder.recombine(parents)
        population = parents + newcomers
        island.advance()


def torus(index: int, count: int, width: int) -> tuple[set[int], set[int]]:
    """An island's neighbours in its brick of `width` islands, and those with its role in the bricks beside it."""
    brick = range(index - index % width, min(index - index % width + width, count))
    rings = (brick, range(index % width, count, width))
    within, across = ({ring[(ring.index(index) + step) % len(ring)] for step in (1, -1)} - {index} for ring in rings)
    return within, across


def _communicate(island: RouteIsland, archives: list[Elite], width: int) -> None:
    """The standard archive goes to all neighbours, and the other only to those that keep one like it."""
    for neighbours, shared in zip(
        torus(island.index, island.job.n_islands, width), (archives[:1], archives), strict=True
    ):
        members = sum((archive.members() for archive in shared[1:]), shared[0].members())
        for migrants in island.trade((members.scores, members.plans), sorted(neighbours)):
            for archive in shared:
                archive.update(Population.arrived(migrants))


def _select(population: Population, archives: list[Elite], parameters: Parameters) -> Population:
    """Half a population of parents, in the order in which they win tournaments."""
    elites = [archive.draw() for archive in archives]
    radius = 2 / parameters.population
    shared_fitness = rank_fitness(population.ranks(), parameters.pressure) / niche_counts(population.values, radius)
    fittest = np.argsort(-shared_fitness, kind="stable")[: parameters.population // 2 - sum(map(len, elites))]
    parents = sum(elites, population[fittest])
    return parents[np.lexsort((niche_counts(parents.values, radius), parents.ranks()))]


def rank_fitness(ranks: Ints, pressure: float) -> Floats:
    """Equations 1 and 2."""
    size, sizes = len(ranks), np.bincount(ranks)
    standing = (1 + 2 * np.cumsum(sizes) - sizes)[ranks]
    fitness: Floats = (pressure * (size + 1 - standing) + standing - 2) / (size * (size - 1))
    return fitness


class _Breeder:
    def __init__(self, island: RouteIsland, parameters: Parameters) -> None:
        self._island, self._parameters = island, parameters
        self._splitter, self._two_opt = Splitter(island.instance), TwoOpt(island.instance, island.halt)

    def first_population(self) -> Population:
        island = self._island
        tours = random_tours(island.instance, island.rng, self._parameters.population, island.job.n_islands)
        return self._improved(self._splitter.split(tours))

    def recombine(self, parents: Population) -> Population:
        """Each couple has two children, by one crossover."""
        island, rng, couples = self._island, self._island.rng, (len(parents) + 1) // 2
        firsts = tournaments(rng, len(parents), 2 * couples)
        seconds, by_routes = np.roll(firsts, couples), np.tile(rng.random(couples) < self._parameters.rbx_rate, 2)
        first_plans, second_plans = parents.plans[firsts[by_routes]], parents.plans[seconds[by_routes]]
        plans = np.concatenate(
            [
                route_crossover(island.instance, first_plans, second_plans, island.new_seed()),
                self._split_crossover(parents.plans[firsts[~by_routes]], parents.plans[seconds[~by_routes]]),
            ]
        )
        mutants = np.flatnonzero(rng.random(len(plans)) < self._parameters.mutation_rate)
        or_opt(island.instance, plans, mutants, island.new_seed())
        return self._improved(plans)

    def _split_crossover(self, firsts: Ints, seconds: Ints) -> Ints:
        instance, cuts = self._island.instance, random_cuts(self._island, len(firsts))
        kinds = np.full(len(firsts), Crossover.OX, dtype=np.int64)
        return self._splitter.split(cross(instance, instance.tours_of(firsts), instance.tours_of(seconds), cuts, kinds))

    def _improved(self, plans: Ints) -> Population:
        if not self._island.job.bans_detours:  # or else evaluating does it
            self._two_opt.improve(plans)
        return Population.evaluated(self._island, plans)


ALGORITHM = Algorithm(search, PRESETS["ED"], PRESETS)
