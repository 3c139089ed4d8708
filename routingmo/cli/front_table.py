"""A front as a table for people."""

from __future__ import annotations

import math

import numpy as np

from routingmo.cli.console import aligned, printable
from routingmo.cli.inputs import size_of
from routingmo.export.style import is_duration
from routingmo.front import BEST_AT, Front
from routingmo.model.durations import spoken
from routingmo.model.numbers import tidy
from routingmo.model.objectives import plan_values
from routingmo.model.patrol import Patrol
from routingmo.model.plan import Plan
from routingmo.model.problem import Problem

MOST_ROWS = 20


def front_table(problem: Problem | Patrol, front: Front, every_plan: bool = False) -> str:
    marks = front.marks()
    spread = np.linspace(1, len(front), len(front) if every_plan else min(len(front), MOST_ROWS))
    numbers = sorted({*marks, *np.rint(spread).astype(int).tolist()})
    plans = [front.pick(number) for number in numbers]
    names = dict.fromkeys([*front.objectives, *plans[0].values])
    columns = [
        ["plan", *map(str, numbers)],
        *([name, *_column(problem, name, [plan.values[name] for plan in plans])] for name in names),
        _against_the_best(front, plans),
        ["", *(", ".join(marks.get(number, [])) for number in numbers)],
    ]
    title = f"{printable(problem.name) or 'The problem'}: {size_of(problem)}. {_summary(front)}"
    lines = [title, "", *aligned(list(zip(*columns, strict=True)), text_column=len(columns) - 1)]
    if len(numbers) < len(front):
        lines += ["", f"{len(numbers)} of the {len(front)} plans are shown; --all lists every one."]
    if isinstance(problem, Problem) and problem.calendar.days > 1:
        for number in sorted({1, *marks}):
            lines += ["", f"Plan {number} by day:", *_by_day(problem, front.pick(number))]
    return "\n".join(lines)


def _against_the_best(front: Front, plans: list[Plan]) -> list[str]:
    title, choice = ("extra cost", "cheapest") if "cost" in plans[0].values else ("profit given up", "richest")
    name, sign = BEST_AT[choice], "+" * (choice == "cheapest")
    best = front.pick(choice).values[name]
    return [title, *(f"{abs(plan.values[name] / best - 1):{sign}.2%}" if best else "-" for plan in plans)]


def _by_day(problem: Problem, plan: Plan) -> list[str]:
    days = [[route for route in plan.routes if route.day == day] for day in problem.calendar.working]
    values = [plan_values(routes) for routes in days]
    columns = [
        ["day", *map(str, problem.calendar.working)],
        ["tasks", *(str(sum(len(route.stops) for route in routes)) for routes in days)],
        ["load", *figures([tidy(math.fsum(route.load or 0 for route in routes)) for routes in days])],
        *(
            [name, *_column(problem, name, [each[name] for each in values])]
            for name in ("vehicles", "cost", "makespan")
        ),
    ]
    return aligned(list(zip(*columns, strict=True)), text_column=-1)


def _column(problem: Problem | Patrol, name: str, values: list[float]) -> list[str]:
    return list(map(spoken, values)) if is_duration(name, problem) else figures(values)


def figures(values: list[float]) -> list[str]:
    """With the fewest decimals that tell the values apart, and none for whole numbers."""
    if all(value % 1 == 0 for value in values):
        return [f"{value:.0f}" for value in values]
    for decimals in range(2, 7):
        texts = [f"{value:.{decimals}f}" for value in values]
        if len(set(texts)) == len(set(values)) and float(max(texts, key=float)):
            return texts
    return [f"{value:.10g}" for value in values]


def _summary(front: Front) -> str:
    first, *others = front.objectives
    if not others:
        return f"The best plan found for {first}:"
    if len(front) == 1:
        return f"No trade-off: one plan is best at {' and '.join(front.objectives)}."
    return f"{len(front)} plans trade {first} against {' and '.join(others)}."
