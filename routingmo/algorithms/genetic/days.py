"""A plan, one day at a time."""

from __future__ import annotations

import numpy as np

from routingmo._kernels.core.instance import Instance
from routingmo.model.arrays import Ints, Records


class Day:
    """One day of a plan, as an instance of its own; None if the day has no route."""

    def __init__(self, whole: Instance, plan: Ints, day: int) -> None:
        self._whole, routes = whole, whole.routes_of(plan)
        days = whole.visits_of([route[0] for route in routes])["day"].tolist()
        self._others = [route for route, its_day in zip(routes, days, strict=True) if its_day != day]
        own = [route for route, its_day in zip(routes, days, strict=True) if its_day == day]
        visits = np.unique(whole.modes["visit"][[whole.first_type, *(mode for route in own for mode in route)]])
        self._modes = np.flatnonzero(np.isin(whole.modes["visit"], visits))  # of the whole, by the day's
        self.instance = self._restricted(whole.visits[visits]) if own else None
        self.plan = (self.instance or whole).plan_of([np.searchsorted(self._modes, route).tolist() for route in own])

    def _restricted(self, visits: Records) -> Instance:
        whole, numbers = self._whole, np.arange(len(visits), dtype=np.int32)
        counts, modes = visits["n_modes"], whole.modes[self._modes]
        visits["first_mode"], visits["task"], visits["day"] = np.cumsum(counts) - counts, numbers, 0
        modes["visit"], modes["opposite"] = np.repeat(numbers, counts), np.searchsorted(self._modes, modes["opposite"])
        tables = (visits, modes, whole.types, whole.distances, numbers[:-1, np.newaxis], numbers)
        return Instance(*tables, fleet=min(whole.fleet, len(visits) - 1), least_makespan=0)

    def replaced_by(self, plan: Ints) -> Ints:
        """The whole plan, with this one for the day."""
        assert self.instance is not None
        return self._whole.plan_of(
            self._others + [self._modes[route].tolist() for route in self.instance.routes_of(plan)]
        )
