"""The default search. It anneals for cost, walks to each end of the front, and then fills the gaps."""

from __future__ import annotations

from dataclasses import dataclass

from routingmo._kernels.route.objectives import Measure
from routingmo.algorithms.anneal.epsilon_constraint import ConstraintSelector
from routingmo.algorithms.anneal.parts import search as in_parts
from routingmo.algorithms.anneal.runs import AnnealingRuns
from routingmo.algorithms.anneal.street_order import finish_streets
from routingmo.algorithms.base import Algorithm, NoOptions
from routingmo.algorithms.construction.districts import shares_among_crews
from routingmo.algorithms.route_island import RouteIsland
from routingmo.model.problem import Problem

# Shares of the budget.
COST_SHARE = 0.35  # for the cheapest plan
GUIDING_COST_SHARE = 0.1  # the same where cost is no objective, and only guides the search
CLUSTERS_SHARE = 0.08  # for the run from clusters
CREWS_SHARE = 0.35  # for districts that share the work among a limited fleet; half is taken from the cheapest plan
ENDS_SHARE = 0.2  # for reaching all other ends of the front
GAP_SHARE = 0.005  # for one run into a gap
FLEET_SHARE = 0.15  # for one size of fleet

TRIES_TIMES_TASKS = 4000  # a small town has time for several ways of sharing it among crews
MOST_TRIES = 8
STEPS_TO_AN_END = 10  # runs under ever tighter limits

# The time that the search takes unless the user says: the least up to a number of tasks, and then more for each.
LEAST_SECONDS = 10
SMALL_PROBLEM = 1000  # tasks
TASKS_A_SECOND = 150
MOST_SECONDS = 120


@dataclass(frozen=True)
class Defaults(NoOptions):
    def seconds(self, problem: Problem) -> float:
        return min(LEAST_SECONDS + max(len(problem.tasks) - SMALL_PROBLEM, 0) // TASKS_A_SECOND, MOST_SECONDS)


def search(island: RouteIsland, _: NoOptions) -> None:
    if in_parts.suits(island):
        in_parts.search(island)
    else:
        _search_whole(island)
    if island.has_districts:
        finish_streets(island)


def _search_whole(island: RouteIsland) -> None:
    selector = ConstraintSelector(island)
    runs = AnnealingRuns(island, selector)
    if island.job.keep_vehicles:  # each route is best on its own, so there is nothing to trade
        runs.anneal_for_cost(1)
        return
    # A front over fleets alone has few points, so each gets long runs rather than the cheapest one long run.
    by_fleet = list(selector.limited.values()) == [Measure.VEHICLES]
    is_guide = by_fleet or Measure.COST not in island.measures
    has_crews = shares_among_crews(island)
    cost_share = GUIDING_COST_SHARE if is_guide else COST_SHARE - CREWS_SHARE / 2 * has_crews
    runs.anneal_for_cost(cost_share if selector.limited else 1)
    while not len(island.archive):
        if island.progress >= 1:
            return
        runs.anneal_for_cost(GUIDING_COST_SHARE)
    if has_crews:
        tries = min(max(TRIES_TIMES_TASKS // island.instance.n_served, 1), MOST_TRIES)
        for _ in range(tries):
            runs.even_out(island.instance.fleet, CREWS_SHARE / tries)
    if selector.clusters:
        runs.pursue_clusters(selector.clusters, CLUSTERS_SHARE)
    for column in selector.limited:
        for constraint in selector.towards_end(column, STEPS_TO_AN_END):
            runs.pursue(constraint, ENDS_SHARE / len(selector.limited) / STEPS_TO_AN_END)
    while island.progress < 1:
        if by_fleet:
            runs.anneal_for_cost(FLEET_SHARE, selector.fleet_to_improve())
        elif gap := selector.into_gap():
            runs.pursue(gap, GAP_SHARE)
        else:
            runs.anneal_for_cost(COST_SHARE)


ALGORITHM = Algorithm[RouteIsland, NoOptions](search, Defaults(), plans_days=True, is_general=True)
