"""The plan that the default search begins with."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from routingmo._kernels.core.instance import Instance
from routingmo._kernels.route.objectives import Measure
from routingmo.algorithms.construction.constructions import constructions
from routingmo.algorithms.construction.cutting import cut_within
from routingmo.algorithms.route_island import RouteIsland
from routingmo.model.arrays import Floats, Ints

# The longest routes that an even split tries in turn, as multiples of an even share of the work.
EVEN_SPLIT_SLACKS = (1.02, 1.05, 1.1, 1.2, 1.5)
# The budget that pays for each unit of effort, which then takes about a fifth of it.
SECONDS_A_VISIT = 1.2e-4
ITERATIONS_A_VISIT = 10
MOST_EFFORT = 20


class FirstPlan(NamedTuple):
    plan: Ints
    is_given: bool  # by the user
    whole: Ints  # a plan that leaves no task out


def first_plan(island: RouteIsland) -> FirstPlan:
    """The archive sees all of the user's plans."""
    starts = island.job.starts
    if starts is not None and island.job.keep_vehicles:
        plans, whole = starts.copy(), starts[0]
    else:
        best, whole = _constructed(island)
        if starts is None:
            return FirstPlan(best, False, whole)
        plans = np.vstack([starts, best])
    chosen = int(np.lexsort(_merits(island, island.evaluate(plans)[0]))[0])
    return FirstPlan(plans[chosen], chosen < len(starts), whole)


def _merits(island: RouteIsland, scores: Floats) -> list[Floats]:
    """Keys to sort by: cost and, before that, what is missed."""
    return [scores[:, -1], *scores[:, :-1].T[island.measures == Measure.MISSED]]


def even_split(island: RouteIsland, plan: Ints) -> None:
    """Where makespan counts, show the archive the plan's visits shared among a limited fleet."""
    if Measure.MAKESPAN not in island.measures or island.compiled.problem.fleet is None or island.job.keep_vehicles:
        return
    instance = island.instance
    if not serves_all(instance, plan) or island.has_districts:
        return
    share = max(even_share(instance, island.score(plan[np.newaxis].copy())[0][0, -1]), instance.least_makespan)
    for slack in EVEN_SPLIT_SLACKS:
        plans = cut_within(island.compiled, plan, int(slack * share), island.halt)[np.newaxis]
        if not island.evaluate(plans)[1][0] or island.halt.is_set():
            return


def serves_all(instance: Instance, plan: Ints) -> bool:
    """Whether a plan leaves no task out, and so is a whole tour that can be cut anew."""
    modes = instance.unpadded(plan)
    return bool(np.count_nonzero(modes < instance.first_site) == instance.n_served)


def even_share(instance: Instance, cost: float) -> int:
    """The duration of each route if the whole fleet shared the work evenly."""
    visits = instance.choices[instance.first_choices[:-1]]
    work = cost + int(instance.visits["time"][visits[visits >= 0]].sum())
    return math.ceil(work / (instance.fleet * instance.n_days))


def _constructed(island: RouteIsland) -> tuple[Ints, Ints]:
    """The best construction, and one that leaves no task out. Where there are several, the archive sees them all."""
    plans = np.array(constructions(island.compiled, _effort(island), island.halt))
    if len(plans) == 1:
        return plans[0], plans[0]
    scores, violations = island.evaluate(plans)
    best: Ints = plans[np.lexsort([*_merits(island, scores), violations])[0]]
    return best, plans[0] if island.compiled.problem.optional_tasks else best


def _effort(island: RouteIsland) -> float:
    """As a multiple of the least. It depends on the size of the budget, never on the speed of the machine."""
    budget = island.job.budget
    for_each_visit = (
        (budget.deadline - budget.started) / SECONDS_A_VISIT
        if budget.iterations is None
        else budget.iterations / ITERATIONS_A_VISIT
    )
    return min(max(for_each_visit / island.instance.n_served, 1), MOST_EFFORT)
