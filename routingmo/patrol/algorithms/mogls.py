"""Dhein, de Araújo and Cardoso, "Genetic Local Search Algorithm for a New Bi-Objective Arc Routing Problem with
Profit Collection and Dispersion of Vehicles". A plan is known by its score."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from routingmo._kernels.pareto.sorting import crowding_distances
from routingmo._kernels.patrol.moves import Explorer
from routingmo.algorithms.base import Algorithm, option
from routingmo.algorithms.genetic.population import Population, tournaments
from routingmo.model.arrays import Floats
from routingmo.parallel.scores import values_of
from routingmo.patrol.algorithms import moga
from routingmo.patrol.island import PatrolIsland

Key = tuple[float, ...]


@dataclass(frozen=True)
class Parameters(moga.Parameters):
    population: int = option(800, least=4, most=20_000)
    elite: int = option(40, least=1, most=20_000)
    search_every: int = option(50, least=1)  # generations
    search_rounds: int = option(5)
    search_width: int = option(20, least=1)  # plans explored in a round


def search(island: PatrolIsland, parameters: Parameters) -> None:
    reproduction, local_search = moga.Reproduction(island, parameters), _LocalSearch(island, parameters)
    population = reproduction.first_population()
    while len(population):
        population = population.best_first()
        island.archive.offer(population.scores, population.plans)
        if island.progress >= 1:
            return
        population, elite = reproduction.new_population(population), _select_elite(island, parameters.elite)
        if island.iterations % parameters.search_every == 0:
            population = local_search.improve(population, elite)
        else:
            population += elite
        island.advance()
        population = reproduction.with_migrants(population)


def _select_elite(island: PatrolIsland, size: int) -> Population:
    scores = island.archive.scores()
    isolation = crowding_distances(values_of(scores), np.zeros(len(scores), dtype=np.int32))
    most_isolated_first = np.argsort(-isolation, kind="stable")
    winners = most_isolated_first[np.unique(tournaments(island.rng, len(scores), size))]
    return Population.arrived((scores[winners], island.archive.plans(winners.tolist())))


def _keys(scores: Floats) -> list[Key]:
    return list(map(tuple, scores.tolist()))


def _without(population: Population, keys: set[Key]) -> Population:
    return population[np.flatnonzero([key not in keys for key in _keys(population.scores)])]


class _LocalSearch:
    def __init__(self, island: PatrolIsland, parameters: Parameters) -> None:
        self._island, self._parameters = island, parameters
        self._explorer = Explorer(island.instance, island.columns, island.halt, island.new_seed())
        self._explored: set[Key] = set()

    def improve(self, population: Population, elite: Population) -> Population:
        """Section 3.6.2: the improved frontiers take the place of the elite and of the first front."""
        ranks, size = population.ranks(), len(population) + len(elite)
        first, rest = (population[np.flatnonzero(chosen)] for chosen in (ranks == 0, ranks > 0))
        (from_elite, elite_ancestors), (from_first, first_ancestors) = map(self._improve_frontier, (elite, first))
        room = len(elite) + len(first) - len(from_elite) - len(from_first)
        if room >= 0:
            childless = _without(elite, elite_ancestors) + _without(first, first_ancestors)
            return rest + from_elite + from_first + self._some(childless, room)
        improved = _without(from_elite, set(_keys(elite.scores))) + from_first
        return improved + self._some(rest, max(size - len(improved), 0))

    def _improve_frontier(self, start: Population) -> tuple[Population, set[Key]]:
        """Algorithm 5. Returns the frontier, and the plans that are in it or have descendants in it."""
        frontier, start = self._island.job.new_archive(), _without(start, self._explored)
        frontier.offer(start.scores, start.plans)
        ancestors = {key: key for key in _keys(frontier.scores())}
        for _ in range(self._parameters.search_rounds):
            waiting = _without(Population.arrived((frontier.scores(), frontier.plans())), self._explored)
            chosen = self._some(waiting, self._parameters.search_width)
            for key, plan in zip(_keys(chosen.scores), chosen.plans, strict=True):
                self._explorer.explore(plan, frontier)
                self._explored.add(key)
                ancestors |= {new: ancestors[key] for new in _keys(frontier.scores()) if new not in ancestors}
        result = Population.arrived((frontier.scores(), frontier.plans()))
        return result, {ancestors[key] for key in _keys(result.scores)}

    def _some(self, population: Population, count: int) -> Population:
        return population[self._island.rng.permutation(len(population))[:count]]


ALGORITHM = Algorithm(search, Parameters())
