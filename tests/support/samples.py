"""Small random problems with every awkward feature, made from a seed."""

import contextlib
import dataclasses
import math
import random
from itertools import combinations

import numpy as np
from enumeration import best_plans
from hypothesis import strategies

import routingmo
from routingmo.algorithms.route_island import DistrictIsland, RouteIsland
from routingmo.compile.compiled import CompiledProblem
from routingmo.parallel.budget import Budget
from routingmo.parallel.island import Job
from routingmo.parallel.migration import MigrationChannel

seeds = strategies.integers(0, 2**32)


def random_problem(seed, most_tasks=9, limits=True):
    """Parallel links, loops, one-way arcs, links of no cost, turn rules, decimals, service costs and times."""
    rng = random.Random(seed)
    while True:
        problem = _draw(rng, most_tasks)
        try:
            compiled = CompiledProblem(problem)
        except routingmo.InfeasibleError:
            continue
        if limits and rng.random() < 0.4:
            longest_trip = compiled.least_makespan / compiled.cost_unit.scale
            problem = problem.replace(shift=longest_trip * rng.choice([1, 1.5, 2]))
        return problem


def _draw(rng, most_tasks):
    size, unit, two_way = rng.randint(2, 7), rng.choice([1, 1, 0.1]), rng.choice([1, 0.6, 0.6, 0])
    ends = [(node, (node + 1) % size) for node in range(size)]
    ends += [(rng.randrange(size), rng.randrange(size)) for _ in range(rng.randint(0, 8))]
    links = [routingmo.Link(*pair, rng.randint(0, 9) * unit, rng.random() < two_way) for pair in ends]
    turns = _random_turns(rng, links, rng.choice([0, 0.4]), [math.inf, unit, 3 * unit])
    tasks, node_share = [], rng.choice([0, 0.3, 0.3, 1])
    for _ in range(rng.randint(1, most_tasks)):
        link = rng.randrange(len(links))
        place = {"node": rng.randrange(size)} if rng.random() < node_share else {"link": link}
        cost = rng.choice([None, None, links[link].cost + 2 * unit])
        time = rng.choice([0, 0, 2]) * unit
        tasks.append(routingmo.Task(**place, demand=rng.randint(0, 5) * unit, service_cost=cost, service_time=time))
    capacity = rng.choice([5, 8, 12, math.inf]) * unit
    return routingmo.Problem(routingmo.Network(links, turns), tasks, depot=0, capacity=capacity)


def _random_turns(rng, links, share, costs):
    return [
        routingmo.Turn(arrive, node, leave, rng.choice(costs))
        for arrive, before in enumerate(links)
        for leave, after in enumerate(links)
        for node in {end for _, end in before.directions} & {start for start, _ in after.directions}
        if rng.random() < share
    ]


def with_manoeuvres(problem, seed, count=6):
    """Bans or charges for some random walks of three or four links, which may overlap."""
    rng, manoeuvres = random.Random(seed), []
    steps = [(index, *ends) for index, link in enumerate(problem.links) for ends in link.directions]
    for _ in range(count):
        walk = [rng.choice(steps)]
        for _ in range(rng.randint(2, 3)):
            walk.append(rng.choice([step for step in steps if step[1] == walk[-1][2]]))
        cost = rng.choice([routingmo.BANNED, routingmo.BANNED, 1, 7])
        manoeuvres.append(routingmo.Manoeuvre(walk[0][1], [step[0] for step in walk], cost))
    return problem.replace(network=dataclasses.replace(problem.network, manoeuvres=manoeuvres))


def with_facilities(problem, seed):
    """Any of several depots with their fleets, unloading sites and open routes, such that it still has a plan."""
    rng, nodes = random.Random(seed), list(problem.network.nodes)
    for _ in range(20):
        depots = [
            routingmo.Depot(node, rng.choice([None, None, 1, 2])) for node in rng.sample(nodes, min(len(nodes), 3))
        ]
        changed = problem.replace(
            depots=depots[: rng.randint(1, 3)],
            unload_sites=rng.sample(nodes, rng.randint(0, 2)),
            unload_time=rng.choice([0, 1]),
            open_routes=rng.random() < 0.3,
            shift=2 * problem.shift,
        )
        free = [depot for depot in changed.bases if depot.vehicles is None]
        if free and all(best_plans(changed.replace(tasks=[task], depots=free)) for task in changed.tasks):
            return changed
    return problem


