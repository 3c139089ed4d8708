"""Checking a front against its problem."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import numpy as np

from routingmo._kernels.route.two_opt import TwoOpt
from routingmo.compile.compiled import CompiledProblem
from routingmo.errors import InputError
from routingmo.evaluation.scoring import Scorer
from routingmo.model.front import Front
from routingmo.model.numbers import show
from routingmo.model.objectives import signs
from routingmo.model.plan import Plan
from routingmo.model.problem import Problem
from routingmo.patrol import scoring as patrol_scoring
from routingmo.patrol.model import Patrol

# Of the makespan, since a balance may be a small difference of large durations.
RELATIVE_ERROR = 1e-9
# Other programs may integrate numerically.
PATROL_ERROR = 1e-6


def check(problem: Problem | Patrol, front: Front) -> list[str]:
    """Recompute every plan of `front` on `problem`, and list what is wrong. The list is empty if nothing is."""
    if isinstance(problem, Patrol):
        return [*_numbered(_patrol_faults(problem, plan) for plan in front), *_front_faults(front)]
    scorer = Scorer(problem)
    faults = _numbered(_plan_faults(scorer, plan) for plan in front)
    if not faults and problem.tasks and "balance" in front.objectives and not front.settings.get("allow_detours"):
        faults += _detours(scorer, front)
    return [*faults, *_front_faults(front)]


def _numbered(faults_by_plan: Iterable[Iterable[str]]) -> list[str]:
    return [f"plan {number}: {fault}" for number, faults in enumerate(faults_by_plan, 1) for fault in faults]


def _patrol_faults(patrol: Patrol, stated: Plan) -> list[str]:
    routes = [route.nodes for route in stated.routes]
    return list(patrol_scoring.faults(patrol, routes)) or [
        f"{name} is {show(value)}, not {show(stated.values[name])}"
        for name, value in patrol_scoring.score(patrol, routes).values.items()
        if not math.isclose(stated.values.get(name, value), value, rel_tol=PATROL_ERROR)
    ]


def _detours(scorer: Scorer, front: Front) -> Iterator[str]:
    """The search's 2-opt proposes shorter routes, and the user's numbers decide."""
    compiled = CompiledProblem(scorer.problem, roads=scorer.roads)
    two_opt = TwoOpt(compiled.instance)
    for number, plan in enumerate(front.plans, 1):
        rows = compiled.row_of(plan.routes)[np.newaxis]
        two_opt.improve(rows)
        before, after = (scored.routes for scored in scorer.score([plan.routes, compiled.routes_of(rows[0])]))
        for index, (route, straight) in enumerate(zip(before, after, strict=True), 1):
            assert route.cost is not None and straight.cost is not None
            rounding = 0 if compiled.cost_unit.exact else (len(route.stops) + 1) / compiled.cost_unit.scale
            if straight.cost < route.cost * (1 - RELATIVE_ERROR) - rounding:
                yield f"plan {number}: route {index} makes a detour of {show(route.cost - straight.cost)}"


def _plan_faults(scorer: Scorer, stated: Plan) -> Iterator[str]:
    try:
        actual = scorer.rescore(stated)
    except InputError as error:
        yield error.cause
        return
    yield from scorer.faults(actual)
    claims: list[tuple[str, float | None, float | None]] = [
        (name, stated.values.get(name), value) for name, value in actual.values.items()
    ]
    for number, (route, scored) in enumerate(zip(stated.routes, actual.routes, strict=True), 1):
        for name in ("cost", "duration", "load"):
            claims.append((f"the {name} of route {number}", getattr(route, name), getattr(scored, name)))
    for name, claimed, value in claims:
        slack = RELATIVE_ERROR * actual.values["makespan"] if name == "balance" else 0
        if claimed is None or value is None or not math.isfinite(value):
            continue
        if not math.isclose(claimed, value, rel_tol=RELATIVE_ERROR, abs_tol=slack):
            yield f"{name} is {show(value)}, not {show(claimed)}"


def _front_faults(front: Front) -> Iterator[str]:
    if not front.plans:
        yield "the front has no plan"
    values = front.values * signs(front.objectives)
    for index, point in enumerate(values):
        no_worse, same = np.all(values <= point, axis=1), np.all(values == point, axis=1)
        for better in np.flatnonzero(no_worse & ~same)[:1]:
            yield f"plan {index + 1} is dominated by plan {better + 1}"
        for twin in np.flatnonzero(same[:index])[:1]:
            yield f"plan {index + 1} has the same values as plan {twin + 1}"
