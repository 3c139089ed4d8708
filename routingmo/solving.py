"""The one path from a problem to its front."""

from __future__ import annotations

import math
import operator
import os
import time
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import asdict, fields, replace

import numpy as np

import routingmo
from routingmo.algorithms import DEFAULT_ALGORITHM
from routingmo.errors import InfeasibleError, InputError, concerning
from routingmo.formats.common.files import require_writable
from routingmo.model.arrays import Ints
from routingmo.model.bounds import Bounds
from routingmo.model.front import Front
from routingmo.model.limits import require_memory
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
from routingmo.run.proof import Proof
from routingmo.run.settings import SearchSettings
from routingmo.starts.assessing import Given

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
    districts: bool | None = None,
    bound_seconds: float | None = None,
) -> Front:
    """Search for the plans that trade the objectives against each other.

    `problem`: what read() or a builder returns.
    `objectives`: their names, in a list or with commas between. By default cost and makespan; for several days
        vehicles and cost; for a patrol profit and dispersion.
    `algorithm`: the name of the search; docs/algorithms.md lists them.
    `seconds`: the most wall time. With neither this nor `iterations`, the algorithm's own stopping rule applies.
    `iterations`: the most iterations or generations on each thread.
    `seed`: of the random numbers. The same seed, threads and iterations give the same front.
    `threads`: how many searches run side by side and share plans. The default search takes one for each core.
    `preset`: the name of one of the algorithm's published settings.
    `options`: values for the algorithm's parameters, by name.
    `callback`: is given a Progress about ten times a second, and ends the search by returning True.
    `allow_detours`: lets routes be longer than they need be, for the sake of balance.
    `mpi`: searches in all processes of an MPI job. Each calls this with the same arguments, and gets the same front.
    `start`: a front, a plan, a list of task numbers for each vehicle, the path of a file with one of those, or the
        name of a column of districts.
    `keep_vehicles`: only reorders the routes of the start.
    `checkpoint`: a path where the front so far is saved, which can be the start of another run.
    `checkpoint_seconds`: the time between two such saves.
    `districts`: whether each route keeps to a district. By default it does on a map, unless cost is the only objective.
    `bound_seconds`: the time for the front's `bounds`, on one more thread; 0 for none. By default a tenth of the run,
        where that is enough. A timed run for cost alone ends when they prove a plan optimal.

    Raises InputError, InfeasibleError if there is no feasible plan or none was found, and Interrupted on Ctrl-C.
    """
    arguments = locals()
    return _solve(problem, SearchSettings(**{each.name: arguments[each.name] for each in fields(SearchSettings)}))


