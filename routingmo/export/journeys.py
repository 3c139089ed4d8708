"""Routes as they are driven: each step with its place on the ground and its time. All exports start from these."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from routingmo.distances import Step
from routingmo.evaluation.scoring import Scorer
from routingmo.maps.geometry import length
from routingmo.model.atlas import Street
from routingmo.model.network import Manoeuvre, Network, Node, Point
from routingmo.model.numbers import fits
from routingmo.model.plan import Plan, Route
from routingmo.model.problem import Problem
from routingmo.patrol import scoring as patrol_scoring
from routingmo.patrol.model import Patrol

NO_STREET = Street()
ACTIONS = ("drive", "serve", "unload")  # the report and routingmo.h number them in this order


class Passage(NamedTuple):
    step: Step
    action: str
    ends_at: float  # since the route began
    street: Street = NO_STREET
    is_backward: bool = False  # against its link
    completes: tuple[Manoeuvre, ...] = ()


class Journey(NamedTuple):
    number: int
    route: Route
    passages: Sequence[Passage]
    title: str


class Journeys:
    def __init__(self, problem: Problem | Patrol) -> None:
        self.problem = problem
        self.atlas = problem.atlas if isinstance(problem, Problem) else None
        self.points = problem.points if isinstance(problem, Patrol) else problem.network.coordinates
        self._scorer = Scorer(problem) if isinstance(problem, Problem) else None
        network = problem.network if isinstance(problem, Problem) else None
        turns = network.turns if isinstance(network, Network) else ()
        self._turn_costs = {(turn.arrive_by, turn.node, turn.leave_by): turn.cost for turn in turns}
        self._manoeuvres: dict[int, list[Manoeuvre]] = defaultdict(list)  # by their last link
        for manoeuvre in network.manoeuvres if isinstance(network, Network) else ():
            self._manoeuvres[manoeuvre.links[-1]].append(manoeuvre)
        self.nodes: Sequence[Node] = network.nodes if network else list(self.points)
        self.depots = [depot.node for depot in problem.bases] if isinstance(problem, Problem) else [problem.depot]
        self.sites = problem.unload_sites if isinstance(problem, Problem) else ()
        self.has_points = all(node in self.points for node in self.nodes)

    def of(self, plan: Plan) -> list[Journey]:
        """Figures are worked out afresh, so a plan that does not suit the problem is refused."""
        if self._scorer is None:
            return self._of_patrol(plan)
        scored, several_days = self._scorer.score([plan.routes])[0], self._scorer.problem.calendar.days > 1
        journeys = []
        for number, (route, costs) in enumerate(zip(scored.routes, self._scorer.service_costs(scored), strict=True), 1):
            title = f"Route {number}" + f" ({route.name})" * bool(route.name) + f", day {route.day}" * several_days
            journeys.append(Journey(number, route, list(self._passages(self._scorer, route, iter(costs))), title))
        return journeys

    def has_dear_directions(self, route: Route) -> bool:
        """Whether it would drive less if it served some tasks the other way round."""
        assert self._scorer is not None
        modes = self._scorer.roads.modes
        options = [[mode.stop for mode in modes[stop.task - 1]] if stop.task else [stop] for stop in route.stops]
        as_given, _ = self._scorer.best_stops(route.depot, [[stop] for stop in route.stops])
        return not fits(as_given, self._scorer.best_stops(route.depot, options)[0])

    def shape(self, passage: Passage) -> Sequence[Point]:
        shape = passage.street.shape[:: -1 if passage.is_backward else 1]
        return shape or (self.points[passage.step.start], self.points[passage.step.end])

    def line(self, passages: Sequence[Passage]) -> list[Point]:
        points = [point for passage in passages for point in self.shape(passage)]
        return points[:1] + [point for before, point in pairwise(points) if point != before]

    def _passages(self, scorer: Scorer, route: Route, service_costs: Iterator[float]) -> Iterator[Passage]:
        problem, clock = scorer.problem, 0.0
        driven: list[Step] = []  # along links, since the depot or the last unloading
        for step in scorer.walk(route):
            street, is_backward, completed = NO_STREET, False, tuple[Manoeuvre, ...]()
            if step.link is not None:
                if driven and (last_link := driven[-1].link) is not None:
                    clock += self._turn_costs.get((last_link, step.start, step.link), 0)
                driven.append(step)
                completed = tuple(each for each in self._manoeuvres.get(step.link, ()) if _ends_with(driven, each))
                clock += sum(manoeuvre.cost for manoeuvre in completed)
                is_backward = step.start != problem.links[step.link].tail
                street = self.atlas.streets[step.link] if self.atlas else NO_STREET
            elif self.atlas and self.has_points and step.start != step.end:  # a straight line between stops
                street = Street(metres=length((self.points[step.start], self.points[step.end]), self.atlas.geographic))
            if step.unloads:
                clock, driven = clock + problem.unload_time, []
            elif step.task is None:
                clock += scorer.roads.cost_of(step)
            else:
                clock += next(service_costs) + problem.tasks[step.task - 1].service_time
            action = "unload" if step.unloads else "serve" if step.task else "drive"
            yield Passage(step, action, clock, street, is_backward, completed)
        if problem.unload_time and not problem.unload_sites and route.stops:
            yield Passage(Step(step.end, step.end, unloads=True), "unload", clock + problem.unload_time)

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


def _ends_with(steps: Sequence[Step], manoeuvre: Manoeuvre) -> bool:
    last = steps[-len(manoeuvre.links) :]
    return last[0].start == manoeuvre.start and [step.link for step in last] == list(manoeuvre.links)
