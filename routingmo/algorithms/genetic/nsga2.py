"""Lacomme, Prins and Sevaux, "Multiobjective Capacitated Arc Routing Problem": NSGA-II on giant tours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from routingmo._kernels.construction.split import Splitter
from routingmo._kernels.genetic.crossover import Crossover, cross
from routingmo._kernels.genetic.descent import Accept, Descent
from routingmo.algorithms.base import Algorithm, Options, option
from routingmo.algorithms.construction import heuristics
from routingmo.algorithms.genetic.population import Population, random_cuts, random_tours, tournaments
from routingmo.algorithms.route_island import RouteIsland
from routingmo.model.problem import Problem


@dataclass(frozen=True)
class Protocol(Options):
    population: int = option(60, least=4, most=10_000)
    heuristics: bool = option(True)
    accept: int = option(3, least=1, most=3)  # a move must be cheaper (1), finish sooner (2) or dominate (3)
    local_search_rate: float = option(0.2, most=1)
    max_generations: int = option(100)
    migrate_every: int = option(10, least=1)  # generations; the paper has one island

    def generations(self, problem: Problem) -> int:
        return self.max_generations


PROTOCOLS = {
    "MO1": Protocol(local_search_rate=0),
    "MO2": Protocol(accept=1, local_search_rate=0.1),
    "MO3": Protocol(accept=2, local_search_rate=0.1),
    "MO4": Protocol(accept=3, local_search_rate=0.1),
    "MO5": Protocol(heuristics=False, local_search_rate=0, max_generations=300),
    "MO6": Protocol(accept=3, local_search_rate=0.2),
}


def search(island: RouteIsland, protocol: Protocol) -> None:
    splitter = Splitter(island.instance)
    descent = Descent(island.instance, Accept(protocol.accept), island.halt, island.compiled.has_hidden_modes)
    population = _first_population(island, protocol, splitter).best_first()
    while island.progress < 1:
        population += _children(island, protocol, population, splitter, descent)
        island.advance()
        if island.iterations % protocol.migrate_every == 0:
            population = sum(map(Population.arrived, island.share_archive()), population)
        population = population.best_first(protocol.population)


def _first_population(island: RouteIsland, protocol: Protocol, splitter: Splitter) -> Population:
    builders = (heuristics.path_scanning, heuristics.augment_merge, heuristics.ulusoy) if protocol.heuristics else ()
    tours = random_tours(island.instance, island.rng, protocol.population, island.job.n_islands)
    for row, build in enumerate(builders):
        tours[row] = island.instance.tours_of(build(island))[0]
        if island.halt.is_set():
            break
    return Population.evaluated(island, splitter.split(tours))


def _children(
    island: RouteIsland, protocol: Protocol, population: Population, splitter: Splitter, descent: Descent
) -> Population:
    size, tours = len(population), island.instance.tours_of(population.plans)
    firsts, seconds = (tours[tournaments(island.rng, size, size)] for _ in range(2))
    kinds = np.full(size, Crossover.OX, dtype=np.int64)
    plans = splitter.split(cross(island.instance, firsts, seconds, random_cuts(island, size), kinds))
    descent.improve(plans, np.flatnonzero(island.rng.random(size) < protocol.local_search_rate))
    return Population.evaluated(island, plans)


ALGORITHM = Algorithm(search, PROTOCOLS["MO6"], PROTOCOLS)
