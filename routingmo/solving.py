"""The one path from a problem to its front."""

from __future__ import annotations

import dataclasses
import math
import operator
import os
import time
import zlib
from collections.abc import Iterable, Mapping

import numpy as np

import routingmo
from routingmo.algorithms import DEFAULT_ALGORITHM
from routingmo.algorithms.base import STOPPING_OPTIONS
from routingmo.errors import InfeasibleError, InputError
from routingmo.formats.common.files import require_writable
from routingmo.model.arrays import Ints
from routingmo.model.front import Front
from routingmo.model.limits import require_memory
from routingmo.model.numbers import amount, plain, whole
from routingmo.model.objectives import plan_values
from routingmo.model.plan import Plan
from routingmo.model.problem import Problem
from routingmo.parallel.budget import Budget
from routingmo.parallel.checkpoints import Checkpoints
from routingmo.parallel.communicator import Communicator
from routingmo.parallel.island import Compiled, Island, Job
from routingmo.parallel.mpi import communicator_of
from routingmo.parallel.supervisor import Callback, Supervisor
from routingmo.patrol.model import Patrol
from routingmo.run.adapter import ProblemAdapter, adapter_of
from routingmo.starts.assessing import Given

MOST_THREADS = 1024
BYTES_FOR_A_STOP = 2000  # on each thread, with a small archive


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `front` holds the plans found so far, which may be none."""

    def __init__(self, front: Front) -> None:
        super().__init__()
        self.front = front


def solve(
    problem: Problem | Patrol,
    objectives: str | Iterable[str] | None = None,
    *,
    algorithm: str = DEFAULT_ALGORITHM,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    preset: str | None = None,
    options: Mapping[str, object] | None = None,
    callback: Callback | None = None,
    allow_detours: bool = False,
    mpi: bool = False,
    start: Given | None = None,
    keep_vehicles: bool = False,
    checkpoint: str | os.PathLike[str] | None = None,
    checkpoint_seconds: float = 10,
) -> Front:
    """Search for the plans that trade the objectives against each other.

    The search ends after `seconds` of wall time, after `iterations` on each thread, or when `callback` returns
    True, whichever comes first. The same seed, threads and iterations give the same front.
    `start` is a front, a plan, a list of task numbers for each vehicle, or the path of a file with one of those.
    With `keep_vehicles` its routes are only reordered.
    The front so far is saved in `checkpoint` at intervals, and can be the start of another run.
    With `mpi`, every process of the job calls this with the same arguments, and gets the same front.
    Raises InputError, InfeasibleError if there is no feasible plan or none was found, and Interrupted on Ctrl-C.
    """
    started, adapter = time.monotonic(), adapter_of(problem)
    names, method, communicator = adapter.objectives(objectives), adapter.algorithm(algorithm), communicator_of(mpi)
    parameters = method.options(preset, options or {})
    if (start is None and keep_vehicles) or (start is not None and not method.is_general):
        raise InputError(
            "keeping vehicles needs a start" if start is None else f"only {DEFAULT_ALGORITHM} takes a start"
        )
    if iterations is None and (seconds is None or STOPPING_OPTIONS.intersection(options or ())):
        iterations = parameters.generations(problem)
    if iterations is None and seconds is None:
        seconds = parameters.seconds(problem)
    threads = communicator.threads(parameters.islands(len(names)), _cores()) if threads is None else threads
    run = _Run(algorithm, seed, threads, seconds, iterations, communicator.size, bool(allow_detours))
    settings = {**dataclasses.asdict(run), "options": dataclasses.asdict(parameters), **adapter.limits()}
    settings |= {"iterations_done": 0, "version": routingmo.__version__}
    front = Front(names, (), settings=settings, source=problem.source)
    if isinstance(problem, Problem) and not problem.tasks:
        return dataclasses.replace(front, plans=(Plan((), plan_values([]) | dict.fromkeys(names, 0)),))

    with communicator.together():
        checkpoint_seconds = amount(checkpoint_seconds, "the seconds between checkpoints")
        if checkpoint := checkpoint if communicator.rank == 0 else None:
            require_writable(checkpoint)
        compiled = adapter.compile(run.threads, names)
        require_memory(BYTES_FOR_A_STOP * compiled.n_stops * run.threads, f"a search on {run.threads} threads")
        starts, as_given = (None, None) if start is None else adapter.start(start, keep_vehicles)
        front = dataclasses.replace(front, start=as_given)
    _require_agreement(communicator, compiled, front)
    budget = Budget(math.inf if run.seconds is None else started + run.seconds, run.iterations)
    with communicator.together(), communicator.channel(run.threads, budget.halt) as channel:
        job = Job(
            compiled,
            names,
            budget,
            run.seed,
            run.threads * communicator.size,
            channel,
            run.allow_detours,
            starts,
            keep_vehicles,
        )
        islands = [adapter.island(job, communicator.rank * run.threads + thread) for thread in range(run.threads)]
        finish = _Finish(adapter, front, islands[0], checkpoint)
        checkpoints = Checkpoints(islands, finish.save, checkpoint_seconds) if checkpoint else None
        supervisor = Supervisor(job, islands, started, callback, checkpoints)
        interrupted = supervisor.run(lambda island: method.search(island, parameters))
    _, rows = communicator.pooled(supervisor.result(), job.merged)
    done = communicator.pooled(max(island.iterations for island in islands), max)
    return finish.outcome(rows, done, communicator.pooled(interrupted, operator.or_))


class _Finish:
    """From the search's plans to a front."""

    def __init__(
        self, adapter: ProblemAdapter, front: Front, island: Island, checkpoint: str | os.PathLike[str] | None
    ) -> None:
        self._adapter, self._front, self._checkpoint = adapter, front, checkpoint
        # Neither rounding nor a full archive may lose a plan that the user had.
        self._starts = [] if island.job.starts is None else [island.job.starts.copy()]
        for starts in self._starts:
            island.score(starts)

    def save(self, rows: Ints) -> None:
        if self._checkpoint and (front := self._filled(rows)).plans:
            front.save(self._checkpoint)

    def outcome(self, rows: Ints, iterations: int, interrupted: bool) -> Front:
        settings = {**self._front.settings, "iterations_done": iterations}
        self._front = dataclasses.replace(self._front, settings=settings)
        try:
            front = self._filled(rows)
        except KeyboardInterrupt:
            front, interrupted = self._filled(rows), True
        if interrupted:
            raise Interrupted(front)
        if not front.plans:
            raise InfeasibleError(self._adapter.nothing_found())
        return front

    def _filled(self, rows: Ints) -> Front:
        return front_of(self._adapter, np.vstack([rows, *self._starts]), self._front)


