"""What solve() does differently for a routing problem and for a patrol."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from routingmo import patrol_scoring
from routingmo.algorithms import ALGORITHMS, DEFAULT_ALGORITHM, PATROL_ALGORITHMS
from routingmo.algorithms.base import Algorithm
from routingmo.arrays import Ints
from routingmo.assessing import Given, assessed, plans_in, report_changes, routes_in
from routingmo.errors import InputError
from routingmo.model.numbers import plain
from routingmo.model.objectives import PATROL_OBJECTIVES, ROUTING_OBJECTIVES, default_objectives, objective_names
from routingmo.model.patrol import Patrol
from routingmo.model.plan import Assessment, Plan
from routingmo.model.problem import Problem
from routingmo.notices import notify
from routingmo.scoring import Scorer
from routingmo.search.compiled import CompiledProblem
from routingmo.search.compiled_patrol import CompiledPatrol
from routingmo.search.island import Compiled, Island, Job
from routingmo.search.mending import mended, require_assignment
from routingmo.search.patrol_island import PatrolIsland
from routingmo.search.route_island import RouteIsland
from routingmo.starts.crews import Crews

Names = str | Iterable[str] | None


class Routing:
    def __init__(self, problem: Problem) -> None:
        self._problem, self.source = problem, problem.source
        self._crews, self._keeps_vehicles = Crews(), False

    def objectives(self, given: Names) -> tuple[str, ...]:
        return objective_names(
            default_objectives(self._problem.calendar.days) if given is None else given, ROUTING_OBJECTIVES
        )

    def algorithm(self, name: str) -> Algorithm[Any, Any]:
        method = _named(name, ALGORITHMS, "a routing problem")
        if len(self._problem.calendar.working) > 1 and not method.plans_days:
            able = ", ".join(other for other in ALGORITHMS if ALGORITHMS[other].plans_days)
            raise InputError(f"{name} plans a single day; for several, choose from {able}")
        if not method.is_general and (len(self._problem.depots) > 1 or self._problem.unload_sites):
            raise InputError(f"{name} plans for one depot and no unloading sites; use {DEFAULT_ALGORITHM}")
        return method

    def limits(self) -> dict[str, Any]:
        """With the input file, enough to rebuild the problem."""
        problem = self._problem
        amounts = {name: getattr(problem, name) for name in ("capacity", "shift", "unload_time")}
        return {
            **{name: getattr(problem, name) for name in ("depot", "vehicles", "open_routes")},
            **{name: plain(amount) if amount < math.inf else None for name, amount in amounts.items()},
            "depots": list(map(dataclasses.asdict, problem.depots)),
            "unload_sites": list(problem.unload_sites),
            **({"map": dict(problem.atlas.options)} if problem.atlas and problem.atlas.options else {}),
        }

    def compile(self, threads: int, objectives: tuple[str, ...]) -> Compiled:
        self._compiled = CompiledProblem(self._problem, threads, compactness="compactness" in objectives)
        self._scorer = Scorer(self._problem, self._compiled.roads, self._compiled.spacing)
        return self._compiled

    def start(self, given: Given, keep_vehicles: bool) -> tuple[Ints, Assessment | None]:
        """The plans to begin from and, if there is just one, how it stands as given."""
        plans = routes_in(self._scorer, given, only_one=keep_vehicles)
        rows = np.array([mended(self._compiled, routes) for routes, _ in plans])
        as_given = assessed(self._scorer, *plans[0], compactness=self._compiled.spacing is not None)
        report_changes(as_given)
        if keep_vehicles:
            require_assignment(self._compiled, self._scorer, rows[0])
        self._crews, self._keeps_vehicles = Crews([routes for routes, _ in plans]), keep_vehicles
        return rows, as_given if len(plans) == 1 and as_given.plan.values["cost"] < math.inf else None

    def island(self, job: Job, index: int) -> Island:
        return RouteIsland(job, index, self._compiled)

    def feasible_plans(self, rows: Ints) -> list[Plan]:
        """Judged in the user's own numbers."""
        routes = [sorted(self._crews.named(self._compiled.routes_of(row)), key=lambda route: route.day) for row in rows]
        plans = self._scorer.score(routes, compactness=self._compiled.spacing is not None)
        return [plan for plan in plans if not any(self._scorer.faults(plan))]

    def nothing_found(self) -> str:
        if self._keeps_vehicles:
            return "no order was found in which every vehicle keeps its limits with its own tasks"
        if self._problem.fleet is None:
            return "no feasible plan was found; allow more time"
        return (
            f"no plan was found that a fleet of {self._problem.fleet} can drive; allow more time, or more vehicles"
            " (with a free fleet, the objectives vehicles,cost show how many will do)"
        )


class Patrolling:
    def __init__(self, patrol: Patrol) -> None:
        self._patrol, self.source = patrol, patrol.source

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

    def compile(self, threads: int, objectives: tuple[str, ...]) -> Compiled:
        self._compiled = CompiledPatrol(self._patrol)
        return self._compiled

    def start(self, given: Given, keep_vehicles: bool) -> tuple[Ints, None]:
        if keep_vehicles:
            raise InputError("a patrol has no tasks that could keep their vehicles")
        plans = ([route.nodes for route in plan.routes] for plan in plans_in(given))
        rows = [
            self._compiled.row_of(routes) for routes in plans if not any(patrol_scoring.faults(self._patrol, routes))
        ]
        if not (usable := [row for row in rows if row is not None]):
            raise InputError("no plan of the start suits this patrol")
        return np.array(usable), None

    def island(self, job: Job, index: int) -> Island:
        return PatrolIsland(job, index, self._compiled)

    def feasible_plans(self, rows: Ints) -> list[Plan]:
        plans = (r for r in map(self._compiled.routes_of, rows) if not any(patrol_scoring.faults(self._patrol, r)))
        return [patrol_scoring.score(self._patrol, routes) for routes in plans]

    def nothing_found(self) -> str:
        return f"no route was found that lasts the shift in at most {self._compiled.instance.room - 2} arcs"


Kind = Routing | Patrolling


def kind_of(problem: object) -> Kind:
    if isinstance(problem, Problem | Patrol):
        return Routing(problem) if isinstance(problem, Problem) else Patrolling(problem)
    raise InputError(f"solve() takes a Problem or a Patrol, such as read() returns, not a {type(problem).__name__}")


def _named(name: str, algorithms: dict[str, Algorithm[Any, Any]], what: str) -> Algorithm[Any, Any]:
    if name not in algorithms:
        raise InputError(f"there is no algorithm {name!r} for {what}; choose from {', '.join(algorithms)}")
    return algorithms[name]
