"""Routes that the user brings, matched to a problem that may have changed since, and scored."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Sequence

from routingmo.errors import InputError
from routingmo.evaluation.scoring import Scorer
from routingmo.formats.common.text import Document
from routingmo.formats.plans import routes_file
from routingmo.formats.plans.drafts import Draft, Visit
from routingmo.model.front import Front
from routingmo.model.notices import counted, notify
from routingmo.model.numbers import whole
from routingmo.model.objectives import ROUTING_OBJECTIVES, objective_names
from routingmo.model.plan import Assessment, Plan, Route
from routingmo.model.problem import Problem
from routingmo.starts.completing import completed
from routingmo.starts.districts import drafts_by_column, is_column
from routingmo.starts.matching import Matcher

Given = Front | Plan | Sequence[Sequence[int]] | str | os.PathLike[str] | Document
MOST_NAMED = 3


def assess(
    problem: Problem, routes: Given, *, compactness: bool = False, objectives: str | Iterable[str] = ()
) -> Assessment:
    """Score the user's `routes` on a `problem`, and list each rule that they break.

    They are a plan, lists of task numbers, the path of a file, or the name of a column of districts. They get the
    values of the `objectives` too, and with `compactness` that one. Unless missed is among the objectives,
    it is part of the cost.
    """
    names = objective_names(objectives, ROUTING_OBJECTIVES) if objectives else ()
    scorer = Scorer(problem)
    return assessed(
        scorer, *routes_in(scorer, routes, only_one=True)[0], objectives=[*names, *["compactness"] * compactness]
    )


def routes_in(scorer: Scorer, given: Given, only_one: bool) -> list[tuple[list[Route], list[str]]]:
    """For each plan, the routes that serve something, and all that did not fit the problem."""
    matched = map(Matcher(scorer).rounds, _drafts_in(scorer.problem, given, only_one))
    return [(completed(scorer, rounds), misfits) for rounds, misfits in matched]


def assessed(scorer: Scorer, routes: list[Route], misfits: list[str], objectives: Collection[str]) -> Assessment:
    (plan,) = scorer.score([routes], objectives)
    return Assessment(plan, (*misfits, *scorer.faults(plan)))


def report_changes(start: Assessment) -> None:
    if start.faults:
        more = f"; and {len(start.faults) - MOST_NAMED} more" * (len(start.faults) > MOST_NAMED)
        notify(f"the start breaks {counted(len(start.faults), 'rule')}: {'; '.join(start.faults[:MOST_NAMED])}{more}")


def plans_in(given: Given, only_one: bool = False) -> Sequence[Plan]:
    """The plans that were given. Of a front, `only_one` takes the compromise."""
    if isinstance(given, str | os.PathLike | Document):
        given = Front.load(given)
    if isinstance(given, Front) and given.plans:
        if only_one and len(given) > 1:
            notify(f"of the front's {len(given)} plans, the compromise (plan {given.number_of('compromise')}) is taken")
        return [given.pick()] if only_one else given.plans
    if isinstance(given, Plan):
        return [given]
    raise InputError("the start must be a plan, or a front that has one")


def _drafts_in(problem: Problem, given: Given, only_one: bool) -> list[list[Draft]]:
    if isinstance(given, str | os.PathLike) and is_column(given):
        return [drafts_by_column(problem, given)]
    if isinstance(given, str | os.PathLike | Document):
        document = given if isinstance(given, Document) else Document(given)
        if not routes_file.is_front(document):
            return [routes_file.read(document, problem)]
        given = Front.load(document)
    if isinstance(given, list | tuple):
        if not all(isinstance(route, list | tuple) for route in given):
            raise InputError("give a list of task numbers for each vehicle")
        return [[Draft(visits=[Visit((whole(task, "a task", 1),)) for task in route]) for route in given]]
    return [list(map(_draft_of, plan.routes)) for plan in plans_in(given, only_one)]


def _draft_of(route: Route) -> Draft:
    if route.nodes:
        raise InputError("the start is a patrol's, and the problem is none")
    visits = [Visit((s.task,), (str(s.start), str(s.end))) if s.task else Visit(site=str(s.start)) for s in route.stops]
    return Draft(route.name, route.day, str(route.depot), visits, vehicle=route.vehicle, breaks=route.breaks)
