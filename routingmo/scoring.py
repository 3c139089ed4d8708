"""Values, faults and walks of plans, worked out from the user's numbers and nothing of the search's."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise

from routingmo.arrays import ints
from routingmo.errors import InputError
from routingmo.model.numbers import fits, show, tidy
from routingmo.model.objectives import plan_values
from routingmo.model.plan import Plan, Route, Stop
from routingmo.model.problem import Choice, Problem, Service
from routingmo.roads import Mode, Roads, Step, roads_of

Stops = Sequence[Stop]
Layer = tuple[Mode, ...]  # the modes that a stop may stand for


class Scorer:
    def __init__(self, problem: Problem, roads: Roads | None = None) -> None:
        self.problem = problem
        self._roads = roads or roads_of(problem)
        self._layers: dict[Stop, Layer] = {}
        for modes in self._roads.modes:
            for mode in modes:
                self._layers[mode.stop] = (*self._layers.get(mode.stop, ()), mode)
        self._choice, self._working_days = cache(problem.services), problem.calendar.working
        self._combinations = [problem.combinations(number) for number in range(1, len(problem.tasks) + 1)]
        self._are_fixed = not any(task.schedule for task in problem.tasks)
        self._distances: dict[tuple[int, int], float] = {}

    def score(self, plans: Sequence[Sequence[Stops]], days: Sequence[Sequence[int]] | None = None) -> list[Plan]:
        """Plans from their routes' stops and days, by default the first. What cannot be driven costs infinity."""
        layers = {stops: self._layers_of(stops) for stops in dict.fromkeys(tuple(r) for plan in plans for r in plan)}
        self._measure(layers.values())

        @cache  # the plans of a front share many routes
        def route(stops: tuple[Stop, ...], day: int, services: Choice | None) -> Route:
            return self._route(stops, day, layers[stops], services)

        scored = []
        for plan, plan_days in zip(plans, days or [[1] * len(plan) for plan in plans], strict=True):
            routes = tuple(map(route, map(tuple, plan), plan_days, self._services(plan, plan_days)))
            scored.append(Plan(routes, plan_values(routes)))
        return scored

    def faults(self, plan: Plan) -> Iterator[str]:
        """Each rule that a scored plan breaks."""
        problem, several_days = self.problem, self.problem.calendar.days > 1
        served = _days_served([route.stops for route in plan.routes], [route.day for route in plan.routes])
        for number, allowed in enumerate(self._combinations, 1):
            if (days := tuple(served[number])) not in allowed:
                how = f"on days {list(days)}, which it does not allow" if several_days else f"{len(days)} times"
                yield f"{problem.describe(number)} is {f'served {how}' if days else 'not served'}"
        for day, used in sorted(Counter(route.day for route in plan.routes).items()):
            if problem.vehicles is not None and used > problem.vehicles:
                yield f"{used} vehicles are used{f' on day {day}' * several_days}, and the fleet has {problem.vehicles}"
        for number, route in enumerate(plan.routes, 1):
            yield from (f"route {number} {fault}" for fault in self._route_faults(route))

    def _services(self, plan: Sequence[Stops], days: Sequence[int]) -> Sequence[Choice | None]:
        """For each route, where what a task takes depends on all its days."""
        for number, day in enumerate(days, 1):
            if day not in self._working_days:
                raise InputError(f"route {number} is on day {day}, which is no working day")
        if self._are_fixed:
            return [None] * len(plan)
        served = _days_served(plan, days).items()
        found = {(task, each.day): each for task, when in served for each in self._choice(task, tuple(when))}
        return [tuple(found[stop.task, day] for stop in stops) for stops, day in zip(plan, days, strict=True)]

    def rescore(self, plan: Plan) -> Plan:
        return self.score([[route.stops for route in plan.routes]], [[route.day for route in plan.routes]])[0]

    def service_costs(self, plan: Plan) -> list[list[float]]:
        """By route and stop."""
        services = self._services([route.stops for route in plan.routes], [route.day for route in plan.routes])
        return [
            [each.cost for each in self._served(route.stops, found)]
            for route, found in zip(plan.routes, services, strict=True)
        ]

    def driving_cost(self, step: Step) -> float:
        return self._roads.cost_of(step)

    def _served(self, stops: Stops, services: Choice | None) -> Sequence[Service]:
        return services or [self.problem.choices[stop.task - 1][0][0] for stop in stops]

    def walk(self, route: Route) -> list[Step]:
        layers = self._layers_of(stops := route.stops)
        self._measure([layers])
        drive, modes = self._cheapest(layers)
        if drive == math.inf:
            raise InputError("the route cannot be driven")
        drives = self._roads.drives(ints(mode.exit for mode in modes[:-1]), ints(mode.entry for mode in modes[1:]))
        steps = list(drives[0])
        for stop, onward in zip(stops, drives[1:], strict=True):
            steps += [Step(stop.start, stop.end, self.problem.tasks[stop.task - 1].link, stop.task), *onward]
        return steps

    def _route_faults(self, route: Route) -> Iterator[str]:
        assert route.load is not None and route.duration is not None
        if not route.stops:
            yield "serves nothing"
        if not fits(route.load, self.problem.capacity):
            yield f"carries {show(route.load)}, and the capacity is {show(self.problem.capacity)}"
        if route.duration == math.inf:
            yield "cannot be driven"
        elif not fits(route.duration, self.problem.shift):
            taken, shift = map(self.problem.show_time, (route.duration, self.problem.shift))
            yield f"takes {taken}, and the shift is {shift}"

    def _layers_of(self, stops: Stops) -> list[Layer]:
        depot = (self._roads.depot,)
        try:
            return [depot, *map(self._layers.__getitem__, stops), depot]
        except KeyError as unknown:
            stop: Stop = unknown.args[0]
        if not 1 <= stop.task <= len(self.problem.tasks):
            raise InputError(f"there is no task {stop.task}")
        raise InputError(f"{self.problem.describe(stop.task)} cannot be served from {stop.start!r} to {stop.end!r}")

    def _measure(self, routes: Iterable[list[Layer]]) -> None:
        """Find at once all the distances that these routes need."""
        needed = {
            (before.exit, after.entry)
            for layers in routes
            for earlier, later in pairwise(layers)
            for before in earlier
            for after in later
        }
        pairs = sorted(needed.difference(self._distances))
        found = self._roads.pairwise(ints(pair[0] for pair in pairs), ints(pair[1] for pair in pairs))
        self._distances.update(zip(pairs, found.tolist(), strict=True))

    def _cheapest(self, layers: list[Layer]) -> tuple[float, list[Mode]]:
        """The least driving through one mode of each layer, and those modes."""
        distances = self._distances
        if all(len(layer) == 1 for layer in layers):
            modes = [layer[0] for layer in layers]
            return math.fsum([distances[before.exit, after.entry] for before, after in pairwise(modes)]), modes
        labels = [[(0.0, 0)]]  # for each mode: the least driving up to it, and the mode before
        for earlier, later in pairwise(layers):
            reached = [(label[0], mode.exit) for label, mode in zip(labels[-1], earlier, strict=True)]
            labels.append(
                [
                    min([(drive + distances[exit, mode.entry], index) for index, (drive, exit) in enumerate(reached)])
                    for mode in later
                ]
            )
        modes, chosen = [], 0
        for layer, layer_labels in zip(reversed(layers), reversed(labels), strict=True):
            modes.append(layer[chosen])
            chosen = layer_labels[chosen][1]
        return labels[-1][0][0], modes[::-1]

    def _route(self, stops: tuple[Stop, ...], day: int, layers: list[Layer], services: Choice | None) -> Route:
        served = self._served(stops, services)
        cost = self._cheapest(layers)[0] + math.fsum([service.cost for service in served])
        duration = cost + math.fsum([self.problem.tasks[stop.task - 1].service_time for stop in stops])
        load = math.fsum([service.demand for service in served])
        return Route(
            stops, depot=self.problem.depot, day=day, cost=tidy(cost), duration=tidy(duration), load=tidy(load)
        )


def _days_served(plan: Sequence[Stops], days: Sequence[int]) -> dict[int, list[int]]:
    """By task, in order."""
    served: dict[int, list[int]] = defaultdict(list)
    for day, stops in sorted(zip(days, plan, strict=True), key=lambda route: route[0]):
        for stop in stops:
            served[stop.task].append(day)
    return served


def walks(problem: Problem, plan: Plan) -> list[list[Step]]:
    """Each route in full: every link driven and every node served, from the depot back to it."""
    scorer = Scorer(problem)
    return [scorer.walk(route) for route in plan.routes]
