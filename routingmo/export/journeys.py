"""Routes as they are driven: each step with its place on the ground and its time. All exports start from these."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count, pairwise
from typing import NamedTuple

from routingmo.distances import Step
from routingmo.evaluation.scoring import Scorer
from routingmo.export.calls import Call, calls_in
from routingmo.export.passages import Passage, Timekeeper
from routingmo.model.clock import clock
from routingmo.model.durations import spoken
from routingmo.model.network import Node, Point
from routingmo.model.numbers import fits, show
from routingmo.model.plan import Plan, Route, tasks_of
from routingmo.model.problem import Problem
from routingmo.patrol import scoring as patrol_scoring
from routingmo.patrol.model import Patrol


class Journey(NamedTuple):
    number: int
    route: Route
    passages: Sequence[Passage]
    title: str

    @property
    def takes(self) -> float:
        return self.passages[-1].ends_at if self.passages else 0

    @property
    def ends_at(self) -> float:
        """On the problem's clock."""
        return (self.route.leaves_at or 0) + self.takes

    def time_spent(self, action: str) -> float:
        """In waits or in breaks."""
        start = self.route.leaves_at or 0
        return sum(
            start + each.ends_at - each.at for each in self.passages if each.action == action and each.at is not None
        )


def crews_of(plan: Sequence[Journey]) -> list[str]:
    """A route that has no crew's name takes the lowest number that is free on its day."""
    taken = {(each.route.day, each.route.name.casefold()) for each in plan}
    crews, seen = [], set()
    for route in (each.route for each in plan):
        name = route.name
        if not name or (route.day, name.casefold()) in seen:
            name = next(str(number) for number in count(1) if (route.day, str(number)) not in taken)
        taken.add((route.day, name.casefold()))
        seen.add((route.day, name.casefold()))
        crews.append(name)
    return crews


def crew_names(plan: Sequence[Journey]) -> list[str]:
    """As a title has them."""
    return [f"Crew {name}" if name.isdecimal() else name for name in crews_of(plan)]


class Journeys:
    def __init__(self, problem: Problem | Patrol) -> None:
        self.problem = problem
        self.atlas = problem.atlas if isinstance(problem, Problem) else None
        self.points = problem.points if isinstance(problem, Patrol) else problem.network.coordinates
        self._scorer = Scorer(problem) if isinstance(problem, Problem) else None
        network = problem.network if isinstance(problem, Problem) else None
        self._timekeeper = Timekeeper(self._scorer) if self._scorer else None
        self.nodes: Sequence[Node] = network.nodes if network else list(self.points)
        self.depots = problem.depot_nodes if isinstance(problem, Problem) else [problem.depot]
        self.sites = problem.unload_sites if isinstance(problem, Problem) else ()
        self.has_clock = isinstance(problem, Problem) and problem.has_clock
        self.is_timed = isinstance(problem, Problem) and problem.is_timed
        self.has_points = all(node in self.points for node in self.nodes)

    def of(self, plan: Plan) -> list[Journey]:
        """Figures are worked out afresh, so a plan that does not suit the problem is refused."""
        if self._scorer is None or self._timekeeper is None:
            return self._of_patrol(plan)
        routes, several_days = self._scorer.score([plan.routes])[0].routes, self._scorer.problem.calendar.days > 1
        journeys = []
        for number, (route, services) in enumerate(zip(routes, self._scorer.services(routes), strict=True), 1):
            who = ", ".join(filter(None, (route.name, route.vehicle)))
            title = f"Route {number}" + f" ({who})" * bool(who) + f", day {route.day}" * several_days
            journeys.append(Journey(number, route, self._timekeeper.passages(route, services), title))
        return journeys

    def unserved(self, plan: Sequence[Journey]) -> list[Passage]:
        """A passage for each optional task that the plan leaves out."""
        if not (isinstance(problem := self.problem, Problem) and self._timekeeper):
            return []
        passages = []
        for number in sorted(set(problem.optional_tasks).difference(*(tasks_of(each.route) for each in plan))):
            task = problem.tasks[number - 1]
            start, end = (task.node, task.node) if task.link is None else problem.links[task.link].directions[0]
            assert start is not None and end is not None
            passages.append(self._timekeeper.untimed(Step(start, end, task.link, number))._replace(action="unserved"))
        return passages

    def calls(self, passages: Sequence[Passage]) -> list[Call]:
        """The bins that these passages serve, in driving order."""
        if not (isinstance(self.problem, Problem) and self.atlas and self.atlas.bins):
            return []
        return [call for passage in passages for call in calls_in(self.problem, passage)]

    def time_of(self, call: Call) -> str:
        """On the clock, or without one since the route began."""
        return self.span(call.starts_at) if call.at is None else self.time_of_day(call.at)

    def span(self, duration: float) -> str:
        return spoken(duration) if self.is_timed else show(round(duration, 6))

    def depots_of(self, plan: Sequence[Journey]) -> list[Node]:
        """Where its routes start and end; all depots if it has no route."""
        is_closed = isinstance(self.problem, Problem) and not self.problem.open_routes
        ends = (journey.passages[-1].step.end for journey in plan if journey.passages and is_closed)
        return list(dict.fromkeys([*(journey.route.depot for journey in plan), *ends])) or self.depots

    def time_of_day(self, at: float) -> str:
        return clock(at) if self.is_timed else show(round(at, 6))

    def hours_of(self, journey: Journey) -> str:
        return f"{self.time_of_day(journey.route.leaves_at or 0)} to {self.time_of_day(journey.ends_at)}"

    def has_dear_directions(self, route: Route) -> bool:
        """Whether it would drive less if it served some tasks the other way round."""
        assert self._scorer is not None
        modes = self._scorer.roads.modes
        options = [[mode.stop for mode in modes[stop.task - 1]] if stop.task else [stop] for stop in route.stops]
        as_given, _ = self._scorer.best_stops(route.depot, [[stop] for stop in route.stops], route.vehicle)
        return not fits(as_given, self._scorer.best_stops(route.depot, options, route.vehicle)[0])

    def shape(self, passage: Passage) -> Sequence[Point]:
        shape = passage.street.shape[:: -1 if passage.is_backward else 1]
        return shape or (self.points[passage.step.start], self.points[passage.step.end])

    def line(self, passages: Sequence[Passage]) -> list[Point]:
        points = [point for passage in passages for point in self.shape(passage)]
        return points[:1] + [point for before, point in pairwise(points) if point != before]

    def _of_patrol(self, plan: Plan) -> list[Journey]:
        patrol, journeys = self.problem, []
        assert isinstance(patrol, Patrol)
        patrol_scoring.require_right(patrol, [route.nodes for route in plan.routes])
        for number, route in enumerate(plan.routes, 1):
            arcs = zip(pairwise(route.nodes), patrol_scoring.clock(patrol, route.nodes)[1:], strict=True)
            passages = [
                Passage(Step(*arc), "serve" if patrol.profits.get(arc) else "drive", time) for arc, time in arcs
            ]
            journeys.append(Journey(number, route, passages, f"Vehicle {number}"))
        return journeys
