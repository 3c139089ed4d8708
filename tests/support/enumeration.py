"""Every plan of a small problem, from the user's model alone. It shares nothing with the compiler or the scorer."""

import heapq
import math
from functools import cache
from itertools import count, product
from typing import NamedTuple

from routingmo import DistanceTable, Route, Stop


class Best(NamedTuple):
    """The values of some routes. `scatter` is their compactness times their services."""

    cost: float = 0
    makespan: float = 0
    vehicles: int = 0
    scatter: float = 0
    routes: tuple = ()


class Driving:
    """A vehicle's position is its node and the last links that it drove, which a depot or a site makes it forget."""

    def __init__(self, problem):
        self.problem, self.is_table = problem, isinstance(problem.network, DistanceTable)
        self.moves = cache(self._moves)
        if not self.is_table:
            network = problem.network
            self.turns = {(turn.arrive_by, turn.node, turn.leave_by): turn.cost for turn in network.turns}
            self.runs = [(tuple(network.passages(each)), each.cost) for each in network.manoeuvres]
            self.memory = max((len(run) for run, _ in self.runs), default=2) - 1
        self.reach = cache(self._reach)

    def _moves(self, position):
        """Each link that may be entered next: its index, the cost of turning into it, and the position at its end."""
        node, last = position
        moves = []
        for index, link in enumerate(self.problem.links):
            for end in (end for start, end in link.directions if start == node):
                history = (*last, (index, node))
                cost = self.turns.get((last[-1][0], node, index), 0) if last else 0
                cost += sum(price for run, price in self.runs if history[-len(run) :] == run)
                if cost < math.inf:
                    moves.append((index, cost, (end, history[-self.memory :])))
        return moves

    def _reach(self, start):
        """The cost of each position that a vehicle can drive to without stopping."""
        if self.is_table:
            table = self.problem.network
            row = table.distances[table.nodes.index(start[0])].tolist()
            return {(node, ()): cost for node, cost in zip(table.nodes, row, strict=True) if cost < math.inf}
        costs, pending = {}, [(start, 0)]
        for position, cost in pending:
            if cost < costs.get(position, math.inf):
                costs[position] = cost
                pending += [(on, cost + turn + self.problem.links[i].cost) for i, turn, on in self.moves(position)]
        return costs

    def ways_to(self, start, node=None, link=None):
        """To serve a node or a link: by the position after it, the least driving before it, and where it begins."""
        ways = {}
        for position, cost in self.reach(start).items():
            ends = [(0, position)] * (position[0] == node)
            ends += [] if link is None else [(turn, on) for index, turn, on in self.moves(position) if index == link]
            for turn, end in ends:
                ways[end] = min(ways.get(end, (math.inf,)), (cost + turn, position[0]))
        return ways

    def apart(self, one, other):
        """Of two tasks, as compactness has it."""
        return min(
            (
                cost
                for first, second in ((one, other), (other, one))
                for end in self._ends(first)
                for cost, _ in self.ways_to(end, second.node, second.link).values()
            ),
            default=math.inf,
        )

    def _ends(self, task):
        problem = self.problem
        is_facility = task.node in (*problem.unload_sites, *(depot.node for depot in problem.bases))
        return [(task.node, ())] * (self.is_table or is_facility) + [
            (end, ((index, start),))
            for index, link in enumerate(problem.links)
            for start, end in link.directions
            if index == task.link or end == task.node
        ]


