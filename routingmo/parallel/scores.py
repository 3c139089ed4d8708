"""The columns of scores. A plan's score is its value in each objective, and then its cost, which breaks ties."""

from __future__ import annotations

from routingmo.model.arrays import Floats


def values_of(scores: Floats) -> Floats:
    """A column for each objective. All are minimised."""
    return scores[:, :-1]


def costs_of(scores: Floats) -> Floats:
    """The cost of each plan, whether or not that is an objective."""
    return scores[:, -1]
