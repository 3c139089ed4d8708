"""Small random problems with every awkward feature, made from a seed."""

import contextlib
import dataclasses
import math
import random
from itertools import combinations

import numpy as np
from hypothesis import strategies

import routingmo
from routingmo.search.budget import Budget
from routingmo.search.compiled import CompiledProblem
from routingmo.search.island import Job
from routingmo.search.post import Post
from routingmo.search.route_island import RouteIsland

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
    turn_share = rng.choice([0, 0.4])
    turns = [
        routingmo.Turn(arrive, node, leave, rng.choice([math.inf, unit, 3 * unit]))
        for arrive, before in enumerate(links)
        for leave, after in enumerate(links)
        for node in {end for _, end in before.directions} & {start for start, _ in after.directions}
        if rng.random() < turn_share
    ]
    tasks, node_share = [], rng.choice([0, 0.3, 0.3, 1])
    for _ in range(rng.randint(1, most_tasks)):
        link = rng.randrange(len(links))
        place = {"node": rng.randrange(size)} if rng.random() < node_share else {"link": link}
        cost = rng.choice([None, None, links[link].cost + 2 * unit])
        time = rng.choice([0, 0, 2]) * unit
        tasks.append(routingmo.Task(**place, demand=rng.randint(0, 5) * unit, service_cost=cost, service_time=time))
    capacity = rng.choice([5, 8, 12, math.inf]) * unit
    return routingmo.Problem(routingmo.Network(links, turns), tasks, depot=0, capacity=capacity)


def with_manoeuvres(problem, seed):
    """Bans or charges for some random walks of three or four links, which may overlap."""
    rng, manoeuvres = random.Random(seed), []
    steps = [(index, *ends) for index, link in enumerate(problem.links) for ends in link.directions]
    for _ in range(6):
        walk = [rng.choice(steps)]
        for _ in range(rng.randint(2, 3)):
            walk.append(rng.choice([step for step in steps if step[1] == walk[-1][2]]))
        cost = rng.choice([routingmo.BANNED, routingmo.BANNED, 1, 7])
        manoeuvres.append(routingmo.Manoeuvre(walk[0][1], [step[0] for step in walk], cost))
    return problem.replace(network=dataclasses.replace(problem.network, manoeuvres=manoeuvres))


def with_yards(problem, seed):
    """Any of several depots with their fleets, unloading sites and open routes, where they leave it feasible."""
    rng, nodes = random.Random(seed), list(problem.network.nodes)
    for _ in range(20):
        depots = rng.sample(nodes, rng.randint(1, min(len(nodes), 3)))
        changed = problem.replace(
            depots=[routingmo.Depot(node, rng.choice([None, None, 1, 2])) for node in depots],
            unload_sites=rng.sample(nodes, rng.randint(0, 2)),
            unload_time=rng.choice([0, 1]),
            open_routes=rng.random() < 0.3,
            shift=2 * problem.shift,
        )
        with contextlib.suppress(routingmo.InfeasibleError):
            return CompiledProblem(changed).problem
    return problem


def serves_at_a_ruled_site(problem):
    """The search serves such a node on arrival by a link, and misses the saving of doing so after unloading there."""
    return problem.network.turns and any(task.node in problem.unload_sites for task in problem.tasks)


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


def island_for(problem, objectives=("cost", "makespan"), iterations=10, seed=1):
    compiled, budget = CompiledProblem(problem), Budget(math.inf, iterations)
    return RouteIsland(Job(compiled, objectives, budget, seed, 1, Post(budget.halt)), 0, compiled)


def random_tour(instance, rng):
    tour = [int(first) + rng.randrange(count) for first, count in instance.tasks[:-1, 4:6]]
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
