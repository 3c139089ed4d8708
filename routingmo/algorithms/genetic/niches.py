"""How near plans are to each other in objective space, with each objective scaled to its range."""

from __future__ import annotations

import numpy as np

from routingmo.model.arrays import Floats


def manhattan_distances(values: Floats) -> Floats:
    distances = np.zeros((len(values), len(values)))
    for column in (values / np.maximum(np.ptp(values, axis=0), 1)).T:
        distances += np.abs(column - column[:, np.newaxis])
    return distances


def niche_counts(values: Floats, radius: float) -> Floats:
    """Goldberg and Richardson's, with a triangular sharing function. A plan counts itself."""
    counts: Floats = len(values) - np.minimum(manhattan_distances(values), radius).sum(axis=1) / radius
    return counts


def average_linkage(distances: Floats, count: int) -> list[list[int]]:
    """Merge the two clusters with the least mean distance between their members, until `count` are left."""
    clusters, between = [[index] for index in range(len(distances))], distances.copy()
    np.fill_diagonal(between, np.inf)
    for _ in range(len(distances) - count):
        one, other = divmod(int(between.argmin()), len(between))
        share = len(clusters[one]) / (len(clusters[one]) + len(clusters[other]))
        between[one] = between[:, one] = share * between[one] + (1 - share) * between[other]
        between[other] = between[:, other] = np.inf
        clusters[one], clusters[other] = clusters[one] + clusters[other], []
    return [cluster for cluster in clusters if cluster]


def representatives(values: Floats, count: int) -> list[int]:
    """The most central plan of each cluster, as in SPEA, unless it holds the best plan for an objective."""
    distances, bests = manhattan_distances(values), set(values.argmin(axis=0).tolist())
    return [
        index
        for cluster in average_linkage(distances, count)
        for index in sorted(bests.intersection(cluster))
        or [cluster[distances[np.ix_(cluster, cluster)].sum(axis=1).argmin()]]
    ]
