"""Checking a front against its problem."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from routingmo._kernels.route.two_opt import TwoOpt
from routingmo.compile.compiled import CompiledProblem
from routingmo.errors import InputError
from routingmo.evaluation.scoring import Scorer
from routingmo.model.front import Front
from routingmo.model.numbers import fits, show
from routingmo.model.objectives import signs
from routingmo.model.plan import Plan, Rest, Route, Stop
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
    faults = _numbered(_plan_faults(scorer, plan, front.objectives) for plan in front)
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
    compiled = CompiledProblem(
        scorer.problem, objectives={"latency"}.intersection(front.objectives), roads=scorer.roads
    )
    two_opt = TwoOpt(compiled.instance)
    for number, plan in ((number, plan) for number, plan in enumerate(front.plans, 1) if plan.routes):
        rows = compiled.row_of(plan.routes)[np.newaxis]
        two_opt.improve(rows)
        before, after = (scored.routes for scored in scorer.score([plan.routes, compiled.routes_of(rows[0])]))
        for index, (route, straight) in enumerate(zip(before, after, strict=True)):
            assert route.cost is not None and straight.cost is not None
            rounding = 0 if compiled.cost_unit.exact else (len(route.stops) + 1) / compiled.cost_unit.scale
            is_cheaper = straight.cost < route.cost * (1 - RELATIVE_ERROR) - rounding
            if is_cheaper and _loses_nothing(scorer, before, index, straight, "latency" in front.objectives):
                yield f"plan {number}: route {index + 1} makes a detour of {show(route.cost - straight.cost)}"


def _loses_nothing(scorer: Scorer, routes: Sequence[Route], index: int, other: Route, has_latency: bool) -> bool:
    """Whether `other` can replace a route. A longer way may be there for the clock, or to do some tasks sooner."""
    before, after = scorer.score([routes, [*routes[:index], other, *routes[index + 1 :]]], ["latency"] * has_latency)
    return (
        fits(other.duration or 0, routes[index].duration or 0)
        and fits(after.values.get("latency", 0), before.values.get("latency", 0))
        and not any(scorer.faults(after))
    )


def _plan_faults(scorer: Scorer, stated: Plan, objectives: Sequence[str]) -> Iterator[str]:
    try:
        actual = scorer.rescore(stated, objectives)
    except InputError as error:
        yield error.cause
        return
    yield from scorer.faults(actual)
    yield from _wrong_values(stated, actual)
    for number in sorted({*stated.unserved} ^ {*actual.unserved}):
        is_left_out = number in actual.unserved
        yield f"task {number} is {'left out, and not listed' if is_left_out else 'wrongly listed'} as unserved"
    for number, routes in enumerate(zip(stated.routes, actual.routes, strict=True), 1):
        yield from (f"route {number} {fault}" for fault in islice(_wrong_times(scorer.problem, *routes), 1))


def _wrong_times(problem: Problem, stated: Route, actual: Route) -> Iterator[str]:
    """One wrong time makes many, so only the first is of interest."""
    for given, rest in zip(stated.breaks, actual.breaks, strict=True):
        if not math.isclose(given.length, rest.length, rel_tol=RELATIVE_ERROR):
            yield f"has a break of {problem.show_time(given.length)}, which must be {problem.show_time(rest.length)}"
    if actual.leaves_at is None:
        return
    events: list[tuple[str, Sequence[Stop | Rest], Sequence[Stop | Rest]]]
    events = [("stop", stated.stops, actual.stops), ("break", stated.breaks, actual.breaks)]
    claims = [("leaves", stated.leaves_at, actual.leaves_at)] + [
        (f"starts {kind} {number}", given.at, event.at or 0)
        for kind, *both in events
        for number, (given, event) in enumerate(zip(*both, strict=True), 1)
        if given.at != event.at
    ]
    for what, claimed, time in claims:
        if claimed is not None and not math.isclose(claimed, time, rel_tol=RELATIVE_ERROR):
            shown = problem.show_clock if abs(claimed - time) >= 1 else show
            yield f"{what} at {shown(time)}, not at {shown(claimed)}"


def _wrong_values(stated: Plan, actual: Plan) -> Iterator[str]:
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
