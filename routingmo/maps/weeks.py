"""The week of streets and stops that have a frequency."""

from __future__ import annotations

from collections.abc import Iterable

from routingmo.model.calendar import Calendar, Schedule
from routingmo.model.task import Task

WORKING_DAYS = 5


def weekly_schedule(frequency: int | None) -> Schedule | None:
    """Spread the services over the week as evenly as whole days allow."""
    return Schedule(frequency=frequency, min_spacing=7 // frequency) if frequency else None


def calendar_for(tasks: Iterable[Task]) -> Calendar:
    most = max((task.schedule.frequency or 0 for task in tasks if task.schedule), default=0)
    return Calendar(7, idle=range(max(most, WORKING_DAYS) + 1, 8)) if most else Calendar()
