"""The plans that are worth building for a problem, of which the search takes the best."""

from __future__ import annotations

import numpy as np

from routingmo._kernels.construction.best_insertion import best_insertion
from routingmo._kernels.construction.path_scanning import Tie, path_scanning
from routingmo._kernels.construction.savings import savings
from routingmo._kernels.construction.split import Splitter
from routingmo._kernels.core.control import Halt
from routingmo._kernels.core.instance import Instance
from routingmo._kernels.route.directions import Directions
from routingmo.algorithms.construction.cutting import LARGE, LEAST_SWEEPS, joined, opened, routes_from
from routingmo.algorithms.construction.insertion import by_urgency
from routingmo.algorithms.construction.partition import Partitioner
from routingmo.algorithms.construction.postman import postman_tour
from routingmo.algorithms.construction.streets import Streets
from routingmo.compile.compiled import CompiledProblem
from routingmo.compile.contacts import contacts_in
from routingmo.distances import GraphRoads
from routingmo.model.arrays import Ints, ints
from routingmo.model.network import Network

DIRECTION_SWEEPS = 3  # for each unit of effort
MOST_DIRECTION_SWEEPS = 20  # more hardly shorten the tour
LONG_ROUTE = 100  # visits; savings do not beat a postman's routes that are this long on average
MOST_INSERTED = 5000  # visits of a week, since best insertion takes time by their square


def constructions(compiled: CompiledProblem, effort: float, halt: Halt) -> list[Ints]:
    """At least one plan, and the first serves all tasks. Their time grows with `effort`, which is 1 or more."""
    plans = _plain_constructions(compiled, effort, halt)
    if compiled.is_rich:
        Directions(compiled.instance).optimise(whole := np.array(plans))
        plans = [*whole, by_urgency(compiled, np.concatenate(_days_by_district(compiled.instance, halt)))]
    return plans


def _plain_constructions(compiled: CompiledProblem, effort: float, halt: Halt) -> list[Ints]:
    """These know of loads and shifts, but of no clock."""
    instance, problem, roads = compiled.instance, compiled.problem, compiled.roads
    is_plain_week = instance.n_days > 1 and instance.first_site + 1 == len(instance.modes) and not problem.open_routes
    is_plain_week &= instance.contacts is None  # best insertion scatters each day over the town
    if len(problem.tasks) < LARGE and is_plain_week:
        return [best_insertion(instance, instance.fleet)]
    if len(problem.tasks) < LARGE:
        days = _days_in_turn(instance) if instance.contacts is None else _days_by_district(instance, halt)
        return [_scanned(compiled, days)]
    days, plans, share_of_streets = _days_by_district(instance, halt), [], 0.0
    if isinstance(problem.network, Network) and isinstance(roads, GraphRoads):
        streets = Streets(compiled, problem.network, roads)
        if share_of_streets := streets.share_of_tasks:
            plans.append(_postman(compiled, streets, days, effort, halt))
    if share_of_streets < 0.9 or instance.n_served < LONG_ROUTE * np.count_nonzero(plans[0] >= instance.first_type):
        plans += _saved(compiled, days, halt)
    if is_plain_week and instance.n_served <= MOST_INSERTED:
        plans.append(best_insertion(instance, instance.fleet))
    return plans


def _postman(compiled: CompiledProblem, streets: Streets, days: list[Ints], effort: float, halt: Halt) -> Ints:
    sweeps = min(round(DIRECTION_SWEEPS * effort), MOST_DIRECTION_SWEEPS)
    tours = [opened(compiled.instance, postman_tour(compiled, streets, visits, sweeps, halt)) for visits in days]
    return routes_from(compiled, np.concatenate(tours), halt, round(LEAST_SWEEPS * effort))


def _saved(compiled: CompiledProblem, days: list[Ints], halt: Halt) -> list[Ints]:
    """The routes of savings, and the same cut afresh, which joins them by unloadings and minds the fleet."""
    instance = compiled.instance
    plans = joined(instance, [savings(instance, compiled.neighbours, visits, halt) for visits in days])[np.newaxis]
    plans = np.vstack([plans, Splitter(instance).split(instance.tours_of(plans))])
    Directions(instance).optimise(plans)
    return list(plans)


def _scanned(compiled: CompiledProblem, days: list[Ints]) -> Ints:
    instance = compiled.instance
    modes = (ints(np.flatnonzero(np.isin(instance.modes["visit"], visits))) for visits in days)
    tours = (path_scanning(instance, Tie.FARTHEST_FROM_DEPOT, True, each, compiled.neighbours) for each in modes)
    return np.asarray(
        Splitter(instance).split(ints(m for day in tours for m in instance.routes_of(day)[0])[np.newaxis])[0]
    )


def _days_in_turn(instance: Instance) -> list[Ints]:
    counts = np.diff(instance.first_choices)
    return _visits_by_day(instance, ints(np.arange(len(counts)) % counts))


def _days_by_district(instance: Instance, halt: Halt) -> list[Ints]:
    """Tasks with the same number of choices of days are cut into as many areas of equal work, one for each choice."""
    counts, chosen = np.diff(instance.first_choices), np.zeros(len(instance.first_choices) - 1, dtype=np.int32)
    visits = instance.visits[instance.choices[instance.first_choices[:-1]].max(axis=1)]
    places = instance.modes["entry"][visits["first_mode"]]  # the table's columns follow a space-filling order
    for count in np.unique(counts[counts > 1]):
        tasks = np.flatnonzero(counts == count)
        tasks = tasks[np.argsort(places[tasks], kind="stable")]
        times, demands = visits["cost"][tasks] + visits["time"][tasks] + 1.0, visits["demand"][tasks] + 1.0
        work = times / times.sum() + demands / demands.sum()
        if (graph := contacts_in(instance)) and len(tasks) >= count:
            needs = np.bincount(tasks, work, graph.size).astype(float)[:, np.newaxis]
            limits = np.full((count, 1), work.sum() / count)
            chosen[tasks] = Partitioner(graph, np.random.default_rng(0), halt).divided(needs, limits)[tasks]
        else:
            chosen[tasks] = count * (np.cumsum(work) - work / 2) / work.sum()
    return _visits_by_day(instance, chosen)


def _visits_by_day(instance: Instance, chosen: Ints) -> list[Ints]:
    """For each day that has any, when each task takes the chosen one of its choices."""
    by_day = instance.choices[instance.first_choices[:-1] + chosen].T
    return [visits[visits >= 0] for visits in by_day if visits.max() >= 0]
