"""Holds lower bounds against the optima that the enumeration finds."""

import math
import random
from dataclasses import replace

from rich_samples import rich_problem
from samples import mixed_problem

from routingmo import Calendar, DistanceTable, InfeasibleError, Task
from routingmo.bounds.allowance import Allowance
from routingmo.bounds.bounder import Bounder

NOISE = 1 + 1e-11


def bounds_of(problem, objectives=("cost", "makespan"), work=0.02):
    """With counted work, so that each run is the same. None if there is proved to be no plan."""
    bounder = Bounder(problem, objectives)
    try:
        bounder.run(Allowance(math.inf, work))
    except InfeasibleError:
        return None
    return bounder.best


def is_covered(bounds, cost, makespan):
    return any(least <= cost * NOISE and soonest <= makespan * NOISE for least, soonest in bounds.front)


def require_below(problem, optima, work=0.02):
    """`optima` are what best_plans() gives. Returns the bounds."""
    bounds = bounds_of(problem, work=work)
    for name in ("cost", "makespan", "vehicles") if optima else ():
        assert getattr(bounds, name) <= optima[name][0] * NOISE, name
    for _, routes in optima.values():
        served = {stop.task for route in routes for stop in route.stops}
        missed = sum(problem.tasks[number - 1].value for number in problem.optional_tasks if number not in served)
        cost, makespan = sum(route.cost for route in routes), max((route.duration for route in routes), default=0)
        assert is_covered(bounds, cost + missed, makespan)
    return bounds


def loaded_problem(seed):
    """One day of full vehicles without sites, as q-routes need it: on streets, on any table, or between points."""
    rng = random.Random(seed)
    is_rich = rng.random() < 0.3
    problem = (
        rich_problem(seed, rng.sample(["types", "end depots", "money", "speed"], 2)) if is_rich else mixed_problem(seed)
    )
    unit = rng.choice([1, 1, 0.7, math.pi / 3])
    tasks = [replace(task, schedule=None, demand=task.demand * unit) for task in problem.tasks[:6]]
    changes = {"calendar": Calendar(), "unload_sites": [], "capacity": rng.choice([6, 7, 9]), "tasks": tasks}
    if not is_rich and rng.random() < 0.4:
        points = {node: (rng.randint(0, 12), rng.randint(0, 12)) for node in range(8)}
        changes["network"] = DistanceTable.euclidean(points, rounded=rng.random() < 0.5)
        changes["tasks"] = [Task(node=rng.randrange(8), demand=task.demand) for task in tasks]
    return problem.replace(**changes)
