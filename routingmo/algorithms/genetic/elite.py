"""A small archive that supplies parents. One objective may be turned round, which keeps a population diverse."""

from __future__ import annotations

import numpy as np

from routingmo.algorithms.genetic.niches import representatives
from routingmo.algorithms.genetic.population import Population
from routingmo.algorithms.route_island import RouteIsland
from routingmo.parallel.scores import values_of


class Elite:
    def __init__(self, island: RouteIsland, maximised: int | None, most: int, reduced: int) -> None:
        """An archive of more than `most` plans is clustered down to `reduced`."""
        self._archive, self._rng, self._most, self._reduced = island.job.new_archive(), island.rng, most, reduced
        self._signs = np.array([-1.0 if column == maximised else 1.0 for column in range(len(island.measures) + 1)])

    def update(self, population: Population) -> None:
        feasible = population.violations == 0
        self._archive.offer(population.scores[feasible] * self._signs, population.plans[feasible])
        if len(self._archive) > self._most:
            self._archive.keep(representatives(values_of(self._archive.scores()), self._reduced))

    def members(self) -> Population:
        return Population.arrived((self._archive.scores() * self._signs, self._archive.plans()))

    def draw(self) -> Population:
        """The best plan for each objective, and others at random."""
        members = self.members()
        if len(members) <= self._reduced:
            return members
        lots = self._rng.random(len(members))
        lots[values_of(self._archive.scores()).argmin(axis=0)] = -1
        return members[np.argsort(lots, kind="stable")[: self._reduced]]