def mixed_problem(seed, least_tasks=5, most_tasks=7):
    """Any mix of turn rules or a table, sites, depots, fleets, shifts and days. Nothing asks whether it has a plan."""
    rng = random.Random(seed)
    size, days = rng.randint(4, 6), rng.choice([1, 1, 3])
    network = _random_table(rng, size) if rng.random() < 0.15 else _random_network(rng, size)
    calendar, links = routingmo.Calendar(days), getattr(network, "links", ())
    tasks = []
    for _ in range(rng.randint(least_tasks, most_tasks if days == 1 else max(least_tasks, most_tasks - 2))):
        link = rng.randrange(len(links)) if links and rng.random() < 0.7 else None
        place = {"node": rng.randrange(size)} if link is None else {"link": link}
        cost = max((0 if link is None else links[link].cost) + rng.choice([0, 0, 0, 2, 4, -3]), 0)
        schedule = _schedule(rng, calendar, 1) if days > 1 else None
        details = {"demand": rng.randint(1, 5), "service_time": rng.choice([0, 0, 1, 5]), "schedule": schedule}
        tasks.append(routingmo.Task(**place, service_cost=cost, **details))
    depots = rng.sample(range(size), rng.choice([1, 1, 2, 3]))
    problem = routingmo.Problem(
        network,
        tasks,
        depots=[routingmo.Depot(node, rng.choice([None, 1, 2]) if len(depots) > 1 else None) for node in depots],
        capacity=rng.choice([7, 9, 12, math.inf]),
        vehicles=rng.choice([None, None, 1, 2, 3]),
        shift=rng.choice([math.inf, rng.randint(30, 80)]),
        calendar=calendar,
        unload_sites=rng.sample(range(size), rng.choice([0, 1, 2])),
        unload_time=rng.choice([0, 3]),
        open_routes=rng.random() < 0.2,
    )
    return with_manoeuvres(problem, seed, 2) if links and rng.random() < 0.15 else problem


def _random_table(rng, size):
    """It need not keep the triangle inequality, and some drives are impossible."""
    return routingmo.DistanceTable(
        [[rng.choice([*range(1, 20), 60, math.inf]) for _ in range(size)] for _ in range(size)]
    )


def _random_network(rng, size):
    ends = [(node, (node + 1) % size) for node in range(size)]
    ends += [rng.sample(range(size), 2) for _ in range(rng.randint(0, 3))]
    links = [routingmo.Link(*pair, rng.randint(1, 12), rng.random() < 0.7) for pair in ends]
    return routingmo.Network(links, _random_turns(rng, links, rng.choice([0, 0.3, 0.5]), [math.inf, math.inf, 1, 3]))


def random_week(seed, most_tasks=6, limits=True):
    """A few days of such a problem, with idle days, each class of demand, and costs that grow with it."""
    rng = random.Random(seed)
    while True:
        day, days, cyclic = random_problem(rng.random(), most_tasks, limits), rng.randint(2, 4), rng.random() < 0.5
        trend = rng.choice([None, [rng.choice([0.5, 1, 2]) for _ in range(days)]])
        calendar = routingmo.Calendar(days, idle=rng.choice([[], [], [2]]), cyclic=cyclic, trend=trend)
        tasks = [dataclasses.replace(task, schedule=_schedule(rng, calendar, task.demand)) for task in day.tasks]
        problem = day.replace(tasks=tasks, calendar=calendar, capacity=2 * day.capacity, shift=1.2 * day.shift)
        with contextlib.suppress(routingmo.InfeasibleError):
            return CompiledProblem(problem).problem


def _schedule(rng, calendar, demand):
    frequency = rng.randint(1, min(len(calendar.working), 2))
    possible = list(combinations(calendar.working, frequency))
    schedule = routingmo.Schedule(
        **rng.choice([{"frequency": frequency}, {"combinations": rng.choices(possible, k=2)}]),
        production=rng.choice([0, demand / 2, [rng.choice([0, demand]) for _ in range(calendar.days)]]),
        stock=0 if calendar.cyclic else rng.choice([0, demand]),
        cost_per_demand=rng.choice([0, 0, 0.5]),
    )
    return rng.choice([None, schedule, schedule, schedule])


def random_instance(seed, most_tasks=9, limits=True):
    return CompiledProblem(random_problem(seed, most_tasks, limits)).instance


def island_for(problem, objectives=("cost", "makespan"), iterations=10, seed=1, districts=False):
    compiled, budget = CompiledProblem(problem, districts=districts), Budget(math.inf, iterations)
    job = Job(compiled, objectives, budget, seed, 1, MigrationChannel(budget.halt))
    return (DistrictIsland if districts else RouteIsland)(job, 0, compiled)


def random_tour(instance, rng):
    tour = [
        int(first) + rng.randrange(count)
        for first, count in instance.visits[["first_mode", "n_modes"]][: instance.n_visits]
    ]
    rng.shuffle(tour)
    return tour


def random_routes(instance, rng):
    routes = []
    for mode in random_tour(instance, rng):
        if not routes or rng.random() < 0.25:
            routes.append([])
        routes[-1].append(mode)
    return routes


def table(*rows):
    return np.array(rows, dtype=np.int32)
