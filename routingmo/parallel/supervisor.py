"""Runs islands in threads. The caller's thread stays free for the clock, the callback and Ctrl-C."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from routingmo._kernels.pareto.archive import Archive
from routingmo.model.arrays import Floats
from routingmo.parallel.checkpoints import Checkpoints
from routingmo.parallel.island import Island, Job
from routingmo.parallel.migration import Migrants
from routingmo.parallel.scores import values_of

LOOK_EVERY = 0.1
SECONDS_PER_TASK = 2e-5  # kept back to recompute and save the front
SECONDS_PER_STOP = 4e-6  # likewise, for each task of each plan


@dataclass(frozen=True)
class Progress:
    """What a callback is told.

    `seconds` have passed since solve() was called, and all islands together have made so many `iterations`. `fraction`
    is the part of the budget that is spent. `values` has a row for each plan so far, best first.
    """

    seconds: float
    iterations: int
    fraction: float
    values: Floats


Callback = Callable[[Progress], bool | None]


class Supervisor:
    def __init__(
        self,
        job: Job,
        islands: Sequence[Island],
        started: float,
        callback: Callback | None,
        checkpoints: Checkpoints | None,
    ) -> None:
        self.job, self.islands, self._checkpoints = job, islands, checkpoints
        self._started, self._callback, self._deadline = started, callback, job.budget.deadline

    def run(self, search: Callable[[Island], None]) -> bool:
        """Returns, or raises, only when every island has stopped. True means that Ctrl-C stopped them."""
        searches: list[Future[None]] = []
        with ThreadPoolExecutor(len(self.islands)) as pool:
            try:
                searches.extend(pool.submit(self._search, search, island) for island in self.islands)
                self._watch(searches)
            except BaseException as error:
                self.job.channel.halt_all()
                for island in self.islands[len(searches) :]:
                    island.leave()
                if isinstance(error, KeyboardInterrupt):
                    return True
                raise
        for finished in searches:
            finished.result()
        return False

    def result(self) -> Migrants:
        return self.job.merged(*((island.archive.scores(), island.archive.plans()) for island in self.islands))

    def _search(self, search: Callable[[Island], None], island: Island) -> None:
        try:
            search(island)
            island.advance(0)
        except BaseException:
            self.job.channel.halt_all()
            raise
        finally:
            island.leave()

    def _watch(self, searches: list[Future[None]]) -> None:
        budget, running = self.job.budget, True
        while running:
            left = budget.deadline - time.monotonic()
            running = bool(wait(searches, timeout=min(LOOK_EVERY, left) if left > 0 else LOOK_EVERY).not_done)
            budget.deadline = self._deadline - self._time_to_finish()
            if self._callback and self._callback(self._progress()):
                self.job.channel.halt_all()
            if time.monotonic() >= budget.deadline:
                budget.halt.set()
            elif running and self._checkpoints:
                self._checkpoints.attend()

    def _time_to_finish(self) -> float:
        plans = max(len(island.published) for island in self.islands)
        needed = self.job.compiled.n_stops * (SECONDS_PER_TASK + SECONDS_PER_STOP * plans)
        return min(needed, (self._deadline - self.job.budget.started) / 2)

    def _progress(self) -> Progress:
        front = Archive(len(self.job.objectives), 1)
        for scores in [island.published for island in self.islands]:
            front.offer(scores, np.zeros((len(scores), 1), dtype=np.int32))
        scores = front.scores()
        return Progress(
            seconds=time.monotonic() - self._started,
            iterations=sum(island.iterations for island in self.islands),
            fraction=min(island.progress for island in self.islands),
            values=self.job.compiled.user_values(values_of(scores[np.argsort(scores[:, 0])]), self.job.objectives),
        )
