"""The plans that a search for patrols begins with."""

from __future__ import annotations

from routingmo._kernels.patrol.breeding import Breeder
from routingmo.model.arrays import Ints


def first_plans(breeder: Breeder, count: int, candidates: int, n_nodes: int) -> Ints:
    """Up to `count` greedy plans, each arc of which is drawn from this many candidates, or more if that gives none.

    Where nodes share a place, a short list may hold only the arcs between them, on which no time passes.
    """
    while not len(plans := breeder.construct(count, candidates)) and candidates < n_nodes:
        candidates *= 2
    return plans