def _require_agreement(communicator: Communicator, compiled: Compiled, front: Front) -> None:
    """Processes read their own files, and plans of different problems must not mix."""
    if communicator.size > 1:
        facts = repr(
            [front.objectives, {**front.settings, "seconds": None}, *(zlib.crc32(t.data) for t in compiled.tables)]
        )
        if len(communicator.pooled({facts}, operator.or_)) > 1:
            raise InputError("the processes were not all given the same problem and settings")


@dataclasses.dataclass
class _Run:
    """The checked arguments that the front file records."""

    algorithm: str
    seed: int
    threads: int
    seconds: float | None
    iterations: int | None
    processes: int
    allow_detours: bool

    def __post_init__(self) -> None:
        self.seed, self.threads = whole(self.seed, "the seed", 0), whole(self.threads, "the number of threads", 1)
        if self.threads > MOST_THREADS:
            raise InputError(f"the number of threads must be at most {MOST_THREADS}, not {self.threads}")
        if self.seconds is not None:
            self.seconds = plain(amount(self.seconds, "the number of seconds"))
        if self.iterations is not None:
            self.iterations = whole(self.iterations, "the number of iterations", 0)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def front_of(adapter: ProblemAdapter, rows: Ints, front: Front) -> Front:
    """Only plans that are feasible and undominated in the user's own numbers leave the library."""
    feasible = adapter.feasible_plans(rows)
    return dataclasses.replace(front, plans=tuple(feasible)).by(front.objectives) if feasible else front
