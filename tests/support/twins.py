"""The slow, obvious twin of each kernel."""

import math
from itertools import combinations, pairwise, permutations, product


def shortest_distances(size, arcs):
    distance = [[0 if start == end else math.inf for end in range(size)] for start in range(size)]
    for _, (tail, head, cost), start in product(range(size), arcs, range(size)):
        distance[start][head] = min(distance[start][head], distance[start][tail] + cost)
    return distance


def turn_cost(problem, arrive_by, node, leave_by):
    rules = {(turn.arrive_by, turn.node, turn.leave_by): turn.cost for turn in problem.network.turns}
    return rules.get((arrive_by, node, leave_by), 0)


def legal_route_cost(problem, stops):
    """Relax states of (last links, node, stops served) until nothing changes."""
    manoeuvres = [(tuple(problem.network.passages(each)), each.cost) for each in problem.network.manoeuvres]
    memory = max((len(passages) for passages, _ in manoeuvres), default=2) - 1
    best, pending = {}, [(((), problem.depot, 0), 0)]
    while pending:
        state, cost = pending.pop(0)
        if cost >= best.get(state, math.inf):
            continue
        best[state], (last, node, served) = cost, state
        stop = stops[served] if served < len(stops) else None
        task = stop and problem.tasks[stop.task - 1]
        if task and task.node == node:
            pending.append(((last, node, served + 1), cost + problem.service_cost(task)))
        for index, link in enumerate(problem.links):
            for end in (end for start, end in link.directions if start == node):
                history = (*last, (index, node))
                extra = sum(price for passages, price in manoeuvres if history[-len(passages) :] == passages)
                turned = cost + extra + (turn_cost(problem, last[-1][0], node, index) if last else 0)
                pending.append(((history[-memory:], end, served), turned + link.cost))
                if task and (task.link, stop.start, stop.end) == (index, node, end):
                    pending.append(((history[-memory:], end, served + 1), turned + problem.service_cost(task)))
    home = [cost for (_, node, served), cost in best.items() if (node, served) == (problem.depot, len(stops))]
    return min(home, default=math.inf)


def task_of(instance, mode):
    return int(instance.modes["visit"][mode])


def modes_of(instance, mode):
    first, count = instance.visits[["first_mode", "n_modes"]][task_of(instance, mode)].tolist()
    return range(first, first + count)


def _total(instance, route, column):
    return sum(int(instance.visits[column][task_of(instance, mode)]) for mode in route)


def load(instance, route):
    return _total(instance, route, "demand")


def cost(instance, route):
    legs = pairwise([instance.first_type, *route, instance.first_type])
    drive = sum(int(instance.distances[instance.modes["exit"][a], instance.modes["entry"][b]]) for a, b in legs)
    return drive + _total(instance, route, "cost")


def duration(instance, route):
    return cost(instance, route) + _total(instance, route, "time")


def fits(instance, route):
    return load(instance, route) <= int(instance.types["capacity"][0]) and duration(instance, route) <= int(
        instance.types["shift"][0]
    )


def values(instance, routes):
    """Cost, makespan, balance and vehicles."""
    durations = [duration(instance, route) for route in routes if route]
    days = [day_of(instance, route[0]) for route in routes if route]
    total = sum(cost(instance, route) for route in routes)
    return total, max(durations), max(durations) - min(durations), max(days.count(day) for day in days)


def serves_each_task_once(instance, routes):
    return sorted(task_of(instance, mode) for route in routes for mode in route) == list(range(instance.n_visits))


def best_directions(instance, route):
    choices = product(*(modes_of(instance, mode) for mode in route))
    return list(min(choices, key=lambda modes: cost(instance, modes)))


def splits(tour):
    for count in range(len(tour)):
        for cuts in combinations(range(1, len(tour)), count):
            yield [list(tour[start:stop]) for start, stop in pairwise([0, *cuts, len(tour)])]


def turned(instance, stretch):
    return [int(instance.modes["opposite"][mode]) for mode in reversed(stretch)]


def dominates(a, b):
    return all(x <= y for x, y in zip(a, b, strict=True)) and tuple(a) != tuple(b)


def undominated(points):
    points = set(map(tuple, points))
    return {point for point in points if not any(dominates(other, point) for other in points)}


def ranks(points):
    result, left, rank = [None] * len(points), set(range(len(points))), 0
    while left:
        front = {i for i in left if not any(dominates(points[j], points[i]) for j in left)}
        for i in front:
            result[i] = rank
        left, rank = left - front, rank + 1
    return result


def crowding(points, ranks):
    result = [0.0] * len(points)
    for rank, column in product(set(ranks), range(len(points[0]))):
        front = sorted((i for i in range(len(points)) if ranks[i] == rank), key=lambda i: points[i][column])
        extent = points[front[-1]][column] - points[front[0]][column]
        if extent or len(front) <= 2:
            result[front[0]] = result[front[-1]] = math.inf
        for before, i, after in zip(front, front[1:], front[2:], strict=False):
            result[i] += (points[after][column] - points[before][column]) / (extent or 1)
    return result


def all_feasible_plans(instance):
    """Every plan whose routes have their cheapest directions."""
    return _feasible_plans(instance, instance.visits["first_mode"][:-1].tolist())


def _feasible_plans(instance, modes):
    best = {}
    for tour in permutations(modes):
        for routes in splits(tour):
            for route in map(tuple, routes):
                if route not in best:
                    best[route] = best_directions(instance, route)
            plan = [best[tuple(route)] for route in routes]
            if routes == sorted(routes) and len(plan) <= instance.fleet and all(fits(instance, r) for r in plan):
                yield plan


def has_detour(instance, route):
    stretches = combinations(range(len(route) + 1), 2)
    reversals = (route[:start] + route[start:stop][::-1] + route[stop:] for start, stop in stretches)
    return any(cost(instance, best_directions(instance, other)) < cost(instance, route) for other in reversals)


def day_of(instance, mode):
    return int(instance.visits["day"][task_of(instance, mode)])


def _choices_by_task(instance):
    rows = [sorted(task for task in choice if task >= 0) for choice in instance.choices.tolist()]
    return [rows[start:stop] for start, stop in pairwise(instance.first_choices)]


def keeps_to_choices(instance, routes):
    served = sorted(task_of(instance, mode) for route in routes for mode in route)
    by_task = enumerate(_choices_by_task(instance))
    return all(
        [visit for visit in served if instance.visits["task"][visit] == task] in choices for task, choices in by_task
    )


def all_weeks(instance):
    """For each choice of days, the plans that are cheapest on each day for some number of routes."""
    for chosen in product(*_choices_by_task(instance)):
        modes, days = [int(instance.visits["first_mode"][task]) for choice in chosen for task in choice], []
        for day in {day_of(instance, mode) for mode in modes}:
            plans = _feasible_plans(instance, [mode for mode in modes if day_of(instance, mode) == day])
            days.append({len(plan): plan for plan in sorted(plans, key=lambda p: -values(instance, p)[0])}.values())
        yield from ([route for plan in week for route in plan] for week in product(*days))


def tasks_of(instance, routes):
    return [[task_of(instance, mode) for mode in route] for route in routes]
