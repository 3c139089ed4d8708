"""From the bounds on cost and duration to those on makespan, vehicles and the front."""

from __future__ import annotations

import math
from collections.abc import Collection

from routingmo.bounds.allowance import Allowance
from routingmo.bounds.crossings import SLACK
from routingmo.bounds.relaxation import Relaxation
from routingmo.bounds.total import Total
from routingmo.bounds.workload import Measure, Workload
from routingmo.compile.advice import for_the_fleet
from routingmo.compile.feasibility import usable_ways
from routingmo.distances import roads_of
from routingmo.distances.site_shortcuts import through_sites
from routingmo.errors import InfeasibleError
from routingmo.model.bounds import Bounds
from routingmo.model.notices import counted
from routingmo.model.numbers import tidy
from routingmo.model.problem import Problem

FOR_DURATION = 0.25  # the share of the time, where the cost does not tell the duration
FOR_COST = 0.85  # of the rest, where the front is wanted too
MOST_FLEETS = 16  # sizes on the front's line

Point = tuple[float, float]  # a cost and a makespan


class Bounder:
    """For a problem with tasks. Another thread may read `best` while run() raises it."""

    def __init__(self, problem: Problem, objectives: Collection[str]) -> None:
        self._problem, self._objectives = problem, objectives
        self.best: Bounds | None = None
        self.has_solved = False  # a programme for the cost

    def run(self, allowance: Allowance) -> None:
        """Raises InfeasibleError if it proves that there is no plan."""
        problem, roads = self._problem, roads_of(self._problem)
        usable = usable_ways(problem, through_sites(problem, roads), every_way_round=True)
        self._workload = Workload(
            problem, roads, usable, Measure["ROUTE_COST" if "missed" in self._objectives else "COST"]
        )
        self._cost, self._duration = Total(self._workload), None
        if problem.is_priced or problem.optional_tasks:
            self._duration = Total(Workload(problem, roads, usable, Measure.DURATION))
            self._improve(self._duration, allowance.part(FOR_DURATION))
        wants_front = "makespan" in self._objectives and self._workload.most_routes > 1
        self._improve(self._cost, allowance.part(FOR_COST if wants_front else 1))
        if wants_front and self._cost.relaxation and self._cost.can_be_cut:
            self._trace_front(self._cost.relaxation, allowance)

    def _improve(self, total: Total, allowance: Allowance) -> None:
        self._publish([], self._cost.value)
        for _ in total.improve(allowance):
            self._publish([], self._cost.value)
            assert total.relaxation is not None
            total.relaxation.restrict(self._least_routes(), self._least_duration(self._cost.value))
            self.has_solved |= total is self._cost and total.relaxation.is_solved

    def _least_duration(self, cost: float) -> float:
        """Of all routes together, in a plan that costs this or more."""
        if self._duration:
            return self._duration.value
        return cost + float(self._problem.task_columns.time @ self._workload.count)

    def _least_routes(self) -> int:
        """On all days together."""
        workload, duration = self._workload, self._least_duration(self._cost.value)
        shift = float(workload.shifts.max())
        routes = max(workload.usable.least_fleet, math.ceil(duration / SLACK / shift) if shift else 0)
        if routes > workload.most_routes:
            fault = (
                f"the work takes at least {self._problem.show_time(duration)} with its driving, which is more than"
                f" {counted(workload.most_routes, 'shift')} of {self._problem.show_time(shift)}"
            )
            raise InfeasibleError("\n".join([fault, *for_the_fleet(self._problem)]))
        return routes

    def _least_makespan(self, cost: float, routes: int) -> float:
        """Of a plan that costs this or more, and has so many routes or fewer."""
        return tidy(max(self._workload.usable.least_makespan, self._least_duration(cost) / max(routes, 1)))

    def _publish(self, corners: list[Point], cost: float) -> None:
        """Every plan that is below all `corners` has this `cost` or more."""
        workload = self._workload
        vehicles = max(workload.usable.least_fleet, math.ceil(self._least_routes() / workload.days))
        points = _undominated([*corners, (cost, self._least_makespan(cost, workload.most_routes))])
        self.best = Bounds(self._cost.value, points[-1][1], vehicles, tuple(points))

    def _trace_front(self, relaxation: Relaxation, allowance: Allowance) -> None:
        """A plan that finishes sooner than some routes could has more of them, all short. That raises its cost."""
        workload, cost, corners = self._workload, self._cost.value, list[Point]()
        routes, soonest = max(self._least_routes(), 1), workload.usable.least_makespan
        for left in range(MOST_FLEETS, 0, -1):
            makespan, duration = self._least_makespan(cost, routes), self._least_duration(cost)
            if routes >= workload.most_routes or makespan <= soonest * SLACK or allowance.is_spent:
                return
            corners.append((cost, makespan))
            relaxation.restrict(routes + 1, duration, makespan)
            most = min(workload.most_routes, math.ceil(duration / soonest) if soonest else math.inf)
            bound = max(relaxation.bounds(allowance.part(1 / max(min(left, most - routes), 1)), (1,)), default=0)
            if bound >= relaxation.formulation.programme.dearest:  # there is no such plan, it seems
                return
            cost = max(cost, self._cost.rounded(bound))
            self._publish(corners, cost)
            routes = max(routes + 1, round(routes * (most / routes) ** (1 / left)))


def _undominated(points: list[Point]) -> list[Point]:
    kept: list[Point] = []
    for cost, makespan in sorted(points):
        if not kept or makespan < kept[-1][1]:
            kept.append((cost, makespan))
    return kept
