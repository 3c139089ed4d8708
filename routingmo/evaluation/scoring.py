"""Values, faults and walks of plans, worked out from the user's numbers and nothing of the search's."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby, islice, pairwise, zip_longest
from operator import attrgetter

import numpy as np

from routingmo.distances import Mode, Roads, Step, roads_of
from routingmo.distances.spacing import scatter, task_distances
from routingmo.errors import InputError
from routingmo.model.arrays import Floats, ints
from routingmo.model.network import Node
from routingmo.model.numbers import fits, show, show_load, tidy
from routingmo.model.objectives import plan_values
from routingmo.model.plan import Plan, Route, Stop, days_served, tasks_of
from routingmo.model.problem import Choice, Problem, Service

Layer = tuple[Mode, ...]  # the modes that a stop may stand for


class Scorer:
    def __init__(self, problem: Problem, roads: Roads | None = None, spacing: Floats | None = None) -> None:
        """`spacing` is what task_distances() gives, if it is at hand."""
        self.problem, self.roads, self._spacing = problem, roads or roads_of(problem), spacing
        self._layers: dict[Stop, Layer] = {site.stop: (site,) for site in self.roads.sites}
        for modes in self.roads.modes:
            for mode in modes:
                self._layers[mode.stop] = (*self._layers.get(mode.stop, ()), mode)
        self._depots = {depot.stop.start: depot for depot in self.roads.depots}
        self._choice, self._working_days = cache(problem.services), problem.calendar.working
        self._combinations = [problem.combinations(number) for number in range(1, len(problem.tasks) + 1)]
        self._are_fixed = not any(task.schedule for task in problem.tasks)
        self._distances: dict[tuple[int, int], float] = {}

    def score(self, plans: Sequence[Sequence[Route]], compactness: bool = False) -> list[Plan]:
        """Plans from their routes' stops, days and depots. What cannot be driven costs infinity."""
        for plan in plans:
            self._require_days_and_depots(plan)
        numbers: dict[Route, int] = {}  # the plans of a front share many routes
        numbered = [[numbers.setdefault(route, len(numbers)) for route in plan] for plan in plans]
        routes = list(numbers)
        self._measure(layers := list(map(self._layers_of, routes)))
        scored_route = cache(lambda number, services: self._route(routes[number], layers[number], services))
        scatter_of = cache(lambda number: self._scatter(routes[number]))
        scored = []
        for plan, its_numbers in zip(plans, numbered, strict=True):
            values = plan_values(its_routes := tuple(map(scored_route, its_numbers, self._services(plan))))
            if compactness:
                visits = sum(len(tasks_of(route)) for route in plan)
                values["compactness"] = tidy(math.fsum(map(scatter_of, its_numbers)) / max(visits, 1))
            scored.append(Plan(its_routes, values))
        return scored

    def rescore(self, plan: Plan) -> Plan:
        return self.score([plan.routes], "compactness" in plan.values)[0]

    def best_stops(self, depot: Node, options: Sequence[Sequence[Stop]]) -> tuple[float, tuple[Stop, ...]]:
        """The least driving through one stop of each set of options, and those stops."""
        layers = self._with_ends(depot, [tuple(m for stop in stops for m in self._layer_of(stop)) for stops in options])
        self._measure([layers])
        drive, modes = self._cheapest(layers)
        return drive, tuple(mode.stop for mode in modes[1 : len(options) + 1])

    def faults(self, plan: Plan) -> Iterator[str]:
        """Each rule that a scored plan breaks."""
        problem, several_days = self.problem, self.problem.calendar.days > 1
        served = days_served(plan.routes)
        for number, allowed in enumerate(self._combinations, 1):
            if (days := tuple(served[number])) not in allowed:
                how = f"on days {list(days)}, which it does not allow" if several_days else f"{len(days)} times"
                yield f"{problem.describe(number)} is {f'served {how}' if days else 'not served'}"
        yield from self.fleet_faults(plan)
        for number, route in enumerate(plan.routes, 1):
            yield from (
                f"route {number}{f' ({route.name})' * bool(route.name)} {fault}" for fault in self._route_faults(route)
            )

    def fleet_faults(self, plan: Plan) -> Iterator[str]:
        problem, several_days = self.problem, self.problem.calendar.days > 1
        for day, used in sorted(Counter(route.day for route in plan.routes).items()):
            if problem.vehicles is not None and used > problem.vehicles:
                yield f"{used} vehicles are used{f' on day {day}' * several_days}, and the fleet has {problem.vehicles}"
        fleets = {depot.node: depot.vehicles or math.inf for depot in problem.depots}
        for (day, depot), used in Counter((route.day, route.depot) for route in plan.routes).items():
            if used > fleets.get(depot, used):
                yield f"{used} vehicles leave depot {depot}{f' on day {day}' * several_days}, which has {fleets[depot]}"

    def service_costs(self, plan: Plan) -> list[list[float]]:
        """By route, for each stop but its unloadings."""
        return [
            [each.cost for each in self._served(*route)]
            for route in zip(plan.routes, self._services(plan.routes), strict=True)
        ]

    def walk(self, route: Route) -> list[Step]:
        self._require_days_and_depots([route])
        self._measure([layers := self._layers_of(route)])
        drive, modes = self._cheapest(layers)
        if drive == math.inf:
            raise InputError("the route cannot be driven")
        steps: list[Step] = []
        drives = self.roads.drives(ints(mode.exit for mode in modes[:-1]), ints(mode.entry for mode in modes[1:]))
        for drive_there, stop in zip_longest(drives, route.stops):
            steps += drive_there
            if stop and stop.is_unloading:
                steps.append(Step(stop.start, stop.end, unloads=True))
            elif stop:
                steps.append(Step(stop.start, stop.end, self.problem.tasks[stop.task - 1].link, stop.task))
        return steps

    def _require_days_and_depots(self, routes: Sequence[Route]) -> None:
        for number, route in enumerate(routes, 1):
            if route.day not in self._working_days:
                raise InputError(f"route {number} is on day {route.day}, which is no working day")
            if route.depot not in self._depots:
                depots = " or ".join(map(repr, self._depots))
                raise InputError(f"route {number} starts at {route.depot!r}, and the depot is {depots}")

    def _services(self, routes: Sequence[Route]) -> Sequence[Choice | None]:
        """For each route, where what a task takes depends on all its days."""
        if self._are_fixed:
            return [None] * len(routes)
        served = days_served(routes).items()
        found = {(task, each.day): each for task, when in served for each in self._choice(task, tuple(when))}
        return [tuple(found[task, route.day] for task in tasks_of(route)) for route in routes]

    def _served(self, route: Route, services: Choice | None) -> Sequence[Service]:
        return services or [self.problem.choices[task - 1][0][0] for task in tasks_of(route)]

    def _route_faults(self, route: Route) -> Iterator[str]:
        assert route.load is not None and route.duration is not None
        if not tasks_of(route):
            yield "serves nothing"
        elif self.problem.unload_sites and not route.stops[-1].is_unloading:
            yield "ends without unloading"
        if not fits(route.load, self.problem.capacity):
            capacity = self.problem.capacity
            yield f"carries {show_load(route.load, capacity)}, and the capacity is {show(capacity)}"
        if route.duration == math.inf:
            yield "cannot be driven"
        elif not fits(route.duration, self.problem.shift):
            taken, shift = map(self.problem.show_time, (route.duration, self.problem.shift))
            yield f"takes {taken}, and the shift is {shift}"

    def _layers_of(self, route: Route) -> list[Layer]:
        return self._with_ends(route.depot, list(map(self._layer_of, route.stops)))

    def _with_ends(self, depot: Node, layers: list[Layer]) -> list[Layer]:
        start: list[Layer] = [(self._depots[depot],)]
        return start + layers + start * (not self.problem.open_routes)

    def _layer_of(self, stop: Stop) -> Layer:
        if layer := self._layers.get(stop):
            return layer
        if stop.is_unloading:
            raise InputError(f"node {stop.start!r} is no unloading site")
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
        found = self.roads.pairwise(ints(pair[0] for pair in pairs), ints(pair[1] for pair in pairs))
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
        (drive, _), chosen = min((label, index) for index, label in enumerate(labels[-1]))
        modes = []
        for layer, layer_labels in zip(reversed(layers), reversed(labels), strict=True):
            modes.append(layer[chosen])
            chosen = layer_labels[chosen][1]
        return drive, modes[::-1]

    def _route(self, route: Route, layers: list[Layer], services: Choice | None) -> Route:
        problem, served, tasks = self.problem, self._served(route, services), tasks_of(route)
        unloadings = len(route.stops) - len(tasks) if problem.unload_sites else bool(tasks)
        cost = self._cheapest(layers)[0] + math.fsum([each.cost for each in served]) + unloadings * problem.unload_time
        duration = cost + math.fsum([problem.tasks[task - 1].service_time for task in tasks])
        demands = (each.demand for each in served)
        trips = (len(list(stops)) for unloads, stops in groupby(route.stops, attrgetter("is_unloading")) if not unloads)
        load = max(
            (math.fsum(islice(demands, size)) for size in (trips if problem.unload_sites else [None])), default=0
        )
        return replace(route, cost=tidy(cost), duration=tidy(duration), load=tidy(load))

    def _scatter(self, route: Route) -> float:
        if self._spacing is None:
            self._spacing = task_distances(self.roads)
        return scatter(self._spacing, np.array(tasks_of(route), dtype=np.int64) - 1)


def walks(problem: Problem, plan: Plan) -> list[list[Step]]:
    """Each route in full: every link driven, every node served and every unloading."""
    scorer = Scorer(problem)
    return [scorer.walk(route) for route in plan.routes]
