"""The bins of a route, one by one and in driving order."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from routingmo.export.passages import Passage
from routingmo.model.bins import Bin
from routingmo.model.problem import Problem


class Call(NamedTuple):
    """A vehicle's halt at a bin."""

    bin: Bin
    passage: Passage
    starts_at: float  # since the route began
    at: float | None  # on the problem's clock


def calls_in(problem: Problem, passage: Passage) -> Iterator[Call]:
    """What a passage takes beyond the service times of its bins is driving, which is spread evenly along it."""
    bins = problem.bins_of(passage.step.task) if passage.step.task else ()
    driving, standing = max(passage.takes - sum(each.service_time for each in bins), 0), 0.0
    for each in reversed(bins) if passage.is_backward else bins:
        delay = standing + driving * (1 - each.along if passage.is_backward else each.along)
        at = None if passage.at is None else passage.at + delay
        yield Call(each, passage, max(passage.ends_at - passage.takes, 0) + delay, at)
        standing += each.service_time
