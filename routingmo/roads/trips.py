"""The routes that serve one task alone."""

from __future__ import annotations

from typing import NamedTuple

from routingmo.arrays import ints
from routingmo.model.problem import Problem
from routingmo.roads.base import Mode, Roads


class Trip(NamedTuple):
    """The driving of such a route."""

    mode: Mode
    out: float
    back: float


def single_trips(problem: Problem, roads: Roads) -> list[list[Trip]]:
    """By task, one for each of its modes."""
    modes = [mode for choices in roads.modes for mode in choices]
    outs = roads.table(ints([roads.depot.exit]), ints(mode.entry for mode in modes))[0]
    backs = roads.to_place(ints(mode.exit for mode in modes), roads.depot.entry)
    trips: list[list[Trip]] = [[] for _ in problem.tasks]
    for mode, out, back in zip(modes, outs.tolist(), backs.tolist(), strict=True):
        trips[mode.stop.task - 1].append(Trip(mode, out, back))
    return trips
