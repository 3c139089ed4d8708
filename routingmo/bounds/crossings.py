"""How often the routes must cross the rim of a set of spots. The validity of every cut rests on this module alone."""

from __future__ import annotations

import math

import numpy as np

from routingmo.bounds.formulation import Formulation
from routingmo.bounds.sets import Sets
from routingmo.model.arrays import Bools, Floats, least_by

SLACK = 1 + 1e-8  # on a limit; more than the scorer allows, and than sums are off by


class Crossings:
    """For plans with at least `least_routes` routes in all, none of which takes longer than `shift`."""

    def __init__(self, formulation: Formulation) -> None:
        workload, size = formulation.workload, formulation.n_spots
        due = np.flatnonzero(workload.count)
        self.ends = np.ascontiguousarray(formulation.task_ends[:, due])
        self.count, self.demand, self.time = workload.count[due].astype(float), workload.demand[due], workload.time[due]
        self.capacity, self.shift = float(workload.capacities.max()), float(workload.shifts.max())
        self.least_routes, self._n_services = 0, workload.n_services
        # A route passes through a start. A trip leads from one place where loads end to the next.
        self.is_start = formulation.marked(formulation.starts)
        self.ends_loads = formulation.marked(formulation.sites) if len(formulation.sites) else self.is_start
        self._degrees = [np.bincount(self.ends.ravel(), np.tile(each, 2), size) for each in self._amounts]
        self.most_days = np.maximum(-least_by(self.ends.ravel(), -np.tile(self.count, 2), size), 0)
        self.reach = [least_by(self.ends.ravel(), np.tile(each[due], 2), size) for each in workload.usable.least_trips]

    @property
    def _amounts(self) -> tuple[Floats, Floats, Floats]:
        return self.count, self.demand, self.time

    @property
    def is_odd(self) -> Bools:
        """By spot, whether the services that are due have an odd number of ends at it."""
        return self._degrees[0] % 2 > 0

    def least(self, sets: Sets) -> Floats:
        """The least crossings of each rim, but for those by the services that are due. Their sum is even."""
        crossing = sets.crossing(self.ends, len(self.is_start))
        across = [crossing.sums(each) for each in self._amounts]
        services, demand, time = ((sets.sums(a) + b) / 2 for a, b in zip(self._degrees, across, strict=True))
        trips = _needed(demand, self.capacity * SLACK) * (sets.sums(self.ends_loads) == 0)
        routes = self._routes(sets, services, time) * (sets.sums(self.is_start) == 0)
        visits = np.minimum(np.maximum(trips, routes), services)
        return np.asarray(np.maximum(2 * visits - across[0], across[0] % 2))

    def _routes(self, sets: Sets, services: Floats, time: Floats) -> Floats:
        """That serve the tasks that touch each set: for their days, for the fleet, and for the shift."""
        routes = np.maximum(
            sets.reduced(np.maximum, self.most_days, 0), self.least_routes - self._n_services + services
        )
        if self.shift == math.inf:
            return np.asarray(routes)
        out, back = (sets.reduced(np.minimum, each, math.inf) for each in self.reach)
        return np.asarray(np.maximum(routes, _needed(time, self.shift * SLACK - out - back)))


def _needed(amounts: Floats, room: Floats | float) -> Floats:
    return np.asarray(np.ceil(amounts / np.where(np.greater(room, 0), room, math.inf)))
