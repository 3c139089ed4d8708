"""The classic constructive heuristics of arc routing. Each returns one plan, as a table of one row."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from routingmo._kernels import augment_merge as merging
from routingmo._kernels import path_scanning as scanning
from routingmo._kernels.objectives import evaluate
from routingmo._kernels.split import Splitter
from routingmo.arrays import Ints
from routingmo.search.island import Island


def path_scanning(island: Island) -> Ints:
    """The best plan of the five rules."""
    return _cheapest(island, np.array(list(_scans(island, one_tour=False))))


def augment_merge(island: Island) -> Ints:
    return merging.augment_merge(island.instance, island.halt)[np.newaxis]


def ulusoy(island: Island) -> Ints:
    """Route first, cluster second: the best Split of five giant tours, one for each rule of Path-Scanning."""
    tours = island.instance.tours_of(np.array(list(_scans(island, one_tour=True))))
    return _cheapest(island, Splitter(island.instance).split(tours))


def _scans(island: Island, one_tour: bool) -> Iterator[Ints]:
    for rule in scanning.Tie:
        yield scanning.path_scanning(island.instance, rule, one_tour)
        if island.halt.is_set():
            return


def _cheapest(island: Island, plans: Ints) -> Ints:
    scores, violations = evaluate(island.instance, plans, island.measures)
    return plans[np.lexsort((scores[:, -1], violations))[:1]]
