"""What a planner can change where there is no plan, in the words of a job."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator, Sequence

from routingmo.model.notices import counted
from routingmo.model.problem import Problem, Task

PARTIAL_PLAN = (
    "for the best plan that leaves some tasks out, give those that may wait a value, and use the objective missed"
)
MOST_NAMED = 5  # streets in the rule that is suggested


def for_the_fleet(problem: Problem) -> list[str]:
    """Where the tasks are too much together."""
    due = [task for number in problem.tasks_with_terms if (task := problem.tasks[number - 1]).value is None]
    return [*(_on_terms(problem, due, are_too_many=True) if problem.atlas else ()), PARTIAL_PLAN]


def for_tasks(problem: Problem, indices: Sequence[int]) -> list[str]:
    """Where no vehicle can serve these tasks, even with nothing else to do."""
    if not problem.atlas:
        return [PARTIAL_PLAN]
    tasks = [problem.tasks[index] for index in indices]
    names = Counter(problem.atlas.streets[task.link].name for task in tasks if task.link is not None)
    listed = json.dumps([name for name, _ in names.most_common() if name][:MOST_NAMED], ensure_ascii=False)
    leaving = f"to leave streets out, end the job with a [[rule]] of where = {{ name = {listed} }} and serve = false"
    return [*_on_terms(problem, tasks, are_too_many=False), *[leaving] * any(names), PARTIAL_PLAN]


def _on_terms(problem: Problem, tasks: Sequence[Task], are_too_many: bool) -> Iterator[str]:
    if deadlines := [task.deadline for task in tasks if task.deadline is not None]:
        remedy = "a higher serving-speed or more vehicles" if are_too_many else "or a nearer depot"
        yield (
            f"for the {counted(len(deadlines), 'task')} with a deadline (the first is"
            f" {problem.show_clock(min(deadlines))}), try a later deadline, an earlier starts-at, {remedy};"
            " to see how soon they can be done, give them a priority instead, and use the objectives cost,latency"
        )
    if count := sum(bool(task.windows or task.not_between) for task in tasks):
        yield f"for the {counted(count, 'task')} with hours, try a wider between or a shorter not-between"
    groups = Counter(tuple(task.vehicles) for task in tasks if task.vehicles)
    for names, count in groups.most_common(MOST_NAMED):
        if len(names) < len(problem.vehicle_types):
            whom, more = " or ".join(map(repr, names)), "raise that type's count or shift, or " * are_too_many
            yield f"only {whom} may serve {counted(count, 'task')}; {more}add a type to the vehicles of their rule"
