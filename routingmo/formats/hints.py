"""Notices of hours that are legal, and probably not what was meant."""

from __future__ import annotations

from routingmo.model.clock import clock
from routingmo.model.notices import counted, notify
from routingmo.model.problem import Problem

DAY = 86_400
LEAST_LIKELY = 25  # seconds after midnight, below which a time was meant as an hour


def hint_at_hours(problem: Problem) -> None:
    """For a problem that was made from streets or stops."""
    tasks = [task for number in problem.tasks_with_terms if (task := problem.tasks[number - 1]).has_clock]
    if not tasks:
        return
    if not problem.is_timed:
        notify("deadlines and hours count in the input's own unit of cost; give a speed to plan by the clock")
        return
    start, ends = problem.day_start, {task.deadline for task in tasks if task.deadline is not None}
    ends |= {hours[-1][1] for task in tasks for hours in (task.windows, task.not_between) if hours}
    if problem.starts_at is None and not start:
        notify(
            f"there are deadlines or hours for {counted(len(tasks), 'task')}, and no starts-at, so vehicles may leave"
            ' from midnight; say when the day starts, as in starts-at = "06:30" or --starts-at 06:30'
        )
    if ends and 0 < (first := min(ends)) < LEAST_LIKELY:
        notify(f'a time of {first:g} means {first:g} seconds after midnight; write a time of day as "08:30"')
    elif ends and min(ends) < start:
        notify(
            f"{clock(min(ends))} is before the day starts, at {clock(start)};"
            f" for the next morning, write {clock(min(ends) + DAY)}"
        )