def cheapest_routes(problem, driving, depot):
    """The cost, duration and stops of the best route for each set of services (task, demand, cost) that has one."""
    services = {(n, each.demand, each.cost) for n, task in enumerate(problem.choices, 1) for c in task for each in c}
    ways_to, order, routes, lightest = cache(driving.ways_to), count(), {}, {}
    queue = [(0, 0, next(order), 0, (depot, ()), frozenset(), ())]
    while queue:  # Dijkstra's algorithm over all that the rest of a route depends on
        cost, load, _, time, position, served, stops = heapq.heappop(queue)
        is_unloaded = not problem.unload_sites or (bool(stops) and stops[-1].is_unloading)
        if not _fits(cost + time, problem.shift) or load >= lightest.get((position, served, is_unloaded), math.inf):
            continue
        lightest[position, served, is_unloaded] = load
        if served and is_unloaded:
            home = 0 if problem.open_routes else min(ways_to(position, depot).values(), default=(math.inf,))[0]
            total = cost + home + (0 if problem.unload_sites else problem.unload_time)
            if total < routes.get(served, (math.inf,))[0] and _fits(total + time, problem.shift):
                routes[served] = (total, total + time, stops)
        for site in problem.unload_sites:
            for drive, _ in sorted(ways_to(position, site).values())[:1]:
                after = (time, (site, ()), served, (*stops, Stop.unloading(site)))
                heapq.heappush(queue, (cost + drive + problem.unload_time, 0, next(order), *after))
        done = {number for number, _, _ in served}
        for service in sorted(services):
            number, demand, serving = service
            task = problem.tasks[number - 1]
            if number not in done and _fits(load + demand, problem.capacity):
                heavier = load + demand if problem.capacity < math.inf else 0
                for end, (drive, start) in ways_to(position, task.node, task.link).items():
                    after = (time + task.service_time, end, served | {service}, (*stops, Stop(number, start, end[0])))
                    heapq.heappush(queue, (cost + drive + serving, heavier, next(order), *after))
    return routes


def _fits(total, limit):
    return total <= limit + 1e-9


def best_plans(problem):
    """For each objective its least value, and the routes of a plan that has it. Empty if there is no plan."""
    driving, depots = Driving(problem), problem.bases
    routes = [cheapest_routes(problem, driving, depot.node) for depot in depots]
    apart = cache(lambda a, b: 0 if a == b else driving.apart(problem.tasks[a - 1], problem.tasks[b - 1]))

    @cache
    def scatter(served):
        return min(sum(apart(centre[0], other[0]) for other in served) for centre in served)

    @cache
    def day_plans(left, fleets, vehicles):
        """The first of the services left is on some route, from some depot that has a vehicle left."""
        if not left or not vehicles:
            return _best_at_each([] if left else [Best()])
        first, plans = min(left), []
        for index, depot in enumerate(depots):
            fewer = (*fleets[:index], fleets[index] - 1, *fleets[index + 1 :])
            for served, (cost, duration, stops) in routes[index].items() if fleets[index] else ():
                if first in served and served <= left:
                    route = Best(cost, duration, 1, scatter(served), ((depot.node, stops),))
                    plans += [_joined([route, rest], sum) for rest in day_plans(left - served, fewer, vehicles - 1)]
        return _best_at_each(plans)

    weeks, fleets = [], tuple(depot.vehicles or math.inf for depot in depots)
    for choices in product(*problem.choices):
        days = []
        for day in problem.calendar.working:
            due = frozenset(
                (n, s.demand, s.cost) for n, choice in enumerate(choices, 1) for s in choice if s.day == day
            )
            days.append([_on(day, plan) for plan in day_plans(due, fleets, problem.vehicles or math.inf)])
        if all(days):
            weeks = _best_at_each(weeks + [_joined(week, max) for week in zip(*days, strict=True)])
    visits = sum(len(choices[0]) for choices in problem.choices)
    units = {"cost": 1, "makespan": 1, "vehicles": 1, "compactness": visits}
    return {name: (weeks[i][i] / unit, weeks[i].routes) for i, (name, unit) in enumerate(units.items()) if weeks}


def _on(day, plan):
    return plan._replace(routes=tuple(Route(stops, depot=depot, day=day) for depot, stops in plan.routes))


def _joined(parts, fleet):
    costs, makespans, vehicles, scatters, routes = zip(*parts, strict=True)
    return Best(sum(costs), max(makespans), fleet(vehicles), sum(scatters), sum(routes, ()))


def _best_at_each(plans):
    """A plan that is best at one objective is made of parts that are, so the others can go."""
    return [min(plans, key=lambda plan: plan[column]) for column in range(4)] if plans else []
