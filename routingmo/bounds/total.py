"""The best bound on a sum over all routes, their cost or their duration, from each relaxation that applies."""

from __future__ import annotations

import math
from collections.abc import Iterator

from routingmo.bounds.allowance import Allowance
from routingmo.bounds.q_routes import RouteRelaxation, drive_costs, whole_loads
from routingmo.bounds.relaxation import Relaxation
from routingmo.bounds.simple import simple_bound
from routingmo.bounds.stops import Stops
from routingmo.bounds.streets import Streets
from routingmo.bounds.workload import Workload
from routingmo.distances import GraphRoads
from routingmo.model.network import Network
from routingmo.model.numbers import tidy
from routingmo.model.problem import Problem

MOST_STOPS = 3000  # for the programme, which prices all pairs
BEFORE_Q_ROUTES = {Streets: 0.5, Stops: 0.1}  # the share of the time for cuts; on a table they gain slowly
CLOSE = 0.99  # cuts that are further below the best bound will not catch up
MARGIN = 1e-10  # for the noise in the sums of a plan
# Until the first programme is solved, roughly:
SECONDS_TO_START, SECONDS_A_PAIR_OF_LINKS, SECONDS_A_PAIR_OF_STOPS = 0.03, 1e-7, 3e-7


def seconds_to_start(problem: Problem) -> float:
    if isinstance(problem.network, Network):
        return SECONDS_TO_START + SECONDS_A_PAIR_OF_LINKS * len(problem.links) ** 2
    size = len(problem.tasks)
    return SECONDS_TO_START + SECONDS_A_PAIR_OF_STOPS * size**2 if size <= MOST_STOPS else math.inf


class Total:
    def __init__(self, workload: Workload) -> None:
        self.workload = workload
        self.relaxation: Relaxation | None = None
        self.value, self._by_cuts = self.rounded(simple_bound(workload)), -math.inf

    def rounded(self, bound: float) -> float:
        """Up to the next value that a plan can have, where costs are whole units."""
        bound, scale = max(bound, 0) * (1 - MARGIN), self.workload.unit_scale
        return tidy(math.ceil(bound * scale) / scale if scale else bound)

    @property
    def can_be_cut(self) -> bool:
        """Whether more cuts may raise the value."""
        return self._by_cuts >= CLOSE * self.value

    def improve(self, allowance: Allowance) -> Iterator[None]:
        """Yields when the value may have risen. The caller may then restrict the relaxation by what follows from it."""
        workload, roads = self.workload, self.workload.roads
        if allowance.is_spent or not (isinstance(roads, GraphRoads) or len(workload.count) <= MOST_STOPS):
            return
        formulation = Streets(workload, roads) if isinstance(roads, GraphRoads) else Stops(workload)
        self.relaxation = relaxation = Relaxation(formulation)
        yield
        if loads := whole_loads(workload):
            yield from self._cut(relaxation, allowance.part(BEFORE_Q_ROUTES[type(formulation)]))
            table = drive_costs(workload, allowance)
            for bound in () if allowance.is_spent else RouteRelaxation(relaxation, loads, table).bounds(allowance):
                self.value = max(self.value, self.rounded(bound))
                yield
        if not loads or self.can_be_cut:
            yield from self._cut(relaxation, allowance)

    def _cut(self, relaxation: Relaxation, allowance: Allowance) -> Iterator[None]:
        for bound in map(self.rounded, relaxation.bounds(allowance)):
            self.value, self._by_cuts = max(self.value, bound), max(self._by_cuts, bound)
            yield
