"""The steps of solve() for a routing problem, and the choice between those and a patrol's."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from routingmo.algorithms import ALGORITHMS, DEFAULT_ALGORITHM
from routingmo.algorithms.base import Algorithm, algorithm_named
from routingmo.algorithms.route_island import DistrictIsland, RouteIsland
from routingmo.compile.advice import for_the_fleet
from routingmo.compile.compiled import CompiledProblem
from routingmo.compile.rich import rich_features
from routingmo.errors import InputError
from routingmo.evaluation.scoring import Scorer
from routingmo.model.arrays import Ints
from routingmo.model.numbers import plain
from routingmo.model.objectives import ROUTING_OBJECTIVES, default_objectives, objective_names
from routingmo.model.plan import Assessment, Plan
from routingmo.model.problem import Problem
from routingmo.model.records import fleet_and_clock
from routingmo.model.stages import collector_paused
from routingmo.parallel.island import Compiled, Island, Job
from routingmo.patrol.adapter import PatrolAdapter
from routingmo.patrol.model import Patrol
from routingmo.starts.assessing import Given, assessed, report_changes, routes_in
from routingmo.starts.crews import Crews
from routingmo.starts.mending import mended, require_assignment


class RoutingAdapter:
    def __init__(self, problem: Problem) -> None:
        self._problem, self.source = problem, problem.source
        self._crews, self._keeps_vehicles = Crews(), False

    def objectives(self, given: str | Iterable[str] | None) -> tuple[str, ...]:
        return objective_names(
            default_objectives(self._problem.calendar.days) if given is None else given, ROUTING_OBJECTIVES
        )

    def algorithm(self, name: str, objectives: tuple[str, ...]) -> Algorithm[Any, Any]:
        method = algorithm_named(name, ALGORITHMS, "a routing problem")
        if len(self._problem.calendar.working) > 1 and not method.plans_days:
            able = ", ".join(other for other in ALGORITHMS if ALGORITHMS[other].plans_days)
            raise InputError(f"{name} plans a single day; for several, choose from {able}")
        if not method.is_general and len(self._problem.vehicle_types) > 1:
            raise InputError(f"{name} cannot plan with several vehicle types; use {DEFAULT_ALGORITHM}")
        if not method.is_general and (len(self._problem.types) > 1 or self._problem.unload_sites):
            raise InputError(f"{name} plans for one depot and no unloading sites; use {DEFAULT_ALGORITHM}")
        for feature in () if method.is_general else rich_features(self._problem, objectives):
            raise InputError(f"{name} cannot plan with {feature}; use {DEFAULT_ALGORITHM}")
        return method

    def limits(self) -> dict[str, Any]:
        """The settings that suffice, with the input file, to rebuild the problem."""
        problem = self._problem
        amounts = {name: getattr(problem, name) for name in ("capacity", "shift", "unload_time")}
        return {
            **{name: getattr(problem, name) for name in ("depot", "vehicles", "open_routes")},
            **{name: plain(amount) if amount < math.inf else None for name, amount in amounts.items()},
            "depots": list(map(dataclasses.asdict, problem.depots)),
            "unload_sites": list(problem.unload_sites),
            **fleet_and_clock(problem),
            **({"map": dict(problem.atlas.options)} if problem.atlas and problem.atlas.options else {}),
        }

    @collector_paused()
    def compile(self, threads: int, objectives: tuple[str, ...], districts: bool = False) -> Compiled:
        self._compiled = CompiledProblem(self._problem, threads, objectives=objectives, districts=districts)
        self._scorer = Scorer(self._problem, self._compiled.roads, self._compiled.spacing)
        self._objectives = objectives
        return self._compiled

    def start(self, given: Given, keep_vehicles: bool) -> tuple[Ints, Assessment | None]:
        """The plans to begin from and, if there is just one, how it stands as given."""
        plans = routes_in(self._scorer, given, only_one=keep_vehicles)
        rows = np.array([mended(self._compiled, routes, keep_vehicles) for routes, _ in plans])
        as_given = assessed(self._scorer, *plans[0], objectives=self._objectives)
        report_changes(as_given)
        if keep_vehicles:
            require_assignment(self._compiled, self._scorer, rows[0])
        self._crews, self._keeps_vehicles = Crews([routes for routes, _ in plans]), keep_vehicles
        return rows, as_given if len(plans) == 1 and as_given.plan.values["cost"] < math.inf else None

    def island(self, job: Job, index: int) -> Island:
        return (RouteIsland if self._compiled.instance.contacts is None else DistrictIsland)(job, index, self._compiled)

    @collector_paused()
    def feasible_plans(self, rows: Ints) -> list[Plan]:
        """The plans of these rows that are feasible in the user's own numbers."""
        routes = [sorted(self._crews.named(self._compiled.routes_of(row)), key=lambda route: route.day) for row in rows]
        plans = self._scorer.score(routes, objectives=self._objectives)
        return [plan for plan in plans if not any(self._scorer.faults(plan))]

    def nothing_found(self) -> str:
        if self._keeps_vehicles:
            return "no order was found in which every vehicle keeps its limits with its own tasks"
        advice = "\n".join(for_the_fleet(self._problem))
        if self._problem.fleet is None:
            return f"no feasible plan was found; allow more time\n{advice}"
        return (
            f"no plan was found that a fleet of {self._problem.fleet} can drive; allow more time, or more vehicles"
            " (with a free fleet, the objectives vehicles,cost show how many will do)"
            f"\n{advice}"
        )


ProblemAdapter = RoutingAdapter | PatrolAdapter


def adapter_of(problem: object) -> ProblemAdapter:
    if isinstance(problem, Problem | Patrol):
        return RoutingAdapter(problem) if isinstance(problem, Problem) else PatrolAdapter(problem)
    raise InputError(f"solve() takes a Problem or a Patrol, such as read() returns, not a {type(problem).__name__}")
