"""Values, faults and walks of plans, worked out from the user's numbers and nothing of the search's."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import groupby, islice, zip_longest
from operator import attrgetter

import numpy as np

from routingmo.distances import Roads, Step, roads_of
from routingmo.distances.spacing import scatter, task_distances
from routingmo.errors import InputError
from routingmo.evaluation.chains import Chain, Chains
from routingmo.model.arrays import Floats, Ints
from routingmo.model.calendar import Days
from routingmo.model.network import Node
from routingmo.model.numbers import fits, show, show_load, tidy
from routingmo.model.objectives import plan_values
from routingmo.model.plan import Plan, Route, Stop, days_served, tasks_of
from routingmo.model.problem import Choice, Problem


class Scorer:
    def __init__(self, problem: Problem, roads: Roads | None = None, spacing: Floats | None = None) -> None:
        """`spacing` is what task_distances() gives, if it is at hand."""
        self.problem, self.roads, self._spacing = problem, roads or roads_of(problem), spacing
        self._chains, self._columns = Chains(problem, self.roads), problem.task_columns
        self._depots = [depot.node for depot in problem.bases]
        self._choice, self._working_days = cache(problem.services), problem.calendar.working
        self._are_fixed = not self._columns.is_scheduled.any()

    def score(self, plans: Sequence[Sequence[Route]], compactness: bool = False) -> list[Plan]:
        """Plans from their routes' stops, days and depots. What cannot be driven costs infinity."""
        for plan in plans:
            self._require_days_and_depots(plan)
        numbers: dict[Route, int] = {}  # the plans of a front share many routes
        numbered = [[numbers.setdefault(route, len(numbers)) for route in plan] for plan in plans]
        routes = list(numbers)
        chains = self._chains.through([route.depot for route in routes], [route.stops for route in routes])
        scored_route = cache(lambda number, services: self._route(routes[number], chains[number], services))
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
        chain = self._chains.through_one_of_each(depot, options)
        return chain.drive, tuple(self._chains.modes.stops[chain.modes[1 : len(options) + 1]])

    def faults(self, plan: Plan) -> Iterator[str]:
        """Each rule that a scored plan breaks."""
        yield from self._task_faults(plan.routes)
        yield from self.fleet_faults(plan)
        for number, route in enumerate(plan.routes, 1):
            yield from (
                f"route {number}{f' ({route.name})' * bool(route.name)} {fault}" for fault in self._route_faults(route)
            )

    def _task_faults(self, routes: Sequence[Route]) -> Iterator[str]:
        problem, several_days = self.problem, self.problem.calendar.days > 1
        tasks = [task for route in routes for task in tasks_of(route)]
        if self._are_fixed and len(tasks) == len(set(tasks)) == len(problem.tasks):
            return
        served = days_served(routes)
        for number, allowed in enumerate(self._combinations, 1):
            if (days := tuple(served[number])) not in allowed:
                how = f"on days {list(days)}, which it does not allow" if several_days else f"{len(days)} times"
                yield f"{problem.describe(number)} is {f'served {how}' if days else 'not served'}"

    @cached_property
    def _combinations(self) -> list[tuple[Days, ...]]:
        return [self.problem.combinations(number) for number in range(1, len(self.problem.tasks) + 1)]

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
        """For each route, the service cost of each stop but its unloadings."""
        return [
            self._served(np.array(tasks_of(route), dtype=np.int32) - 1, services)[1]
            for route, services in zip(plan.routes, self._services(plan.routes), strict=True)
        ]

    def walk(self, route: Route) -> list[Step]:
        self._require_days_and_depots([route])
        (chain,) = self._chains.through([route.depot], [route.stops])
        if chain.drive == math.inf:
            raise InputError("the route cannot be driven")
        steps: list[Step] = []
        modes = self._chains.modes
        drives = self.roads.drives(modes.exit[chain.modes[:-1]], modes.entry[chain.modes[1:]])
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
        """The services of each route. What a task takes on one day depends on all its days."""
        if self._are_fixed:
            return [None] * len(routes)
        served = days_served(routes).items()
        found = {(task, each.day): each for task, when in served for each in self._choice(task, tuple(when))}
        return [tuple(found[task, route.day] for task in tasks_of(route)) for route in routes]

    def _served(self, tasks: Ints, services: Choice | None) -> tuple[list[float], list[float]]:
        """The demands and the costs of a route's tasks, which count from 0."""
        if services is None:
            return self._columns.demand[tasks].tolist(), self._columns.cost[tasks].tolist()
        return [each.demand for each in services], [each.cost for each in services]

    def _route_faults(self, route: Route) -> Iterator[str]:
        assert route.load is not None and route.duration is not None
        if not any(stop.task for stop in route.stops):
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

    def _route(self, route: Route, chain: Chain, services: Choice | None) -> Route:
        problem, tasks, (loads, costs) = self.problem, chain.tasks, self._served(chain.tasks, services)
        unloadings = len(route.stops) - len(tasks) if problem.unload_sites else bool(len(tasks))
        cost = chain.drive + math.fsum(costs) + unloadings * problem.unload_time
        duration, demands = cost + math.fsum(self._columns.time[tasks].tolist()), iter(loads)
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
    """Each route of a `plan` for `problem` in full: every link driven, every node served and every unloading."""
    scorer = Scorer(problem)
    return [scorer.walk(route) for route in plan.routes]
