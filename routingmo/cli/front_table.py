"""A front as a table for people."""

from __future__ import annotations

import math
import textwrap
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from routingmo.cli.console import aligned, printable
from routingmo.cli.inputs import size_of
from routingmo.evaluation.effort import Effort, efforts, total
from routingmo.evaluation.scoring import Scorer
from routingmo.export.proofs import proved
from routingmo.export.style import hardly_searched, measure_of, roughly
from routingmo.export.trade_offs import TradeOffs
from routingmo.model.durations import spoken
from routingmo.model.fleet import KILOMETRE
from routingmo.model.front import BEST_AT, Front
from routingmo.model.notices import counted
from routingmo.model.numbers import rounded
from routingmo.model.objectives import plan_values
from routingmo.model.plan import Plan, tasks_of
from routingmo.model.problem import Problem
from routingmo.patrol.model import Patrol

WIDTH = 100  # of a sentence, in characters
HEAD_WIDTH = 9  # of a column's title, which may take several lines

Column = list[str]  # a title and its cells


def front_table(problem: Problem | Patrol, front: Front, every_plan: bool = False) -> str:
    """A handful of plans that really differ, what each buys, and what one more vehicle gives."""
    numbers = list(range(1, len(front) + 1)) if every_plan else front.shortlist()
    trade_offs = TradeOffs(problem, front)
    blocks = [
        [f"{printable(problem.name) or 'The problem'}: {size_of(problem)}. {_summary(problem, front)}"],
        _plans(problem, front, numbers, is_exact=every_plan),
        [f"{len(numbers)} of the {len(front)} plans are shown; --all lists every one."] * (len(numbers) < len(front)),
        _verdicts(front, trade_offs),
        textwrap.wrap(proved(problem, front), WIDTH),
        _fleets(problem, front, trade_offs),
    ]
    if isinstance(problem, Problem) and problem.calendar.days > 1:
        blocks += [
            [f"Plan {each} by day:", *_by_day(problem, front.pick(each))] for each in sorted({1, *front.marks()})
        ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _plans(problem: Problem | Patrol, front: Front, numbers: Sequence[int], is_exact: bool) -> list[str]:
    marks, plans = front.marks(), [front.pick(number) for number in numbers]
    names = dict.fromkeys([*front.objectives, *plans[0].values])
    labels, notes = list(map(str, numbers)), [", ".join(marks.get(number, [])) for number in numbers]
    if start := front.start:
        plans.append(start.plan)
        labels.append("start")
        notes.append(f"breaks {counted(len(start.faults), 'rule')}" if start.faults else "as given")
    columns = [
        ["plan", *labels],
        *(
            [
                _folded(_title(name, problem, front.objectives)),
                *_column(problem, name, [plan.values[name] for plan in plans], front.objectives, is_exact),
            ]
            for name in names
        ),
        *_fleet_and_unserved(problem, plans),
        *_effort_columns([total(each) for each in _efforts(problem, plans)]),
        _against_the_best(front, plans),
        ["", *notes],
    ]
    return _table(columns, text_column=len(columns) - 1)


def _verdicts(front: Front, trade_offs: TradeOffs) -> list[str]:
    """A sentence for each plan of the shortlist, the compromise first."""
    chosen, others = trade_offs.chosen, [number for number in front.shortlist() if number != trade_offs.chosen]
    opening = [f"Plan {chosen} is the compromise. {trade_offs.verdict(chosen)}" if len(front) > 1 else ""]
    opening += [trade_offs.against_start(chosen, f"plan {chosen}"), trade_offs.idle_vehicles()]
    lines = textwrap.wrap(printable(" ".join(filter(None, opening))), WIDTH)
    if len(others) < 2:  # the opening has said it
        return lines
    lines.append(f"Against plan {chosen}:")
    for number in others:
        sentence = f"plan {number} {trade_offs.difference(front.pick(number), front.pick(chosen))}."
        lines += textwrap.wrap(printable(sentence), WIDTH, initial_indent="  ", subsequent_indent="    ")
    return lines


def _fleets(problem: Problem | Patrol, front: Front, trade_offs: TradeOffs) -> list[str]:
    if not (rows := trade_offs.fleets()):
        return []
    columns = [["vehicles", *(str(row.vehicles) for row in rows)], ["plan", *(str(row.number) for row in rows)]]
    for index, measure in enumerate(trade_offs.fleet_measures):
        values, changes = zip(*(row.cells[index] for row in rows), strict=True)
        columns += [[_folded(_title(measure.name, problem, front.objectives)), *values], ["change", *changes]]
    hint = "A smaller fleet may finish sooner than this; --objectives vehicles,makespan tries each size."
    is_by_product = "makespan" in front.objectives and "vehicles" not in front.objectives
    return [f"{trade_offs.fleets_title()}:", *_table(columns, -1), *textwrap.wrap(hint * is_by_product, WIDTH)]


def _table(columns: Sequence[Column], text_column: int) -> list[str]:
    """Titles of several lines end on the same one."""
    titles = [column[0].split("\n") for column in columns]
    height = max(map(len, titles))
    filled = [[*[""] * (height - len(title)), *title, *each[1:]] for title, each in zip(titles, columns, strict=True)]
    return aligned(list(zip(*filled, strict=True)), text_column)


def _title(name: str, problem: Problem | Patrol, objectives: Collection[str]) -> str:
    """Plain words where times are hours and minutes. Benchmark files keep the field's terms."""
    is_plain = isinstance(problem, Problem) and problem.is_timed
    return measure_of(name, problem, objectives).words.lower() if is_plain else name


def _folded(title: str) -> str:
    return textwrap.fill(title, max(HEAD_WIDTH, len(title) // 3 + 1), break_long_words=False)


def _efforts(problem: Problem | Patrol, plans: Sequence[Plan]) -> list[list[Effort]]:
    """By plan and route, on a map."""
    can_be_driven = all(math.isfinite(route.duration or 0) for plan in plans for route in plan.routes)
    if not (isinstance(problem, Problem) and problem.is_timed and problem.links and can_be_driven):
        return []
    scorer = Scorer(problem)
    return [efforts(scorer, plan) for plan in plans]


def _effort_columns(rows: Sequence[Effort]) -> list[Column]:
    if not rows:
        return []
    serving, served, driving, driven = zip(*rows, strict=True)
    kilometres = [["km", *(f"{each / KILOMETRE:.1f}" for each in lengths)] for lengths in (served, driven)]
    return [["serving", *map(roughly, serving)], kilometres[0], ["driving", *map(roughly, driving)], kilometres[1]]


def routes_table(problem: Problem, plan: Plan) -> str:
    """Each route's figures, and then the plan's."""
    routes = plan.routes
    columns = [
        ["route", *(str(number) for number in range(1, len(routes) + 1))],
        *([["day", *(str(route.day) for route in routes)]] * (problem.calendar.days > 1)),
        ["tasks", *(str(len(tasks_of(route))) for route in routes)],
        ["load", *_loads([route.load or 0 for route in routes], problem.capacity)],
        ["duration", *_column(problem, "makespan", [route.duration or 0 for route in routes])],
        *(column for rows in _efforts(problem, [plan]) for column in _effort_columns(rows)),
        *([["cost", *_column(problem, "cost", [route.cost or 0 for route in routes])]] * problem.is_priced),
        *([["leaves at", *_moments(problem, [route.leaves_at or 0 for route in routes])]] * problem.has_clock),
        *([["type", *(printable(route.vehicle) for route in routes)]] * bool(problem.vehicle_types)),
        ["vehicle", *(printable(route.name) for route in routes)],
    ]
    values = ", ".join(f"{name} {_column(problem, name, [value])[0]}" for name, value in plan.values.items())
    lines = _table(columns, text_column=len(columns) - 1) if routes else ["There is no route."]
    unserved = [f"{counted(len(plan.unserved), 'optional task')} left out"] * bool(plan.unserved)
    return "\n".join([*lines, "", values, *unserved])


def _fleet_and_unserved(problem: Problem | Patrol, plans: list[Plan]) -> list[list[str]]:
    """Columns for the routes of each type on its busiest day, and for the optional tasks that are left out."""
    if isinstance(problem, Patrol):
        return []
    columns = [["tasks\nleft out", *(str(len(plan.unserved)) for plan in plans)]] if problem.optional_tasks else []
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
    # Where tasks may be missed the cheapest plan serves none, so costs are set against that of the compromise.
    title, choice = ("cost against\ncompromise", "compromise") if "missed" in front.objectives else (title, choice)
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
            [
                _title(name, problem, ["missed"]),
                *_column(problem, name, [each[name] for each in values], is_exact=False),
            ]
            for name in ("vehicles", "cost", "makespan")
        ),
    ]
    return _table(columns, text_column=-1)


def _column(
    problem: Problem | Patrol,
    name: str,
    values: list[float],
    objectives: Collection[str] = ("missed",),
    is_exact: bool = True,
) -> list[str]:
    measure = measure_of(name, problem, objectives)
    if measure.unit == "number":
        return figures(values)
    return list(map(spoken if is_exact and measure.unit == "time" else measure.text, values))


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
    first, *others = names = [_title(name, problem, front.objectives) for name in front.objectives]
    if not others:
        return f"The best plan found for {first}:"
    if len(front) == 1 and hardly_searched(problem, front):
        return "One plan was found, by a search too short to tell whether the objectives conflict."
    if len(front) == 1:
        return f"No trade-off: one plan is best at {' and '.join(names)}."
    return f"{len(front)} plans trade {first} against {' and '.join(others)}."
