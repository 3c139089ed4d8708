"""Whatever given routes leave open is decided in their favour, so that a comparison shows no false saving."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from routingmo.evaluation.chains import Chain
from routingmo.evaluation.scoring import Scorer
from routingmo.model.arrays import ints
from routingmo.model.notices import notify
from routingmo.model.numbers import fits
from routingmo.model.plan import Route, Stop
from routingmo.model.problem import Problem
from routingmo.starts.breaks import with_breaks
from routingmo.starts.depots import cheapest_depots
from routingmo.starts.insertion import with_added
from routingmo.starts.ordering import best_orders, order_in_time
from routingmo.starts.rounds import Options, Round, demand_on
from routingmo.starts.sections import in_best_order

MOST_TYPES_SEARCHED = 4  # the others take the order that was found for the nearest
Orders = dict[Hashable, list[Options]]  # by what a type's best order depends on, the nearest first


def completed(scorer: Scorer, rounds: Sequence[Round]) -> list[Route]:
    rounds = [with_added(scorer, each) for each in rounds]
    ways = [
        [_route(scorer, each, t, orders.get(_kind(scorer, t)) or next(iter(orders.values()))) for t in each.types]
        for each, orders in zip(rounds, _orders(scorer, rounds), strict=True)
    ]
    chosen = [each[0] for each in ways]
    for day in {each.day for each in rounds if len(each.types) > 1}:
        indices = [index for index, each in enumerate(rounds) if each.day == day]
        for index, route in zip(indices, _within_fleets(scorer, [ways[index] for index in indices]), strict=True):
            chosen[index] = route
    return [
        r if each.is_ordered and not each.added else _reordered_in_time(scorer, each, r)
        for each, r in zip(rounds, chosen, strict=True)
    ]


def _kind(scorer: Scorer, vehicle: int) -> Hashable:
    """Types of one kind have the same best order, but for the clock."""
    capacity = scorer.problem.types[vehicle].capacity if scorer.problem.unload_sites else None
    return scorer.profile_of_type[vehicle], scorer.roads.depots[vehicle], capacity


def _orders(scorer: Scorer, rounds: Sequence[Round]) -> list[Orders]:
    is_open = [not each.is_ordered or any(len(group) > 1 for group in each.groups) for each in rounds]
    types = {index: _nearest_types(scorer, each) for index, each in enumerate(rounds) if is_open[index]}
    orders: list[Orders] = [{} for _ in rounds]
    for rank in range(max(map(len, types.values()), default=0)):
        vehicles = {index: nearest[rank] for index, nearest in types.items() if rank < len(nearest)}
        free = [index for index in vehicles if not rounds[index].is_ordered]
        searched = free and best_orders(scorer.problem, [rounds[i] for i in free], [vehicles[i] for i in free])
        for index, stops in zip(free, searched or (), strict=False):
            orders[index][_kind(scorer, vehicles[index])] = [_options_of(scorer, stop) for stop in stops]
        for index, vehicle in vehicles.items():
            if _kind(scorer, vehicle) not in orders[index]:
                orders[index][_kind(scorer, vehicle)] = in_best_order(scorer, rounds[index], vehicle)
    if not all(each.is_ordered for each in rounds):
        notify("a list of streets gives no order or direction, so each crew's streets are put in the best order found")
    elif types:
        notify("the streets keep their order, and the sections of each are put in the best order and direction found")
    return [found or {None: each.options} for each, found in zip(rounds, orders, strict=True)]


def _options_of(scorer: Scorer, stop: Stop) -> Options:
    modes = scorer.roads.modes[stop.task - 1] if stop.task else scorer.roads.sites
    return list(dict.fromkeys(mode.stop for mode in modes))


def _nearest_types(scorer: Scorer, crew: Round) -> list[int]:
    """One of each kind."""
    types = list({_kind(scorer, vehicle): vehicle for vehicle in crew.types}.values())
    entries = ints(mode.entry for task in crew.tasks for mode in scorer.roads.modes[task - 1])
    distances = scorer.roads.table(ints(scorer.roads.depots[vehicle].exit for vehicle in types), entries).min(axis=1)
    return [types[index] for index in np.argsort(distances, kind="stable")[:MOST_TYPES_SEARCHED]]


def _route(scorer: Scorer, crew: Round, index: int, given: list[Options]) -> Route:
    """The crew's stops with the type of this `index`: in the cheapest directions, unless only others are on time."""
    driver, vehicle = scorer.drivers[index], scorer.problem.types[index]
    assert vehicle.depot is not None
    options = _with_unloadings(scorer.problem, given, crew.day, vehicle.capacity or 0)
    # Given breaks keep their places only if the stops do.
    breaks = crew.breaks[: len(vehicle.breaks)] if options[: len(given)] == given else ()
    blank = Route((), depot=vehicle.depot, day=crew.day, name=crew.name, vehicle=vehicle.name, breaks=breaks)

    def along(chain: Chain) -> Route:
        route = replace(blank, stops=driver.chains.stops(chain))
        return route if breaks else with_breaks(scorer, route)

    cheapest = along(driver.chains.through_one_of_each(index, options))
    if not scorer.problem.has_clock or all(len(each) == 1 for each in options) or not _rank(scorer, cheapest)[0]:
        return cheapest
    visits = scorer.work(cheapest, scorer.services([cheapest])[0]).visits
    earliest = partial(driver.timetables.earliest, driver.timetables.agenda(vehicle, visits, breaks, may_rest_on=True))
    return min([cheapest, *map(along, driver.chains.on_time(index, options, earliest))], key=partial(_rank, scorer))


def _rank(scorer: Scorer, route: Route) -> tuple[int, float]:
    """The number of a route's own faults, and its cost."""
    (scored,) = scorer.score([[route]])[0].routes
    return sum(1 for _ in scorer.route_faults(scored, scorer.services([route])[0])), scored.cost or 0


def _reordered_in_time(scorer: Scorer, crew: Round, route: Route) -> Route:
    """A route whose order is free, in one that keeps the clock if its cheapest does not."""
    if not (scorer.problem.has_clock and _rank(scorer, route)[0] and (other := order_in_time(scorer.problem, route))):
        return route
    return min(route, replace(other, name=crew.name, day=crew.day), key=partial(_rank, scorer))


def _with_unloadings(problem: Problem, options: list[Options], day: int, capacity: float) -> list[Options]:
    """A route that lists none unloads whenever the next task would not fit, and every route does at its end."""
    sites = [Stop.unloading(site) for site in problem.unload_sites]
    if sites and all(each[0].task for each in options):
        given, options, load = options, [], 0.0
        for each in given:
            demand = demand_on(problem, each[0].task, day)
            if options and not fits(load + demand, capacity):
                options.append(sites)
                load = 0.0
            options.append(each)
            load += demand
    return [*options, sites] if sites and options[-1][0].task else options


def _within_fleets(scorer: Scorer, ways: Sequence[Sequence[Route]]) -> list[Route]:
    """One way for each route of a day. Keeping the rules goes before cost."""
    problem = scorer.problem
    faults, costs = np.zeros((len(ways), len(problem.types))), np.full((len(ways), len(problem.types)), math.inf)
    for row, routes in enumerate(ways):
        for route in routes:
            faults[row, problem.type_of(route)], costs[row, problem.type_of(route)] = _rank(scorer, route)
    penalty = 1 + costs[costs < math.inf].sum()
    chosen = cheapest_depots(costs + penalty * faults, [each.count or math.inf for each in problem.types])
    return [
        next((route for route in routes if problem.type_of(route) == column), routes[0])
        for routes, column in zip(ways, chosen, strict=True)
    ]
