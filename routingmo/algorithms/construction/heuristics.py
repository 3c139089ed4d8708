"""The classic constructive heuristics of arc routing. Each returns one plan, as a table of one row."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from routingmo._kernels.construction import augment_merge as merging
from routingmo._kernels.construction import path_scanning as scanning
from routingmo._kernels.construction.split import Splitter
from routingmo._kernels.route.objectives import evaluate
from routingmo.algorithms.route_island import RouteIsland
from routingmo.model.arrays import Ints
from routingmo.parallel.scores import costs_of


def path_scanning(island: RouteIsland) -> Ints:
    """The best plan of the five rules."""
    return _cheapest(island, np.array(list(_scans(island, one_tour=False))))


def augment_merge(island: RouteIsland) -> Ints:
    return merging.augment_merge(island.instance, island.halt)[np.newaxis]


def ulusoy(island: RouteIsland) -> Ints:
    """Route first, cluster second: the best Split of five giant tours, one for each rule of Path-Scanning."""
    tours = island.instance.tours_of(np.array(list(_scans(island, one_tour=True))))
    return _cheapest(island, Splitter(island.instance).split(tours))


def _scans(island: RouteIsland, one_tour: bool) -> Iterator[Ints]:
    for rule in scanning.Tie:
        yield scanning.path_scanning(island.instance, rule, one_tour)
        if island.halt.is_set():
            return


def _cheapest(island: RouteIsland, plans: Ints) -> Ints:
    scores, violations = evaluate(island.instance, plans, island.measures)
    return plans[np.lexsort((costs_of(scores), violations))[:1]]
