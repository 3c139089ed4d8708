"""What the tasks take on each day of each of their choices, in arrays."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from routingmo.model.arrays import Floats, Longs
from routingmo.model.problem import Problem


class ServiceTable(NamedTuple):
    """`Problem.choices`, with a row for each service of each choice, in that order. Tasks and choices count from 0."""

    task: Longs
    choice: Longs
    day: Longs
    demand: Floats
    cost: Floats

    def take(self, rows: Longs) -> ServiceTable:
        return ServiceTable._make(column[rows] for column in self)

    @property
    def choice_starts(self) -> Longs:
        return np.flatnonzero(np.diff(self.choice, prepend=-1))


def service_table(problem: Problem) -> ServiceTable:
    columns, working = problem.task_columns, problem.calendar.working
    # A task without a schedule is served on any one working day.
    plain = np.repeat(np.flatnonzero(~columns.is_scheduled), len(working))
    days, opens_choice = np.resize(working, len(plain)), np.ones(len(plain))
    scheduled = [
        (task, index == 0, *service)
        for task in np.flatnonzero(columns.is_scheduled).tolist()
        for choice in problem.choices[task]
        for index, service in enumerate(choice)
    ]
    table = np.hstack(
        [[plain, opens_choice, days, columns.demand[plain], columns.cost[plain]], np.reshape(scheduled, (-1, 5)).T]
    )
    task, opens_choice, days, demand, cost = table[:, np.argsort(table[0], kind="stable")]
    choice = np.cumsum(opens_choice, dtype=np.int64) - 1
    return ServiceTable(task.astype(np.int64), choice, days.astype(np.int64), demand, cost)
