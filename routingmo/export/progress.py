"""The share of the work that is done over time, for each priority."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routingmo.export.journeys import Journey
from routingmo.model.numbers import show
from routingmo.model.plan import tasks_of
from routingmo.model.problem import Problem

MOST_CURVES = 6
LEAST_LENGTH = 1e-6  # so that a street of no length is not done before it is served
MOST_POINTS = 100  # of a curve


class Curve(NamedTuple):
    """The `shares` that are done by the `times`, which are on the problem's clock if it has one."""

    label: str
    deadline: float | None
    times: list[float]
    shares: list[float]


class _Tier(NamedTuple):
    """Tasks that share a curve."""

    label: str
    deadline: float | None = None


class Progress:
    """Streets count by their length, and a list of stops by its rows. That is the `measure`, in words."""

    def __init__(self, problem: Problem) -> None:
        links = problem.task_columns.link
        if problem.atlas and problem.atlas.bins:
            counts = [len(problem.bins_of(number)) or 1 for number in range(1, len(links) + 1)]
            self.measure, self._weights = "stops", np.array(counts, dtype=np.float64)
        elif problem.atlas and np.all(links >= 0) and problem.link_lengths[links].any():
            self.measure, self._weights = "streets", np.maximum(problem.link_lengths[links], LEAST_LENGTH)
        else:
            self.measure, self._weights = "tasks", np.ones(len(links))
        self._due = range(1, len(links) + 1) if len(problem.calendar.working) == 1 else ()
        self._tiers, self._tier_of_task = _tiers(problem)

    def curves(self, journeys: Sequence[Journey]) -> list[Curve]:
        """Of one day, the most urgent first. Unless there are other days, what is not served keeps a curve down."""
        done: dict[int, list[tuple[float, float]]] = defaultdict(list)
        for journey in journeys:
            leaves_at = journey.route.leaves_at or 0
            for each in journey.passages:
                if task := each.step.task:
                    done[self._tier_of_task[task - 1]].append((leaves_at + each.ends_at, self._weights[task - 1]))
        left: dict[int, float] = defaultdict(float)
        for task in set(self._due).difference(*(tasks_of(each.route) for each in journeys)):
            left[self._tier_of_task[task - 1]] += self._weights[task - 1]
        return [Curve(*self._tiers[tier], *_rising(done[tier], left[tier])) for tier in sorted({*done, *left})]


def _rising(done: list[tuple[float, float]], left: float) -> tuple[list[float], list[float]]:
    """Some times and their shares, from the time and the weight of each service."""
    if not done:
        return [], []
    times, weights = np.transpose(sorted(done))
    sums, kept = np.cumsum(weights), np.unique(np.linspace(0, len(done) - 1, MOST_POINTS).round().astype(int))
    shares = np.floor(1e4 * (sums[kept] / (sums[-1] + left))) / 1e4  # never rounded up to all
    return [float(f"{time:.7g}") for time in times[kept]], shares.tolist()


def _tiers(problem: Problem) -> tuple[list[_Tier], list[int]]:
    """The tiers in order of urgency, and the index of each task's. Deadlines part them too, if there are few."""
    kinds = sorted({(task.priority, task.deadline) for task in problem.tasks}, key=_urgency)
    priorities = list(dict.fromkeys(priority for priority, _ in kinds))
    if len(kinds) <= MOST_CURVES:
        tiers = [_Tier(_label(problem, *kind, len(priorities) > 1, len(kinds) > 1), kind[1]) for kind in kinds]
        return tiers, [kinds.index((task.priority, task.deadline)) for task in problem.tasks]
    bands = [band.tolist() for band in np.array_split(priorities, min(len(priorities), MOST_CURVES))]
    band_of = {priority: index for index, band in enumerate(bands) for priority in band}
    labels = [f"Priority {' to '.join(dict.fromkeys([show(band[-1]), show(band[0])]))}" for band in bands]
    return list(map(_Tier, labels if len(bands) > 1 else ["All"])), [band_of[task.priority] for task in problem.tasks]


def _urgency(kind: tuple[float, float | None]) -> tuple[float, float]:
    return -kind[0], np.inf if kind[1] is None else kind[1]


def _label(problem: Problem, priority: float, deadline: float | None, has_priorities: bool, has_others: bool) -> str:
    parts = [f"priority {show(priority)}"] * has_priorities
    parts += [] if deadline is None else [f"due {problem.show_clock(deadline)}"]
    return ", ".join(parts).capitalize() or ("No deadline" if has_others else "All")
