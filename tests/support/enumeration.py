"""Every plan of a small problem, from the user's model alone. It shares nothing with the compiler or the scorer."""

import heapq
import math
from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import count, product
from typing import NamedTuple

from driving import Driving
from every_route import Found, Routes, fits

from routingmo import Route, Stop


class Best(NamedTuple):
    """The values of some routes. `scatter` and `delay` are the sums behind their compactness and their latency."""

    cost: float = 0
    makespan: float = 0
    vehicles: int = 0
    scatter: float = 0
    delay: float = 0
    routes: tuple = ()


def cheapest_routes(problem, depot):
    """Of a plain problem, the best route for each set of services (task, demand, cost) that has one."""
    services = {(n, each.demand, each.cost) for n, task in enumerate(problem.choices, 1) for c in task for each in c}
    driving, order, routes, lightest = Driving(problem), count(), {}, {}
    queue = [(0, 0, next(order), 0, (depot, ()), frozenset(), ())]
    while queue:  # Dijkstra's algorithm over all that the rest of a route depends on
        cost, load, _, time, position, served, stops = heapq.heappop(queue)
        is_unloaded = not problem.unload_sites or (bool(stops) and stops[-1].is_unloading)
        if not fits(cost + time, problem.shift) or load >= lightest.get((position, served, is_unloaded), math.inf):
            continue
        lightest[position, served, is_unloaded] = load
        if served and is_unloaded:
            home = 0 if problem.open_routes else driving.to_facility(position, depot)[0]
            total = cost + home + (0 if problem.unload_sites else problem.unload_time)
            if total < (routes[served].cost if served in routes else math.inf) and fits(total + time, problem.shift):
                routes[served] = Route(stops, depot=depot, cost=total, duration=total + time)
        for site in problem.unload_sites:
            if (drive := driving.to_facility(position, site)[0]) < math.inf:
                after = (time, (site, ()), served, (*stops, Stop.unloading(site)))
                heapq.heappush(queue, (cost + drive + problem.unload_time, 0, next(order), *after))
        done = {number for number, _, _ in served}
        for service in sorted(services):
            number, demand, serving = service
            task = problem.tasks[number - 1]
            if number not in done and fits(load + demand, problem.capacity):
                heavier = load + demand if problem.capacity < math.inf else 0
                for end, (drive, _, start) in driving.ways_to(position, task.node, task.link).items():
                    after = (time + task.service_time, end, served | {service}, (*stops, Stop(number, start, end[0])))
                    heapq.heappush(queue, (cost + drive + serving, heavier, next(order), *after))
    return [Found(served, route, 0) for served, route in routes.items()]


def is_plain(problem):
    """Whether the cheapest route through some tasks is also the best in every other way."""
    restrictions = getattr(problem.network, "restrictions", None)
    return not (problem.vehicle_types or problem.has_clock or problem.tasks_with_terms or restrictions)


def routes_by_type(problem):
    """All feasible routes, or of a plain problem the best."""
    return [cheapest_routes(problem, t.depot) if is_plain(problem) else list(Routes(problem, t)) for t in problem.types]


def best_plans(problem, found=None):
    """For each objective its least value, and the routes of a plan that has it. Empty if there is no plan.

    Cost includes what is missed. `found` is what routes_by_type() gives, if it is at hand.
    """
    day_plans, best = _day_planner(problem, found or routes_by_type(problem)), {}
    options = [[*each, *[()] * (t.value is not None)] for t, each in zip(problem.tasks, problem.choices, strict=True)]
    for choices in product(*options):
        days = []
        for day in problem.calendar.working:
            due = frozenset(
                (n, s.demand, s.cost) for n, choice in enumerate(choices, 1) for s in choice if s.day == day
            )
            days.append(
                [plan._replace(routes=tuple(replace(r, day=day) for r in plan.routes)) for plan in day_plans(due)]
            )
        for week in (_joined(week, max) for week in zip(*days, strict=True)) if all(days) else ():
            for name, value in _values(problem, choices, week).items():
                if name not in best or value < best[name][0]:
                    best[name] = value, week.routes
    return best


def _values(problem, choices, plan):
    tasks = list(zip(problem.tasks, choices, strict=True))
    missed = sum(task.value for task, choice in tasks if not choice)
    values = {"cost": plan.cost + missed, "makespan": plan.makespan, "vehicles": plan.vehicles}
    values["compactness"] = plan.scatter / max(sum(map(len, choices)), 1)
    if not is_plain(problem):
        weight = sum(task.priority * len(choice) for task, choice in tasks)
        values["latency"] = plan.delay / weight - problem.day_start if weight else 0
    return values | {"missed": missed} if problem.optional_tasks else values


def _day_planner(problem, found):
    """A function from the services of a day to the plans for it that are best at something."""
    driving = Driving(problem)
    apart = cache(lambda a, b: 0 if a == b else driving.apart(problem.tasks[a - 1], problem.tasks[b - 1]))
    scatter = cache(lambda served: min(sum(apart(centre[0], other[0]) for other in served) for centre in served))
    routes = defaultdict(list)
    for index, its_own in enumerate(found):
        for served, route, delay in its_own:
            routes[index, served].append(Best(route.cost, route.duration, 1, scatter(served), delay, (route,)))
    routes = {key: _best_at_each(each) for key, each in routes.items()}

    @cache
    def plans_for(left, fleets, vehicles):
        """The first of the services left is on some route, of some type that has a vehicle left."""
        if not left or not vehicles:
            return _best_at_each([] if left else [Best()])
        first, plans = min(left), []
        for (index, served), best in routes.items():
            if fleets[index] and first in served and served <= left:
                fewer = (*fleets[:index], fleets[index] - 1, *fleets[index + 1 :])
                rests = plans_for(left - served, fewer, vehicles - 1)
                plans += [_joined(both, sum) for both in zip(best, rests, strict=False)]
        return _best_at_each(plans)

    fleets = tuple(each.count or math.inf for each in problem.types)
    return lambda due: plans_for(due, fleets, problem.vehicles or math.inf)


def _joined(parts, fleet):
    costs, makespans, vehicles, scatters, delays, routes = zip(*parts, strict=True)
    return Best(sum(costs), max(makespans), fleet(vehicles), sum(scatters), sum(delays), sum(routes, ()))


def _best_at_each(plans):
    """A plan that is best at one objective is made of parts that are, so the others can go."""
    return [min(plans, key=lambda plan: plan[column]) for column in range(5)] if plans else []
