"""Values, faults and walks of plans, worked out from the user's numbers and nothing of the search's."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache, cached_property

import numpy as np

from routingmo.distances import Roads, Step, roads_of
from routingmo.distances.profiles import profiles_of
from routingmo.distances.spacing import scatter, task_distances
from routingmo.errors import InputError
from routingmo.evaluation.chains import Chain, Chains
from routingmo.evaluation.drives import Drive, Driver, Work
from routingmo.evaluation.faults import ClockFaults, access_faults, fleet_faults, limit_faults, task_faults
from routingmo.evaluation.timetable import Timetables
from routingmo.model.arrays import Floats
from routingmo.model.calendar import Days
from routingmo.model.network import Node
from routingmo.model.numbers import tidy
from routingmo.model.objectives import plan_values, with_missed
from routingmo.model.plan import Plan, Route, Stop, days_served, tasks_of
from routingmo.model.problem import Choice, Problem


class Scorer:
    def __init__(self, problem: Problem, roads: Roads | None = None, spacing: Floats | None = None) -> None:
        """`spacing` is what task_distances() gives, if it is at hand."""
        self.problem, self.roads, self._spacing = problem, roads or roads_of(problem), spacing
        self.profiles, self.profile_of_type = profiles_of(problem, self.roads)
        chains, timetables = [Chains(problem, each.roads) for each in self.profiles], Timetables(problem)
        self.drivers = [  # by type
            Driver(problem, index, self.profiles[profile], chains[profile], timetables)
            for index, profile in enumerate(self.profile_of_type)
        ]
        self._choice, self._working_days = cache(problem.services), problem.calendar.working
        self._are_fixed = not problem.task_columns.is_scheduled.any()
        self._has_barriers = bool(problem.vehicle_types) or not self.profiles[0].is_open.all()

    def score(self, plans: Sequence[Sequence[Route]], objectives: Collection[str] = ()) -> list[Plan]:
        """Plans from their routes' stops, breaks, days and vehicles. What cannot be driven costs infinity.

        The `objectives` decide whether there are values for compactness and latency, and whether missed is a cost.
        """
        for plan in plans:
            self._require_vehicles_and_days(plan)
        numbers: dict[Route, int] = {}  # the plans of a front share many routes
        numbered = [[numbers.setdefault(route, len(numbers)) for route in plan] for plan in plans]
        routes, is_timed = list(numbers), self.problem.has_clock or "latency" in objectives
        chains = self._cheapest_chains(routes)

        @cache
        def driven(number: int, services: Choice | None) -> tuple[Route, Drive]:
            drive = Drive(self.work(routes[number], services), chains[number], is_timed)
            return drive.scored(), drive

        scatter_of = cache(lambda number: self._scatter(routes[number]))
        scored = []
        for plan, its_numbers in zip(plans, numbered, strict=True):
            both = list(map(driven, its_numbers, self.services(plan)))
            its_routes, drives = tuple(route for route, _ in both), [drive for _, drive in both]
            values = plan_values(its_routes)
            if "compactness" in objectives:
                visits = sum(len(drive.work.tasks) for drive in drives)
                values["compactness"] = tidy(math.fsum(map(scatter_of, its_numbers)) / max(visits, 1))
            if "latency" in objectives:
                values["latency"] = self._latency(drives)
            unserved = self._unserved(drives)
            if self.problem.optional_tasks or "missed" in objectives:
                missed = math.fsum(self.problem.tasks[number - 1].value or 0 for number in unserved)
                values = with_missed(values, missed, "missed" in objectives)
            scored.append(Plan(its_routes, values, unserved))
        return scored

    def rescore(self, plan: Plan, objectives: Collection[str] = ()) -> Plan:
        """With all the values that it has. `objectives` are those of its front."""
        return self.score([plan.routes], {*objectives, *plan.values.keys() - {"missed"}})[0]

    def driver_of(self, route: Route) -> Driver:
        index = self.problem.type_of(route)
        assert index is not None
        return self.drivers[index]

    def work(self, route: Route, services: Choice | None = None) -> Work:
        return Work(self.driver_of(route), route, services)

    def services(self, routes: Sequence[Route]) -> Sequence[Choice | None]:
        """The services of each route, if tasks have schedules. What one takes on one day depends on all its days."""
        if self._are_fixed:
            return [None] * len(routes)
        served = days_served(routes).items()
        found = {(task, each.day): each for task, when in served for each in self._choice(task, tuple(when))}
        return [tuple(found[task, route.day] for task in tasks_of(route)) for route in routes]

    def service_costs(self, plan: Plan) -> list[list[float]]:
        """For each route, the service cost of each stop but its unloadings."""
        return [work.costs.tolist() for work in map(self.work, plan.routes, self.services(plan.routes))]

    def best_stops(
        self, depot: Node, options: Sequence[Sequence[Stop]], vehicle: str = ""
    ) -> tuple[float, tuple[Stop, ...]]:
        """The least driving through one stop of each set of options, and those stops."""
        driver = self.driver_of(Route((), depot=depot, vehicle=vehicle))
        chain = driver.chains.through_one_of_each(driver.index, options)
        return chain.drive, driver.chains.stops(chain)

    def walk(self, route: Route, services: Choice | None = None) -> list[Step]:
        self._require_vehicles_and_days([route])
        (chain,) = self._cheapest_chains([route])
        return Drive(self.work(route, services), chain, self.problem.has_clock).walk()

    def faults(self, plan: Plan) -> Iterator[str]:
        """Each rule that a scored plan breaks."""
        if not self._serves_each_once(plan):
            yield from task_faults(self.problem, plan.routes, self._combinations)
        yield from self.fleet_faults(plan)
        services = self.services(plan.routes) if self.problem.has_clock else [None] * len(plan.routes)
        for number, (route, its_services) in enumerate(zip(plan.routes, services, strict=True), 1):
            title = f"route {number}{f' ({route.name})' * bool(route.name)}"
            yield from (f"{title} {fault}" for fault in self.route_faults(route, its_services))

    def fleet_faults(self, plan: Plan) -> Iterator[str]:
        return fleet_faults(self.problem, plan.routes)

    def route_faults(self, route: Route, services: Choice | None = None) -> Iterator[str]:
        """Those that a scored route has by itself."""
        problem, driver = self.problem, self.driver_of(route)
        yield from limit_faults(problem, driver.vehicle, route)
        if self._has_barriers:
            yield from access_faults(problem, driver.vehicle, tasks_of(route))
        if problem.has_clock and route.leaves_at is not None:
            yield from ClockFaults(problem, driver.timetables, driver.vehicle, route, self.work(route, services).visits)

    def _serves_each_once(self, plan: Plan) -> bool:
        """A quick proof that no task has a fault."""
        tasks = [task for route in plan.routes for task in tasks_of(route)]
        is_complete = len({*tasks, *self.problem.optional_tasks}) == len(self.problem.tasks)
        return self._are_fixed and is_complete and len(tasks) == len(set(tasks))

    @cached_property
    def _combinations(self) -> list[tuple[Days, ...]]:
        return [self.problem.combinations(number) for number in range(1, len(self.problem.tasks) + 1)]

    def _require_vehicles_and_days(self, routes: Sequence[Route]) -> None:
        for number, route in enumerate(routes, 1):
            if route.day not in self._working_days:
                raise InputError(f"route {number} is on day {route.day}, which is no working day")
            if self.problem.type_of(route) is None:
                raise InputError(f"route {number} {self._no_such_type(route)}")
            positions = [0, *(rest.after for rest in route.breaks), len(route.stops)]
            if positions != sorted(positions):
                raise InputError(f"the breaks of route {number} are not in order among its {len(route.stops)} stops")

    def _no_such_type(self, route: Route) -> str:
        names = [each.name for each in self.problem.vehicle_types]
        if depots := [repr(each.depot) for each in self.problem.types if each.name == route.vehicle]:
            its = f" of type {route.vehicle!r}" * bool(names)
            return f"starts at {route.depot!r}, and the depot{its} is {' or '.join(depots)}"
        has = f"has the unknown vehicle type {route.vehicle!r}" if route.vehicle else "names no vehicle type"
        return f"{has}; there are {', '.join(map(repr, names)) or 'no types'}"

    def _cheapest_chains(self, routes: Sequence[Route]) -> list[Chain]:
        drivers, sharing = list(map(self.driver_of, routes)), defaultdict(list)
        for number, driver in enumerate(drivers):
            sharing[driver.chains].append(number)
        found: dict[int, Chain] = {}
        for chains, numbers in sharing.items():
            its_own = chains.through([drivers[n].index for n in numbers], [routes[n].stops for n in numbers])
            found.update(zip(numbers, its_own, strict=True))
        return [found[number] for number in range(len(routes))]

    def _unserved(self, drives: Sequence[Drive]) -> tuple[int, ...]:
        if not self.problem.optional_tasks:
            return ()
        served = [number for drive in drives for number in drive.work.numbers.tolist()]
        return tuple(sorted(set(self.problem.optional_tasks).difference(served)))

    def _latency(self, drives: Sequence[Drive]) -> float:
        weights = np.concatenate([[], *(self._priorities[drive.work.tasks] for drive in drives)])
        waits = np.concatenate([[], *(drive.finishes() for drive in drives)]) - self.problem.day_start
        total = math.fsum((weights[weights > 0] * waits[weights > 0]).tolist())
        return tidy(total / math.fsum(weights.tolist())) if total else 0.0

    @cached_property
    def _priorities(self) -> Floats:
        return np.array([task.priority for task in self.problem.tasks], dtype=np.float64)

    def _scatter(self, route: Route) -> float:
        if self._spacing is None:
            self._spacing = task_distances(self.roads)
        return scatter(self._spacing, np.array(tasks_of(route), dtype=np.int64) - 1)


def walks(problem: Problem, plan: Plan) -> list[list[Step]]:
    """Each route of a `plan` for `problem` in full: every link driven, every node served and every unloading."""
    scorer = Scorer(problem)
    routes = scorer.score([plan.routes])[0].routes
    return list(map(scorer.walk, routes, scorer.services(routes)))
