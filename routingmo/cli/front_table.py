"""A front as a table for people."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np

from routingmo.cli.console import aligned, printable
from routingmo.cli.inputs import size_of
from routingmo.export.style import hardly_searched, is_duration
from routingmo.model.durations import spoken
from routingmo.model.front import BEST_AT, Front
from routingmo.model.notices import counted
from routingmo.model.numbers import rounded
from routingmo.model.objectives import plan_values
from routingmo.model.plan import Plan, tasks_of
from routingmo.model.problem import Problem
from routingmo.patrol.model import Patrol

MOST_ROWS = 20


def front_table(problem: Problem | Patrol, front: Front, every_plan: bool = False) -> str:
    marks = front.marks()
    spread = np.linspace(1, len(front), len(front) if every_plan else min(len(front), MOST_ROWS))
    numbers = sorted({*marks, *np.rint(spread).astype(int).tolist()})
    plans = [front.pick(number) for number in numbers]
    names = dict.fromkeys([*front.objectives, *plans[0].values])
    labels, notes = list(map(str, numbers)), [", ".join(marks.get(number, [])) for number in numbers]
    if start := front.start:
        plans.append(start.plan)
        labels.append("start")
        notes.append(f"breaks {counted(len(start.faults), 'rule')}" if start.faults else "as given")
    columns = [
        ["plan", *labels],
        *([name, *_column(problem, name, [plan.values[name] for plan in plans])] for name in names),
        *_fleet_and_unserved(problem, plans),
        _against_the_best(front, plans),
        ["", *notes],
    ]
    title = f"{printable(problem.name) or 'The problem'}: {size_of(problem)}. {_summary(problem, front)}"
    lines = [title, "", *aligned(list(zip(*columns, strict=True)), text_column=len(columns) - 1)]
    if len(numbers) < len(front):
        lines += ["", f"{len(numbers)} of the {len(front)} plans are shown; --all lists every one."]
    if isinstance(problem, Problem) and problem.calendar.days > 1:
        for number in sorted({1, *marks}):
            lines += ["", f"Plan {number} by day:", *_by_day(problem, front.pick(number))]
    return "\n".join(lines)


def routes_table(problem: Problem, plan: Plan) -> str:
    """Each route's figures, and then the plan's."""
    routes = plan.routes
    columns = [
        ["route", *(str(number) for number in range(1, len(routes) + 1))],
        *([["day", *(str(route.day) for route in routes)]] * (problem.calendar.days > 1)),
        ["tasks", *(str(len(tasks_of(route))) for route in routes)],
        ["load", *_loads([route.load or 0 for route in routes], problem.capacity)],
        ["duration", *_column(problem, "makespan", [route.duration or 0 for route in routes])],
        *([["cost", *_column(problem, "cost", [route.cost or 0 for route in routes])]] * problem.is_priced),
        *([["leaves at", *_moments(problem, [route.leaves_at or 0 for route in routes])]] * problem.has_clock),
        *([["type", *(printable(route.vehicle) for route in routes)]] * bool(problem.vehicle_types)),
        ["vehicle", *(printable(route.name) for route in routes)],
    ]
    values = ", ".join(f"{name} {_column(problem, name, [value])[0]}" for name, value in plan.values.items())
    lines = (
        aligned(list(zip(*columns, strict=True)), text_column=len(columns) - 1) if routes else ["There is no route."]
    )
    unserved = [f"{counted(len(plan.unserved), 'optional task')} left out"] * bool(plan.unserved)
    return "\n".join([*lines, "", values, *unserved])


def _fleet_and_unserved(problem: Problem | Patrol, plans: list[Plan]) -> list[list[str]]:
    """Columns for the routes of each type on its busiest day, and for the optional tasks that are left out."""
    if isinstance(problem, Patrol):
        return []
    columns = [["left out", *(str(len(plan.unserved)) for plan in plans)]] if problem.optional_tasks else []
    used = [Counter((route.vehicle, route.day) for route in plan.routes) for plan in plans]
    for name in (each.name for each in problem.vehicle_types if len(problem.vehicle_types) > 1):
        counts = [max(routes[name, day] for day in problem.calendar.working) for routes in used]
        columns += [[printable(name), *map(str, counts)]] * any(counts)
    return columns


def _moments(problem: Problem, values: list[float]) -> list[str]:
    return list(map(problem.show_clock, values)) if problem.is_timed else figures(values)


def _against_the_best(front: Front, plans: list[Plan]) -> list[str]:
    title, choice = ("extra cost", "cheapest") if "cost" in plans[0].values else ("profit given up", "richest")
    name, sign = BEST_AT[choice], "+" * (choice == "cheapest")
    best = front.pick(choice).values[name]
    return [
        title,
        *(f"{(plan.values[name] / best - 1) * (1 if sign else -1) + 0:{sign}.2%}" if best else "-" for plan in plans),
    ]


def _by_day(problem: Problem, plan: Plan) -> list[str]:
    days = [[route for route in plan.routes if route.day == day] for day in problem.calendar.working]
    values = [plan_values(routes) for routes in days]
    columns = [
        ["day", *map(str, problem.calendar.working)],
        ["tasks", *(str(sum(len(tasks_of(route)) for route in routes)) for routes in days)],
        ["load", *_loads([math.fsum(route.load or 0 for route in routes) for routes in days])],
        *(
            [name, *_column(problem, name, [each[name] for each in values])]
            for name in ("vehicles", "cost", "makespan")
        ),
    ]
    return aligned(list(zip(*columns, strict=True)), text_column=-1)


def _column(problem: Problem | Patrol, name: str, values: list[float]) -> list[str]:
    return list(map(spoken, values)) if is_duration(name, problem) else figures(values)


def _loads(loads: list[float], capacity: float = math.inf) -> list[str]:
    """Rounded, and with their decimal points in line."""
    texts = (np.format_float_positional(rounded(load, capacity), trim="-") for load in loads)
    decimals = max((len(text.partition(".")[2]) for text in texts), default=0)
    return [f"{load:.{decimals}f}" for load in loads]


def figures(values: list[float]) -> list[str]:
    """Format values with the fewest decimals that tell the values apart, and none for whole numbers."""
    if all(value % 1 == 0 for value in values):
        return [f"{value:.0f}" for value in values]
    for decimals in range(2, 7):
        texts = [f"{value:.{decimals}f}" for value in values]
        if len(set(texts)) == len(set(values)) and float(max(texts, key=float)):
            return texts
    return [f"{value:.10g}" for value in values]


def _summary(problem: Problem | Patrol, front: Front) -> str:
    first, *others = front.objectives
    if not others:
        return f"The best plan found for {first}:"
    if len(front) == 1 and hardly_searched(problem, front):
        return "One plan was found, by a search too short to tell whether the objectives conflict."
    if len(front) == 1:
        return f"No trade-off: one plan is best at {' and '.join(front.objectives)}."
    return f"{len(front)} plans trade {first} against {' and '.join(others)}."
