"""A plan, one day at a time."""

from __future__ import annotations

import numpy as np

from routingmo._kernels.core.instance import Instance
from routingmo.arrays import Ints
from routingmo.search.columns import DAY, FIRST_MODE, N_MODES, OPPOSITE, OWNER, TASK


class Day:
    """One day of a plan, as an instance of its own; None if the day has no route."""

    def __init__(self, whole: Instance, plan: Ints, day: int) -> None:
        self._whole, routes = whole, whole.routes_of(plan)
        days = whole.visits[whole.modes[[route[0] for route in routes], TASK], DAY].tolist()
        self._others = [route for route, its_day in zip(routes, days, strict=True) if its_day != day]
        own = [route for route, its_day in zip(routes, days, strict=True) if its_day == day]
        tasks = np.unique(whole.modes[[whole.depot, *(mode for route in own for mode in route)], TASK])
        self._modes = np.flatnonzero(np.isin(whole.modes[:, TASK], tasks))  # of the whole, by the day's
        self.instance = self._restricted(whole.visits[tasks]) if own else None
        self.plan = (self.instance or whole).plan_of([np.searchsorted(self._modes, route).tolist() for route in own])

    def _restricted(self, tasks: np.ndarray) -> Instance:
        whole, numbers = self._whole, np.arange(len(tasks), dtype=np.int32)
        counts, modes = tasks[:, N_MODES], whole.modes[self._modes]
        tasks[:, FIRST_MODE], tasks[:, OWNER], tasks[:, DAY] = np.cumsum(counts) - counts, numbers, 0
        modes[:, TASK] = np.repeat(numbers, counts)
        modes[:, OPPOSITE] = np.searchsorted(self._modes, modes[:, OPPOSITE])
        return Instance(
            *(tasks, modes, whole.distances, numbers[:-1, np.newaxis], numbers),
            capacity=whole.capacity,
            shift=whole.shift,
            fleet=min(whole.fleet, len(tasks) - 1),
            least_makespan=0,
        )

    def replaced_by(self, plan: Ints) -> Ints:
        """The whole plan, with this one for the day."""
        assert self.instance is not None
        return self._whole.plan_of(
            self._others + [self._modes[route].tolist() for route in self.instance.routes_of(plan)]
        )
