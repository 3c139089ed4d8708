"""The arguments of solve(), as one object."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from routingmo.algorithms import DEFAULT_ALGORITHM
from routingmo.algorithms.base import STOPPING_OPTIONS, Options
from routingmo.errors import InputError
from routingmo.model.numbers import amount, plain, whole
from routingmo.model.problem import Problem
from routingmo.parallel.supervisor import Callback
from routingmo.patrol.model import Patrol
from routingmo.starts.assessing import Given

MOST_THREADS = 1024


@dataclass(frozen=True, kw_only=True)
class SearchSettings:
    """solve() documents each field."""

    objectives: str | Iterable[str] | None
    algorithm: str
    seconds: float | None
    iterations: int | None
    seed: int
    threads: int | None
    preset: str | None
    options: Mapping[str, object] | None
    callback: Callback | None
    allow_detours: bool
    mpi: bool
    start: Given | None
    keep_vehicles: bool
    checkpoint: str | os.PathLike[str] | None
    checkpoint_seconds: float
    districts: bool | None
    bound_seconds: float | None

    def checked(self, problem: Problem | Patrol, parameters: Options) -> SearchSettings:
        """A copy with the numbers validated, and the algorithm's own stopping rule where the user gave none."""
        seconds, iterations = self.seconds, self.iterations
        if iterations is None and (seconds is None or STOPPING_OPTIONS.intersection(self.options or ())):
            iterations = parameters.generations(problem)
        if iterations is None and seconds is None:
            seconds = parameters.seconds(problem)
        return replace(
            self,
            seed=whole(self.seed, "the seed", 0),
            seconds=None if seconds is None else plain(amount(seconds, "the number of seconds")),
            iterations=None if iterations is None else whole(iterations, "the number of iterations", 0),
            allow_detours=bool(self.allow_detours),
            checkpoint_seconds=amount(self.checkpoint_seconds, "the seconds between checkpoints"),
            bound_seconds=None if self.bound_seconds is None else amount(self.bound_seconds, "the seconds for bounds"),
        )

    def draws_districts(self, problem: Problem | Patrol, objectives: tuple[str, ...], is_able: bool) -> bool:
        """Whether routes keep to districts. `is_able` says whether the algorithm can make them."""
        if isinstance(problem, Patrol) or not is_able:
            if self.districts:
                raise InputError(f"only {DEFAULT_ALGORITHM} draws districts, and only for a routing problem")
            return False
        if self.keep_vehicles or (problem.fleet == 1 and len(problem.calendar.working) == 1):
            return False
        return problem.atlas is not None and objectives != ("cost",) if self.districts is None else bool(self.districts)

    def thread_count(self, default: int) -> int:
        threads = whole(default if self.threads is None else self.threads, "the number of threads", 1)
        if threads > MOST_THREADS:
            raise InputError(f"the number of threads must be at most {MOST_THREADS}, not {threads}")
        return threads

    def record(self, threads: int, processes: int) -> dict[str, Any]:
        """What the front file keeps of them."""
        run = {"algorithm": self.algorithm, "seed": self.seed, "threads": threads}
        budget = {"seconds": self.seconds, "iterations": self.iterations}
        return {**run, **budget, "processes": processes, "allow_detours": self.allow_detours}
