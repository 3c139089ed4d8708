"""A whole algorithm in a page: giant tours, reversed at random, cut by Split and chosen as in NSGA-II."""

import sys

import numpy as np

import routingmo
from routingmo.kernels import RouteKernels, crowding_distances, pareto_ranks

SIZE, GENERATIONS = 60, 400


def evolve(problem: routingmo.Problem, seed: int = 1) -> routingmo.Front:
    kernels, rng = RouteKernels(problem), np.random.default_rng(seed)
    tours = np.array([1 + rng.permutation(kernels.n_tasks) for _ in range(SIZE)])
    for _ in range(GENERATIONS):
        children = tours.copy()
        for child in children:
            start, stop = np.sort(rng.integers(kernels.n_tasks + 1, size=2))
            child[start:stop] = child[start:stop][::-1]
        tours = np.vstack([tours, children])
        cost, makespan, _, _, violation = kernels.evaluate(kernels.split(tours)).T
        values = np.column_stack([cost, makespan])
        ranks = pareto_ranks(values)
        tours = tours[np.lexsort((-crowding_distances(values, ranks), ranks, violation))[:SIZE]]
    return kernels.front(kernels.split(tours), "cost,makespan")


if __name__ == "__main__":
    print(evolve(routingmo.read(sys.argv[1] if sys.argv[1:] else routingmo.sample("town.dat"))).values)
