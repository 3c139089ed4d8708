"""The one path from a problem to its front."""

from __future__ import annotations

import dataclasses
import math
import operator
import os
import time
import zlib
from collections.abc import Iterable, Mapping
from typing import Any

import routingmo
from routingmo.algorithms import ALGORITHMS, DEFAULT_ALGORITHM, algorithm_named
from routingmo.arrays import Ints
from routingmo.errors import InfeasibleError, InputError
from routingmo.front import Front
from routingmo.model.numbers import amount, plain, whole
from routingmo.model.objectives import default_objectives, objective_names, plan_values
from routingmo.model.plan import Plan
from routingmo.model.problem import Problem
from routingmo.scoring import Scorer
from routingmo.search.budget import Budget
from routingmo.search.compiled import CompiledProblem
from routingmo.search.island import Job
from routingmo.search.supervisor import Callback, Supervisor
from routingmo.search.world import World, world_of

DEFAULT_SECONDS = 10.0
MOST_THREADS = 1024


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `front` holds the plans found so far, which may be none."""

    def __init__(self, front: Front) -> None:
        super().__init__()
        self.front = front


def solve(
    problem: Problem,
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
) -> Front:
    """Search for the plans that trade the objectives against each other.

    The search ends after `seconds` of wall time, after `iterations` on each thread, or when `callback` returns
    True, whichever comes first. The same seed, threads and iterations give the same front.
    With `mpi`, every process of the job calls this with the same arguments, and gets the same front.
    Raises InputError, InfeasibleError if there is no feasible plan or none was found, and Interrupted on Ctrl-C.
    """
    started = time.monotonic()
    if not isinstance(problem, Problem):
        raise InputError(f"solve() takes a Problem, such as read() returns, not a {type(problem).__name__}")
    names = objective_names(default_objectives(problem.calendar.days) if objectives is None else objectives)
    method, world = algorithm_named(algorithm), world_of(mpi)
    if len(problem.calendar.working) > 1 and not method.plans_days:
        able = ", ".join(name for name, other in ALGORITHMS.items() if other.plans_days)
        raise InputError(f"{algorithm} plans a single day; for several, choose from {able}")
    parameters = method.options(preset, options or {})
    if seconds is None and iterations is None:
        iterations = parameters.generations(problem)
        seconds = DEFAULT_SECONDS if iterations is None else None
    threads = world.threads(parameters.islands(len(names)), _cores()) if threads is None else threads
    run = _Run(algorithm, seed, threads, seconds, iterations, world.size, bool(allow_detours))
    settings = {**dataclasses.asdict(run), "options": dataclasses.asdict(parameters), **_context(problem)}
    front = Front(names, (), settings=settings, source=problem.source)
    if not problem.tasks:
        return dataclasses.replace(front, plans=(Plan((), plan_values([])),))

    with world.together():
        compiled = CompiledProblem(problem, run.threads)
    _require_agreement(world, compiled, front)
    budget = Budget(math.inf if run.seconds is None else started + run.seconds, run.iterations)
    with world.together(), world.post(run.threads, budget.halt) as post:
        job = Job(compiled, names, budget, run.seed, run.threads * world.size, post, run.allow_detours)
        supervisor = Supervisor(job, range(world.rank * run.threads, (world.rank + 1) * run.threads), started, callback)
        interrupted = supervisor.run(lambda island: method.search(island, parameters))
    _, rows = world.pooled(supervisor.result(), job.merged)
    return _outcome(front, compiled, rows, world.pooled(interrupted, operator.or_))


def _require_agreement(world: World, compiled: CompiledProblem, front: Front) -> None:
    """Processes read their own files, and plans of different problems must not mix."""
    if world.size > 1:
        tables = (
            compiled.instance.tasks,
            compiled.instance.modes,
            compiled.instance.distances,
            compiled.instance.choices,
        )
        facts = repr([front.objectives, {**front.settings, "seconds": None}, *(zlib.crc32(t.data) for t in tables)])
        if len(world.pooled({facts}, operator.or_)) > 1:
            raise InputError("the processes were not all given the same problem and settings")


def _outcome(front: Front, compiled: CompiledProblem, rows: Ints, interrupted: bool) -> Front:
    try:
        front = _filled(front, compiled, rows)
    except KeyboardInterrupt:
        front, interrupted = _filled(front, compiled, rows), True
    if interrupted:
        raise Interrupted(front)
    if not front.plans:
        raise InfeasibleError(_nothing_found(compiled.problem))
    return front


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


def _context(problem: Problem) -> dict[str, Any]:
    """With the input file, enough to rebuild the problem."""
    limits = {name: getattr(problem, name) for name in ("capacity", "shift")}
    finite = {name: plain(limit) if limit < math.inf else None for name, limit in limits.items()}
    return {"depot": problem.depot, "vehicles": problem.vehicles, **finite, "version": routingmo.__version__}


def _filled(front: Front, compiled: CompiledProblem, rows: Ints) -> Front:
    """Only plans that are feasible and undominated in the user's own numbers leave the library."""
    scorer = Scorer(compiled.problem, compiled.roads)
    scored = scorer.score(list(map(compiled.stops_of, rows)), list(map(compiled.days_of, rows)))
    in_order = (Plan(tuple(sorted(plan.routes, key=lambda route: route.day)), plan.values) for plan in scored)
    feasible = [plan for plan in in_order if not any(scorer.faults(plan))]
    return dataclasses.replace(front, plans=tuple(feasible)).by(front.objectives) if feasible else front


def _nothing_found(problem: Problem) -> str:
    if problem.vehicles is None:
        return "no feasible plan was found; allow more time"
    return (
        f"no plan was found that a fleet of {problem.vehicles} can drive; allow more time, or more vehicles"
        " (with a free fleet, the objectives vehicles,cost show how many will do)"
    )
