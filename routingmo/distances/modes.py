"""The ways to serve tasks, in arrays."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from routingmo.model.arrays import Indices, Ints, Longs, Objects, firsts_of, ints, objects
from routingmo.model.plan import Stop
from routingmo.model.rows import TupleView


class Mode(NamedTuple):
    """One way to serve a task. Modes share a stop when they differ only in the link that leads to a node."""

    stop: Stop
    entry: int
    exit: int


def route_ends(start: Mode, end: Mode) -> Mode:
    """The mode of a vehicle type: it is left at one facility, and entered at another or the same."""
    return Mode(Stop(0, start.stop.start, end.stop.end), entry=end.entry, exit=start.exit)


@dataclass(frozen=True, eq=False, repr=False)
class Modes(TupleView[Mode]):
    """An array for each field of a Mode and of its Stop."""

    task: Ints
    start: Objects
    end: Objects
    entry: Ints
    exit: Ints

    @classmethod
    def of(cls, modes: Sequence[Mode]) -> Modes:
        stops = [mode.stop for mode in modes]
        ends = objects(stop.start for stop in stops), objects(stop.end for stop in stops)
        return cls(ints(stop.task for stop in stops), *ends, ints(m.entry for m in modes), ints(m.exit for m in modes))

    def take(self, indices: Indices | slice) -> Modes:
        return Modes(*(column[indices] for column in self._columns))

    def followed_by(self, others: Sequence[Mode]) -> Modes:
        columns: Iterable[Any] = map(np.append, self._columns, Modes.of(others)._columns)
        return Modes(*columns)

    @cached_property
    def stops(self) -> Objects:
        return objects(map(Stop, self.task.tolist(), self.start.tolist(), self.end.tolist()))

    @property
    def _columns(self) -> tuple[Any, ...]:
        return self.task, self.start, self.end, self.entry, self.exit

    def __len__(self) -> int:
        return len(self.task)

    def item(self, index: int) -> Mode:
        return Mode(self.stops[index], self.entry.item(index), self.exit.item(index))

    def _items(self, start: int, stop: int) -> Iterable[Mode]:
        return map(Mode, *(column[start:stop].tolist() for column in (self.stops, self.entry, self.exit)))


class ModesByTask(TupleView[Sequence[Mode]]):
    """For each task, from 0, its modes."""

    def __init__(self, modes: Modes, n_tasks: int) -> None:
        """`modes` are in the order of their tasks."""
        self.all = modes
        self.counts: Longs = np.bincount(modes.task - 1, minlength=n_tasks)
        self.firsts = firsts_of(self.counts)

    def __len__(self) -> int:
        return len(self.counts)

    def item(self, index: int) -> Sequence[Mode]:
        return list(map(self.all.item, range(self.firsts.item(index), self.firsts.item(index + 1))))
