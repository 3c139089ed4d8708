"""The steps of one route with their times, and its waits and breaks between them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from routingmo.distances import Step
from routingmo.evaluation.scoring import Scorer
from routingmo.maps.geometry import length
from routingmo.model.atlas import Street
from routingmo.model.network import Manoeuvre, Network, Node
from routingmo.model.plan import Route
from routingmo.model.problem import Choice

NO_STREET = Street()
ACTIONS = ("drive", "serve", "unload")  # the report and routingmo.h number them in this order
PAUSES = ("wait", "break")
NOISE = 1e-9  # of a time of day; a shorter wait is rounding


class Passage(NamedTuple):
    step: Step
    action: str
    ends_at: float  # since the route began
    street: Street = NO_STREET
    is_backward: bool = False  # against its link
    completes: tuple[Manoeuvre, ...] = ()
    at: float | None = None  # when it starts on the problem's clock, after the turn into it
    is_gate: bool = False  # a drive along the link of no length that bears the size limit of a node
    takes: float = 0  # without the turn into it

    @property
    def ends(self) -> tuple[Node, Node]:
        return self.step.start, self.step.end

    @property
    def is_halt(self) -> bool:
        """Whether the vehicle stands: to serve a node, unload, wait or rest."""
        return self.step.link is None and self.step.start == self.step.end


class _Clock:
    """Follows a scored route. Where that has times they hold, and the vehicle waits for them."""

    def __init__(self, route: Route, has_clock: bool) -> None:
        self._route, self._leaves_at = route, route.leaves_at or 0.0
        self._has_clock = has_clock
        self.elapsed = 0.0
        self.passages: list[Passage] = []

    def add(self, passage: Passage, takes: float) -> None:
        at = self._leaves_at + self.elapsed if self._has_clock else None
        self.elapsed += takes
        self.passages.append(passage._replace(ends_at=self.elapsed, at=at, takes=takes))

    def wait(self, node: Node, until: float | None) -> None:
        if until is not None and (left := until - self._leaves_at - self.elapsed) > NOISE * until:
            self.add(Passage(Step(node, node), "wait", 0), left)

    def rest(self, node: Node, stops_made: int) -> None:
        for rest in self._route.breaks:
            if rest.after == stops_made:
                self.wait(node, rest.at)
                self.add(Passage(Step(node, node), "break", 0), rest.length)


class Timekeeper:
    def __init__(self, scorer: Scorer) -> None:
        self._scorer, self._problem, network = scorer, scorer.problem, scorer.problem.network
        turns = network.turns if isinstance(network, Network) else ()
        self._turn_costs = {(turn.arrive_by, turn.node, turn.leave_by): turn.cost for turn in turns}
        self._manoeuvres: dict[int, list[Manoeuvre]] = defaultdict(list)  # by their last link
        for manoeuvre in network.manoeuvres if isinstance(network, Network) else ():
            self._manoeuvres[manoeuvre.links[-1]].append(manoeuvre)
        restricted = network.restrictions if isinstance(network, Network) and self._problem.atlas else ()
        self._gates = {
            link for link in restricted if not (self._problem.link_lengths[link] or self._problem.links[link].cost)
        }
        self._has_points = all(node in network.coordinates for node in network.nodes)

    def passages(self, route: Route, services: Choice | None) -> list[Passage]:
        """Of a scored route, on its own type's roads and at its speeds."""
        problem, clock, work = self._problem, _Clock(route, self._problem.has_clock), self._scorer.work(route, services)
        spans, stops_made, node = work.visits.spans.tolist(), 0, route.depot
        clock.rest(node, stops_made)
        for passage, turn_cost in self._turning(self._scorer.walk(route, services)):
            clock.elapsed += turn_cost
            node = passage.step.end
            if passage.action == "drive":
                clock.add(passage, work.driver.profile.roads.cost_of(passage.step))
                continue
            clock.wait(passage.step.start, route.stops[stops_made].at)
            clock.add(passage, spans[stops_made])
            stops_made += 1
            if passage.step.unloads:
                trip = takewhile(lambda stop: stop.task, route.stops[stops_made:])
                clock.wait(node, max((problem.tasks[stop.task - 1].release for stop in trip), default=None))
            clock.rest(node, stops_made)
        unloading = problem.unload_time if route.stops and not problem.unload_sites else 0
        if route.leaves_at is not None:
            clock.wait(node, route.leaves_at + (route.duration or 0) - unloading)
        if unloading:
            clock.add(Passage(Step(node, node, unloads=True), "unload", 0), unloading)
        return clock.passages

    def untimed(self, step: Step) -> Passage:
        problem, atlas, street, is_backward = self._problem, self._problem.atlas, NO_STREET, False
        if step.link is not None:
            is_backward = step.start != problem.links[step.link].tail
            street = atlas.streets[step.link] if atlas else NO_STREET
        elif atlas and self._has_points and step.start != step.end:  # a straight line between stops
            points = problem.network.coordinates
            street = Street(metres=length((points[step.start], points[step.end]), atlas.geographic))
        action = "unload" if step.unloads else "serve" if step.task else "drive"
        return Passage(step, action, 0, street, is_backward, is_gate=action == "drive" and step.link in self._gates)

    def _turning(self, steps: Sequence[Step]) -> Iterator[tuple[Passage, float]]:
        """Each step, and what it costs to turn into it."""
        driven: list[Step] = []  # along links, since the depot or the last unloading
        for step in steps:
            cost, completed = 0.0, tuple[Manoeuvre, ...]()
            if step.link is not None:
                if driven and (last_link := driven[-1].link) is not None:
                    cost = self._turn_costs.get((last_link, step.start, step.link), 0)
                driven.append(step)
                completed = tuple(each for each in self._manoeuvres.get(step.link, ()) if _ends_with(driven, each))
            elif step.unloads:
                driven = []
            yield self.untimed(step)._replace(completes=completed), cost + sum(each.cost for each in completed)


def _ends_with(steps: Sequence[Step], manoeuvre: Manoeuvre) -> bool:
    last = steps[-len(manoeuvre.links) :]
    return last[0].start == manoeuvre.start and [step.link for step in last] == list(manoeuvre.links)
