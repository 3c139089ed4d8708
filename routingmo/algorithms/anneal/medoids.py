"""Tasks grouped round centres, whatever their demands. Compact plans start from these."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from routingmo._kernels.core.instance import Instance
from routingmo.model.arrays import Ints, Longs

ROUNDS = 8  # of k-medoids
MOST_TRIES = 8  # from different first centres
TRIES_TIMES_TASKS = 8000  # so that only small problems get several tries
CANDIDATES = 100  # tasks among which a large cluster seeks its centre


class Clusters(NamedTuple):
    scatter: int
    of_tasks: Longs


def clusters_of(instance: Instance, count: int, rng: np.random.Generator) -> Clusters:
    """The best of a few runs of k-medoids."""
    assert instance.apart is not None
    size = len(instance.apart)
    tries = (
        _clustered(instance.apart, min(count, size), rng)
        for _ in range(min(1 + TRIES_TIMES_TASKS // (size + count**2), MOST_TRIES))
    )
    return min(tries, key=lambda clusters: clusters.scatter)


def _clustered(apart: Ints, count: int, rng: np.random.Generator) -> Clusters:
    centres: list[int] = []
    nearest = np.full(len(apart), np.inf)
    while len(centres) < count and nearest.any():  # each is drawn by its distance from those before
        centres.append(int(rng.choice(len(apart), p=nearest / nearest.sum() if centres else None)))
        nearest = np.minimum(nearest, apart[centres[-1]])
    for _ in range(ROUNDS):
        clusters = apart[centres].argmin(axis=0)
        for cluster, centre in enumerate(centres):
            members = np.flatnonzero(clusters == cluster)
            candidates = np.append(centre, rng.permutation(members)[:CANDIDATES])
            centres[cluster] = int(candidates[apart[np.ix_(candidates, members)].sum(axis=1).argmin()])
    return Clusters(int(apart[centres].min(axis=0).sum()), apart[centres].argmin(axis=0))
