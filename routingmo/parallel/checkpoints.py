"""Saving the front while the search goes on."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence

from routingmo.errors import InputError
from routingmo.model.arrays import Ints
from routingmo.model.notices import notify
from routingmo.parallel.island import Island

MOST_SHARE = 0.03  # of the time, which a large front would exceed


class Checkpoints:
    """An archive may be read only by its own thread, so each island is asked for a copy."""

    def __init__(self, islands: Sequence[Island], save: Callable[[Ints], None], every: float) -> None:
        self._islands, self._save, self._every = islands, save, every
        self._due, self._has_asked = time.monotonic() + every, False

    def attend(self) -> None:
        now, job = time.monotonic(), self._islands[0].job
        if now < self._due or job.budget.deadline - now < self._every / 2:
            return
        if not self._has_asked:
            self._has_asked = True
            for island in self._islands:
                island.is_asked_for_copy = True
        elif copies := [island.copy for island in self._islands if island.copy and not island.is_asked_for_copy]:
            try:
                self._save(job.merged(*copies)[1])
            except InputError as error:  # the search is worth more than one of its copies
                notify(str(error))
            self._due, self._has_asked = now + max(self._every, (time.monotonic() - now) / MOST_SHARE), False
