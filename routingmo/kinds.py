"""What solve() does differently for a routing problem and for a patrol."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from routingmo import patrol_scoring
from routingmo.algorithms import ALGORITHMS, PATROL_ALGORITHMS
from routingmo.algorithms.base import Algorithm
from routingmo.arrays import Ints
from routingmo.errors import InputError
from routingmo.model.numbers import plain
from routingmo.model.objectives import OBJECTIVES, PATROL_OBJECTIVES, default_objectives, objective_names
from routingmo.model.patrol import Patrol
from routingmo.model.plan import Plan
from routingmo.model.problem import Problem
from routingmo.notices import notify
from routingmo.scoring import Scorer
from routingmo.search.compiled import CompiledProblem
from routingmo.search.compiled_patrol import CompiledPatrol, PatrolIsland
from routingmo.search.island import Compiled, Island, Job
from routingmo.search.route_island import RouteIsland

Names = str | Iterable[str] | None


class Routing:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def objectives(self, given: Names) -> tuple[str, ...]:
        return objective_names(default_objectives(self._problem.calendar.days) if given is None else given, OBJECTIVES)

    def algorithm(self, name: str) -> Algorithm[Any, Any]:
        method = _named(name, ALGORITHMS, "a routing problem")
        if len(self._problem.calendar.working) > 1 and not method.plans_days:
            able = ", ".join(other for other in ALGORITHMS if ALGORITHMS[other].plans_days)
            raise InputError(f"{name} plans a single day; for several, choose from {able}")
        return method

    def limits(self) -> dict[str, Any]:
        """With the input file, enough to rebuild the problem."""
        limits = {name: getattr(self._problem, name) for name in ("capacity", "shift")}
        finite = {name: plain(limit) if limit < math.inf else None for name, limit in limits.items()}
        atlas = self._problem.atlas
        reading = {"map": dict(atlas.options)} if atlas and atlas.options else {}
        return {"depot": self._problem.depot, "vehicles": self._problem.vehicles, **finite, **reading}

    def compile(self, threads: int) -> Compiled:
        self._compiled = CompiledProblem(self._problem, threads)
        return self._compiled

    def island(self, job: Job, index: int) -> Island:
        return RouteIsland(job, index, self._compiled)

    def feasible_plans(self, rows: Ints) -> list[Plan]:
        """Judged in the user's own numbers."""
        compiled, scorer = self._compiled, Scorer(self._problem, self._compiled.roads)
        scored = scorer.score(list(map(compiled.stops_of, rows)), list(map(compiled.days_of, rows)))
        in_order = (Plan(tuple(sorted(plan.routes, key=lambda route: route.day)), plan.values) for plan in scored)
        return [plan for plan in in_order if not any(scorer.faults(plan))]

    def nothing_found(self) -> str:
        if self._problem.vehicles is None:
            return "no feasible plan was found; allow more time"
        return (
            f"no plan was found that a fleet of {self._problem.vehicles} can drive; allow more time, or more vehicles"
            " (with a free fleet, the objectives vehicles,cost show how many will do)"
        )


class Patrolling:
    def __init__(self, patrol: Patrol) -> None:
        self._patrol = patrol

    def objectives(self, given: Names) -> tuple[str, ...]:
        names = objective_names(PATROL_OBJECTIVES if given is None else given, PATROL_OBJECTIVES)
        if self._patrol.vehicles == 1 and "dispersion" in names:
            notify("one vehicle has no dispersion, so only profit is optimised")
            return ("profit",)
        return names

    def algorithm(self, name: str) -> Algorithm[Any, Any]:
        return _named(name, PATROL_ALGORITHMS, "a patrol")

    def limits(self) -> dict[str, Any]:
        return {"depot": self._patrol.depot, "vehicles": self._patrol.vehicles, "shift": plain(self._patrol.shift)}

    def compile(self, threads: int) -> Compiled:
        self._compiled = CompiledPatrol(self._patrol)
        return self._compiled

    def island(self, job: Job, index: int) -> Island:
        return PatrolIsland(job, index, self._compiled)

    def feasible_plans(self, rows: Ints) -> list[Plan]:
        plans = (r for r in map(self._compiled.routes_of, rows) if not any(patrol_scoring.faults(self._patrol, r)))
        return [patrol_scoring.score(self._patrol, routes) for routes in plans]

    def nothing_found(self) -> str:
        return f"no route was found that lasts the shift in at most {self._compiled.district.room - 2} arcs"


Kind = Routing | Patrolling


def kind_of(problem: object) -> Kind:
    if isinstance(problem, Problem | Patrol):
        return Routing(problem) if isinstance(problem, Problem) else Patrolling(problem)
    raise InputError(f"solve() takes a Problem or a Patrol, such as read() returns, not a {type(problem).__name__}")


def _named(name: str, algorithms: dict[str, Algorithm[Any, Any]], what: str) -> Algorithm[Any, Any]:
    if name not in algorithms:
        raise InputError(f"there is no algorithm {name!r} for {what}; choose from {', '.join(algorithms)}")
    return algorithms[name]
