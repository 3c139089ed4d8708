"""An island: one search, with its own random stream and archive, that trades plans with its neighbours."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from routingmo._kernels.pareto.archive import Archive
from routingmo._kernels.pareto.sorting import crowding_distances
from routingmo.model.arrays import Floats, Ints
from routingmo.parallel.budget import Budget
from routingmo.parallel.migration import Migrants, MigrationChannel
from routingmo.parallel.scores import costs_of, values_of

# Bounds the time that it takes to recompute a front, and the size of its file.
STOPS_IN_A_FRONT = 120_000  # of all its plans together
STOPS_IN_A_SMALL_FRONT = 500_000  # the same for a front of up to 50 plans

# A search is still improving if the cost fell by more than this part after this share of its cooling.
NOTABLE_GAIN = 0.001
LATE = 0.75


def thin(archive: Archive, size: int) -> None:
    """Drop the most crowded plans, a few at a time so that no cluster goes whole. The ends stay."""
    values, kept = values_of(archive.scores()), np.arange(len(archive))
    while len(kept) > size:
        room = crowding_distances(values[kept], np.zeros(len(kept), dtype=np.int32))
        kept = np.delete(kept, np.argsort(room, kind="stable")[: 1 + (len(kept) - size) // 16])
    archive.keep(kept.tolist())


class Compiled(Protocol):
    """What a run needs to know of any kind of problem."""

    plan_width: int
    n_stops: int  # in a plan

    @property
    def tables(self) -> Sequence[NDArray[Any]]:
        """Arrays that tell it from other problems."""

    def user_values(self, values: Floats, objectives: tuple[str, ...]) -> Floats:
        """The search's values in the user's units."""


@dataclass(frozen=True)
class Job:
    """What the islands of a run have in common."""

    compiled: Compiled
    objectives: tuple[str, ...]
    budget: Budget
    seed: int
    n_islands: int
    channel: MigrationChannel
    allow_detours: bool = False
    starts: Ints | None = None  # plans to begin from
    keep_vehicles: bool = False  # as the first of those has them

    @property
    def bans_detours(self) -> bool:
        """Whether routes must be free of detours. Only balance can gain from a detour."""
        return "balance" in self.objectives and not self.allow_detours

    @property
    def most_plans(self) -> int:
        few = min(max(STOPS_IN_A_SMALL_FRONT // self.compiled.n_stops, 10), 50)
        return min(max(STOPS_IN_A_FRONT // self.compiled.n_stops, few), 1000)

    def new_archive(self) -> Archive:
        return Archive(len(self.objectives), self.compiled.plan_width)

    def merged(self, *parts: Migrants) -> Migrants:
        archive = self.new_archive()
        for part in parts:
            archive.offer(*part)
        thin(archive, self.most_plans)
        return archive.scores(), archive.plans()


class Island(ABC):
    def __init__(self, job: Job, index: int) -> None:
        self.job, self.index, self.halt = job, index, job.budget.halt
        self.rng = np.random.default_rng([job.seed, index])
        self.archive = job.new_archive()
        self.iterations = 0
        self.published = self.archive.scores()  # for other threads, which must not read the archive
        self.is_asked_for_copy = False
        self.copy: Migrants | None = None  # of the archive, for the same
        self._late_cost = math.inf  # the least that the archive had when the last cooling for cost neared its end
        self._gone: set[int] = set()
        self._shared: set[bytes] = set()

    @property
    def progress(self) -> float:
        return self.job.budget.progress(self.iterations)

    @property
    def is_improving(self) -> bool:
        """Whether the cheapest plan still got notably cheaper late in the last cooling for cost."""
        return self._least_cost() < (1 - NOTABLE_GAIN) * self._late_cost < math.inf

    def note_cooling(self, done: float) -> None:
        """A search for cost calls this now and then, with the share of its cooling that is done."""
        if done <= LATE:
            self._late_cost = self._least_cost()

    def _least_cost(self) -> float:
        return float(costs_of(self.archive.scores()).min(initial=math.inf))

    def new_seed(self) -> int:
        """A seed for a kernel's own random stream."""
        return int(self.rng.integers(2**63))

    def advance(self, iterations: int = 1) -> None:
        self.iterations += iterations
        if len(self.archive) > 1.2 * self.job.most_plans:
            thin(self.archive, self.job.most_plans)
        self.published = self.shown_scores()
        if self.is_asked_for_copy:
            self.copy, self.is_asked_for_copy = (self.archive.scores(), self.archive.plans()), False

    def shown_scores(self) -> Floats:
        """Those of the archive, as progress should report them."""
        return self.archive.scores()

    @abstractmethod
    def score(self, plans: Ints) -> tuple[Floats, Floats]:
        """The scores and violations of plans, which may be changed in place."""

    def evaluate(self, plans: Ints) -> tuple[Floats, Floats]:
        """Score plans, and offer the archive the feasible ones."""
        scores, violations = self.score(plans)
        self.archive.offer(scores[violations == 0], plans[violations == 0])
        return scores, violations

    def ring(self) -> list[int]:
        """The neighbours 1, 2, 4, ... places away on a ring, so that news reaches all islands in a few trades."""
        count = self.job.n_islands
        steps = [sign << power for power in range((count // 2).bit_length()) for sign in (1, -1)]
        return sorted({(self.index + step) % count for step in steps})

    def trade(self, migrants: Migrants, neighbours: Iterable[int]) -> list[Migrants]:
        """Send to neighbours that do the same, and return what they sent.

        A run by iterations waits for them, which makes it repeatable. A timed run takes what has come.
        """
        channel, partners = self.job.channel, [other for other in neighbours if other != self.index]
        for other in partners:
            if other not in self._gone:
                channel.send(self.index, other, migrants)
        return [arrived for other in partners for arrived in self._collect(other)]

    def share_archive(self) -> list[Migrants]:
        """Trade what is new in the archives with the neighbours on the ring, and return what came."""
        if self.job.n_islands == 1:
            return []
        scores = self.archive.scores()
        news = [entry for entry, score in enumerate(scores) if score.tobytes() not in self._shared]
        self._shared = {score.tobytes() for score in scores}
        arrivals = self.trade((scores[news], self.archive.plans(news)), self.ring())
        for migrants in arrivals:
            self.archive.offer(*migrants)
        return arrivals

    def receive(self, sender: int) -> Any:
        """Wait for another island's next message. It is None once that island has ended."""
        message = None if sender in self._gone else self.job.channel.receive(sender, self.index)
        if message is None:
            self._gone.add(sender)
        return message

    def leave(self) -> None:
        """Tell the others not to wait for this island."""
        for other in range(self.job.n_islands):
            if other != self.index:
                self.job.channel.send(self.index, other, None)

    def _collect(self, other: int) -> list[Migrants]:
        channel, timed = self.job.channel, self.job.budget.is_timed
        arrivals: list[Migrants] = []
        while other not in self._gone and (channel.has_migrants(other, self.index) if timed else not arrivals):
            if (migrants := self.receive(other)) is not None:
                arrivals.append(migrants)
        return arrivals
