"""The steps of solve() for a patrol."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from routingmo.algorithms.base import Algorithm, algorithm_named
from routingmo.errors import InputError
from routingmo.model.arrays import Ints
from routingmo.model.notices import notify
from routingmo.model.numbers import plain
from routingmo.model.objectives import PATROL_OBJECTIVES, objective_names
from routingmo.model.plan import Plan
from routingmo.parallel.island import Compiled, Island, Job
from routingmo.patrol import scoring as patrol_scoring
from routingmo.patrol.algorithms import PATROL_ALGORITHMS
from routingmo.patrol.compiled import CompiledPatrol
from routingmo.patrol.island import PatrolIsland
from routingmo.patrol.model import Patrol
from routingmo.starts.assessing import Given, plans_in


class PatrolAdapter:
    def __init__(self, patrol: Patrol) -> None:
        self._patrol, self.source = patrol, patrol.source

    def objectives(self, given: str | Iterable[str] | None) -> tuple[str, ...]:
        names = objective_names(PATROL_OBJECTIVES if given is None else given, PATROL_OBJECTIVES)
        if self._patrol.vehicles == 1 and "dispersion" in names:
            notify("one vehicle has no dispersion, so only profit is optimised")
            return ("profit",)
        return names

    def algorithm(self, name: str, objectives: tuple[str, ...]) -> Algorithm[Any, Any]:
        return algorithm_named(name, PATROL_ALGORITHMS, "a patrol")

    def limits(self) -> dict[str, Any]:
        return {"depot": self._patrol.depot, "vehicles": self._patrol.vehicles, "shift": plain(self._patrol.shift)}

    def compile(self, threads: int, objectives: tuple[str, ...], districts: bool = False) -> Compiled:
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
