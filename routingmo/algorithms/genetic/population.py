"""Populations as arrays, and the steps that the genetic algorithms share."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from routingmo._kernels.core.instance import Instance
from routingmo._kernels.pareto.sorting import crowding_distances, pareto_ranks
from routingmo.algorithms.route_island import RouteIsland
from routingmo.model.arrays import Floats, Ints, Longs
from routingmo.model.limits import require_memory
from routingmo.parallel.migration import Migrants
from routingmo.parallel.scores import values_of

BYTES_FOR_A_TASK = 64  # of a member, with its child and their copies


@dataclass(frozen=True)
class Population:
    plans: Ints
    scores: Floats  # each plan's values, and then its cost
    violations: Floats  # 0 for a feasible plan

    @classmethod
    def evaluated(cls, island: RouteIsland, plans: Ints) -> Population:
        return cls(plans, *island.evaluate(plans))

    @classmethod
    def arrived(cls, migrants: Migrants) -> Population:
        scores, plans = migrants
        return cls(plans, scores, np.zeros(len(plans)))

    def __len__(self) -> int:
        return len(self.plans)

    def __getitem__(self, rows: Longs | slice) -> Population:
        return Population(self.plans[rows], self.scores[rows], self.violations[rows])

    def __add__(self, other: Population) -> Population:
        return Population(
            np.concatenate([self.plans, other.plans]),
            np.concatenate([self.scores, other.scores]),
            np.concatenate([self.violations, other.violations]),
        )

    @property
    def values(self) -> Floats:
        return values_of(self.scores)

    def ranks(self) -> Ints:
        """Pareto ranks. Infeasible plans come after all feasible ones, the least violation first (Deb's rule)."""
        feasible = self.violations == 0
        ranks = np.empty(len(self), dtype=np.int32)
        ranks[feasible] = pareto_ranks(self.values[feasible])
        if not feasible.all():
            ranks[~feasible] = len(self) + np.unique(self.violations[~feasible], return_inverse=True)[1]
        return ranks

    def front(self) -> set[tuple[float, ...]]:
        """The values and violations of the members of the best rank."""
        ranks = self.ranks()
        return set(map(tuple, np.column_stack([self.values, self.violations])[ranks == ranks.min()].tolist()))

    def first_equals(self) -> Longs:
        """For each member, the first with the same values."""
        first: dict[tuple[float, ...], int] = {}
        return np.array([first.setdefault(tuple(row), index) for index, row in enumerate(self.values.tolist())])

    def best_first(self, count: int | None = None) -> Population:
        """All or the best few, in NSGA-II's order: by rank, and within a front the most isolated first."""
        ranks = self.ranks()
        return self[np.lexsort((-crowding_distances(self.values, ranks), ranks))[:count]]


def tournaments(rng: np.random.Generator, size: int, count: int) -> Longs:
    """Winners of binary tournaments in a population that is sorted best first."""
    winners: Longs = rng.integers(size, size=(2, count)).min(axis=0)
    return winners


def random_tours(instance: Instance, rng: np.random.Generator, count: int, n_islands: int = 1) -> Ints:
    """Tasks in a random order, with random days and modes. So many islands must each have room for as many."""
    require_memory(BYTES_FOR_A_TASK * count * instance.n_visits * n_islands, f"a population of {count:,}")
    firsts = instance.first_choices
    visits = instance.choices[rng.integers(firsts[:-1], firsts[1:], size=(count, len(firsts) - 1))]  # [tour][task][day]
    served, modes = instance.visits[visits[visits >= 0]], np.full(visits.shape, -1, dtype=np.int32)
    modes[visits >= 0] = served["first_mode"] + rng.integers(served["n_modes"])
    order = rng.permuted(np.indices(visits.shape[:2])[1], axis=1)
    by_day = np.take_along_axis(modes, order[..., np.newaxis], axis=1).swapaxes(1, 2)
    tours: Ints = by_day[by_day >= 0].reshape(count, instance.n_served)
    return tours


def random_cuts(island: RouteIsland, count: int) -> Longs:
    """Two positions in a tour for each child, the lower first."""
    return np.sort(island.rng.integers(island.instance.n_visits, size=(count, 2)), axis=1)
