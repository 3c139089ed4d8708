"""Distances and times, no more exact than a driver can use."""

from __future__ import annotations

from routingmo.export.journeys import Journey, Journeys
from routingmo.model.numbers import show
from routingmo.model.task import Task


class Units:
    """Where costs are not known to be seconds, times are plain numbers, and lengths are not known to be metres."""

    def __init__(self, journeys: Journeys) -> None:
        self._is_timed = journeys.is_timed
        self._has_clock = journeys.has_clock
        self.has_metres = journeys.is_timed or bool(journeys.atlas and journeys.atlas.geographic)

    def distance(self, metres: float) -> str:
        if not (self.has_metres and metres):
            return ""
        return f"{metres / 1000:,.1f}\u00a0km" if metres >= 995 else f"{max(round(metres / 10) * 10, 5)}\u00a0m"

    def span(self, seconds: float) -> str:
        if not self._is_timed:
            return show(round(seconds, 2))
        if seconds < 60:
            return f"{seconds:.0f}\u00a0s"
        hours, minutes = divmod(int(seconds + 0.5) // 60, 60)
        return f"{hours}\u00a0h\u00a0{minutes:02}\u00a0min" if hours else f"{minutes}\u00a0min"

    def time(self, at: float) -> str:
        """A time of day, or without a clock the hours and minutes since the start."""
        if not self._is_timed:
            return show(round(at, 2))
        hours, minutes = divmod(int(at + 0.5) // 60, 60)
        return f"{hours:0{1 + self._has_clock}}:{minutes:02}"

    def time_in(self, journey: Journey, elapsed: float) -> str:
        return self.time((journey.route.leaves_at or 0) + elapsed)

    def hours(self, journey: Journey) -> str:
        return f"{self.time_in(journey, 0)} to {self.time_in(journey, journey.takes)}"

    def terms(self, task: Task) -> list[str]:
        """The times that a service must keep."""
        terms = [f"by {self.time(task.deadline)}"] if task.deadline is not None else []
        terms += [" or ".join(self._window(*each) for each in task.windows)] * bool(task.windows)
        return terms + [f"not {self._window(*each)}" for each in task.not_between]

    def _window(self, opens: float, closes: float) -> str:
        if closes == float("inf"):
            return f"from {self.time(opens)}"
        return f"{self.time(opens)}\u2013{self.time(closes)}"