def _solve(problem: Problem | Patrol, settings: SearchSettings) -> Front:
    started, adapter = time.monotonic(), adapter_of(problem)
    with concerning("objectives"):
        names = adapter.objectives(settings.objectives)
    with concerning("algorithm"):
        method = adapter.algorithm(settings.algorithm, names)
    communicator = communicator_of(settings.mpi)
    with concerning("option" if settings.options else "preset"):
        parameters = method.options(settings.preset, settings.options or {})
    if settings.start is None and settings.keep_vehicles:
        raise InputError("keeping vehicles needs a start")
    if settings.start is not None and not method.is_general:
        raise InputError(f"only {DEFAULT_ALGORITHM} takes a start")
    districts = settings.draws_districts(problem, names, method.is_general)
    settings = settings.checked(problem, parameters)
    threads = settings.thread_count(default=communicator.threads(parameters.islands(len(names)), _cores()))
    record = {**settings.record(threads, communicator.size), "options": asdict(parameters), **adapter.limits()}
    record |= {"iterations_done": 0, "version": routingmo.__version__}
    record |= {"timed": True} if isinstance(problem, Problem) and problem.is_timed else {}
    record |= {"districts": True} if districts else {}
    front = Front(names, (), settings=record, source=problem.source)
    if isinstance(problem, Problem) and not problem.tasks:
        return replace(front, plans=(Plan((), plan_values([]) | dict.fromkeys(names, 0)),))

    with communicator.together():
        if checkpoint := settings.checkpoint if communicator.rank == 0 else None:
            require_writable(checkpoint)
        compiled = adapter.compile(threads, names, districts)
        require_memory(BYTES_FOR_A_STOP * compiled.n_stops * threads, f"a search on {threads} threads")
        keeps = settings.keep_vehicles
        starts, as_given = (None, None) if settings.start is None else adapter.start(settings.start, keeps)
        front = replace(front, start=as_given)
    _require_agreement(communicator, compiled, front)
    budget = Budget(math.inf if settings.seconds is None else started + settings.seconds, settings.iterations)
    with communicator.together(), communicator.channel(threads, budget.halt) as channel:
        n_islands = threads * communicator.size
        job = Job(compiled, names, budget, settings.seed, n_islands, channel, settings.allow_detours, starts, keeps)
        islands = [adapter.island(job, communicator.rank * threads + thread) for thread in range(threads)]
        finish = _Finish(adapter, front, islands[0], checkpoint)
        checkpoints = Checkpoints(islands, finish.save, settings.checkpoint_seconds) if checkpoint else None
        proof = Proof(problem if communicator.rank == 0 else None, names, settings, budget)
        supervisor = Supervisor(job, islands, started, proof.watch, checkpoints)
        with proof.beside():
            interrupted = supervisor.run(lambda island: method.search(island, parameters)) or proof.finish()
    finish.bounds = communicator.pooled(proof.result(), lambda one, other: one or other)
    finish.refutation = communicator.pooled(proof.refutation, max)
    _, rows = communicator.pooled(supervisor.result(), job.merged)
    effort = {
        "iterations_done": communicator.pooled(max(island.iterations for island in islands), max),
        "still_improving": communicator.pooled(any(island.is_improving for island in islands), operator.or_),
    }
    return finish.outcome(rows, effort, communicator.pooled(interrupted, operator.or_))


class _Finish:
    """From the search's plans to a front."""

    def __init__(
        self, adapter: ProblemAdapter, front: Front, island: Island, checkpoint: str | os.PathLike[str] | None
    ) -> None:
        self._adapter, self._front, self._checkpoint = adapter, front, checkpoint
        self.bounds: Bounds | None = None
        self.refutation = ""
        # Neither rounding nor a full archive may lose a plan that the user had.
        self._starts = [] if island.job.starts is None else [island.job.starts.copy()]
        for starts in self._starts:
            island.score(starts)

    def save(self, rows: Ints) -> None:
        if self._checkpoint and (front := self._filled(rows)).plans:
            front.save(self._checkpoint)

    def outcome(self, rows: Ints, effort: Mapping[str, int], interrupted: bool) -> Front:
        self._front = replace(self._front, settings={**self._front.settings, **effort}, bounds=self.bounds)
        try:
            front = self._filled(rows)
        except KeyboardInterrupt:
            front, interrupted = self._filled(rows), True
        if interrupted:
            raise Interrupted(front)
        if not front.plans:
            raise InfeasibleError(self.refutation or self._adapter.nothing_found())
        return front

    def _filled(self, rows: Ints) -> Front:
        return front_of(self._adapter, np.vstack([rows, *self._starts]), self._front)


def _require_agreement(communicator: Communicator, compiled: Compiled, front: Front) -> None:
    """Check that all processes, which read their own files, have the same problem and settings."""
    if communicator.size > 1:
        facts = repr(
            [front.objectives, {**front.settings, "seconds": None}, *(zlib.crc32(t.data) for t in compiled.tables)]
        )
        if len(communicator.pooled({facts}, operator.or_)) > 1:
            raise InputError("the processes were not all given the same problem and settings")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def front_of(adapter: ProblemAdapter, rows: Ints, front: Front) -> Front:
    """Fill a front with the plans that are feasible and undominated in the user's own numbers."""
    feasible = adapter.feasible_plans(rows)
    return replace(front, plans=tuple(feasible)).by(front.objectives) if feasible else front
