"""Whatever given routes leave open is decided in their favour, so that a comparison shows no false saving."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from routingmo.evaluation.scoring import Scorer
from routingmo.model.arrays import ints
from routingmo.model.network import Node
from routingmo.model.notices import notify
from routingmo.model.numbers import fits
from routingmo.model.plan import Route, Stop
from routingmo.starts.depots import cheapest_depots
from routingmo.starts.ordering import best_orders
from routingmo.starts.rounds import Options, Round, demand_on
from routingmo.starts.sections import in_best_order

MOST_DEPOTS_SEARCHED = 4  # the others take the order that was found from the nearest
Orders = dict[Node, list[Options]]  # by depot, the nearest first


def completed(scorer: Scorer, rounds: Sequence[Round]) -> list[Route]:
    ways = [
        [_route(scorer, each, depot, orders.get(depot) or next(iter(orders.values()))) for depot in each.depots]
        for each, orders in zip(rounds, _orders(scorer, rounds), strict=True)
    ]
    chosen = [each[0] for each in ways]
    for day in {each.day for each in rounds if len(each.depots) > 1}:
        indices = [index for index, each in enumerate(rounds) if each.day == day]
        for index, route in zip(indices, _within_fleets(scorer, [ways[index] for index in indices]), strict=True):
            chosen[index] = route
    return chosen


def _orders(scorer: Scorer, rounds: Sequence[Round]) -> list[Orders]:
    is_open = [not each.is_ordered or any(len(group) > 1 for group in each.groups) for each in rounds]
    depots = {index: _nearest_depots(scorer, each) for index, each in enumerate(rounds) if is_open[index]}
    orders: list[Orders] = [{} for _ in rounds]
    for rank in range(max(map(len, depots.values()), default=0)):
        homes = {index: nearest[rank] for index, nearest in depots.items() if rank < len(nearest)}
        free = [index for index in homes if not rounds[index].is_ordered]
        searched = free and best_orders(scorer.problem, [rounds[i] for i in free], [homes[i] for i in free])
        for index, stops in zip(free, searched or (), strict=False):
            orders[index][homes[index]] = [_options_of(scorer, stop) for stop in stops]
        for index, depot in homes.items():
            if depot not in orders[index]:
                orders[index][depot] = in_best_order(scorer, rounds[index], depot)
    if not all(each.is_ordered for each in rounds):
        notify("a list of streets gives no order or direction, so each crew's streets are put in the best order found")
    elif depots:
        notify("the streets keep their order, and the sections of each are put in the best order and direction found")
    return [found or {each.depots[0]: each.options} for each, found in zip(rounds, orders, strict=True)]


def _options_of(scorer: Scorer, stop: Stop) -> Options:
    modes = scorer.roads.modes[stop.task - 1] if stop.task else scorer.roads.sites
    return list(dict.fromkeys(mode.stop for mode in modes))


def _nearest_depots(scorer: Scorer, crew: Round) -> list[Node]:
    depots = [depot for depot in scorer.roads.depots if depot.stop.start in crew.depots]
    entries = ints(mode.entry for task in crew.tasks for mode in scorer.roads.modes[task - 1])
    distances = scorer.roads.table(ints(depot.exit for depot in depots), entries).min(axis=1)
    return [depots[index].stop.start for index in np.argsort(distances, kind="stable")[:MOST_DEPOTS_SEARCHED]]


def _route(scorer: Scorer, crew: Round, depot: Node, options: list[Options]) -> Route:
    _, stops = scorer.best_stops(depot, _with_unloadings(scorer, options, crew.day))
    return Route(stops, depot=depot, day=crew.day, name=crew.name)


def _with_unloadings(scorer: Scorer, options: list[Options], day: int) -> list[Options]:
    """A route that lists none unloads whenever the next task would not fit, and every route does at its end."""
    problem, sites = scorer.problem, [Stop.unloading(site) for site in scorer.problem.unload_sites]
    if sites and all(each[0].task for each in options):
        given, options, load = options, [], 0.0
        for each in given:
            demand = demand_on(problem, each[0].task, day)
            if options and not fits(load + demand, problem.capacity):
                options.append(sites)
                load = 0.0
            options.append(each)
            load += demand
    return [*options, sites] if sites and options[-1][0].task else options


def _within_fleets(scorer: Scorer, ways: Sequence[Sequence[Route]]) -> list[Route]:
    """One way for each route of a day. Keeping the shift goes before cost."""
    problem = scorer.problem
    columns = {depot.node: column for column, depot in enumerate(problem.bases)}
    durations = np.full((len(ways), len(columns)), math.inf)
    for row, routes in enumerate(ways):
        for route, plan in zip(routes, scorer.score([[route] for route in routes]), strict=True):
            durations[row, columns[route.depot]] = plan.values["makespan"]
    penalty = 1 + durations[durations < math.inf].sum()
    costs = durations + [[penalty * (not fits(each, problem.shift)) for each in row] for row in durations]
    chosen = cheapest_depots(costs, [depot.vehicles or math.inf for depot in problem.bases])
    return [
        next((route for route in routes if columns[route.depot] == column), routes[0])
        for routes, column in zip(ways, chosen, strict=True)
    ]
