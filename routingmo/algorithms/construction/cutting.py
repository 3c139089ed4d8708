"""From tours to routes that keep their limits."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from routingmo._kernels.construction.balancing import Balancer
from routingmo._kernels.construction.split import Splitter
from routingmo._kernels.core.control import Halt
from routingmo._kernels.core.instance import UNLIMITED, Instance
from routingmo._kernels.route.directions import Directions
from routingmo._kernels.route.objectives import Measure, evaluate
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import Ints, ints

LARGE = 1000  # tasks; the search soon forgets the first plan of a smaller problem
LEAST_STOPS = 20  # of the mean route, for balancing to be worth its time
ROUTE_PRICE = 0.05  # as a part of a mean route's cost: the search seldom empties a long route
LEAST_SWEEPS = 6  # of balancing
# The weight of excess, in mean costs of a route. It rises through the sweeps, from the lower the more there are.
FIRST_WEIGHT_TIMES_SWEEPS = 10
LAST_WEIGHT = 100
CLOSING_WEIGHTS = (1e3, 1e4, 1e6, 1e9)  # of further sweeps, while a route still breaks a limit
MARGIN = 0.03  # the share of its limits that a route is pushed to keep free, at a weight of 1
HEAT = 0.1  # the first temperature, as a part of the mean cost of a visit


def cut_within(compiled: CompiledProblem, plan: Ints, makespan: int, halt: Halt, sweeps: int = LEAST_SWEEPS) -> Ints:
    """A plan for the same visits whose routes last at most `makespan`, in the search's units.

    A visit that takes longer gets a route of its own. The result may need more than a limited fleet.
    """
    return routes_from(compiled, compiled.instance.tours_of(plan[np.newaxis])[0], halt, sweeps, makespan)


def routes_from(compiled: CompiledProblem, tour: Ints, halt: Halt, sweeps: int, longest: int = UNLIMITED) -> Ints:
    """Split a tour of all days and, in a large problem, balance the routes of each day."""
    instance = compiled.instance
    plans = (splitter := Splitter(instance)).split(tour[np.newaxis], longest)
    n_routes = np.count_nonzero(plans >= instance.first_type)
    if len(compiled.problem.tasks) >= LARGE and n_routes > 1 and len(tour) >= LEAST_STOPS * n_routes:
        if longest == UNLIMITED:  # else more routes are what is asked for
            cost = evaluate(instance, plans, ints([Measure.COST]))[0][0, -1]
            plans = splitter.split(tour[np.newaxis], longest, int(ROUTE_PRICE * cost / n_routes))
        if instance.first_site == instance.first_type:
            days = plans_by_day(instance, plans[0])
            plans[0] = joined(instance, [_balanced(compiled, day, halt, sweeps, longest) for day in days])
    Directions(instance).optimise(plans)
    plan: Ints = plans[0]
    return plan


def joined(instance: Instance, plans: list[Ints]) -> Ints:
    """One plan with the routes of several."""
    modes, plan = np.concatenate([instance.unpadded(plan) for plan in plans]), instance.blank_plans(1)[0]
    plan[: len(modes)] = modes
    return np.asarray(plan)


def opened(instance: Instance, cycle: Ints, types: Iterable[int] | None = None) -> Ints:
    """The tour that leaves a cycle of modes where the depot of one of these types, or of any, is the least detour."""
    afters, types = np.roll(cycle, -1), range(len(instance.types)) if types is None else types
    depots = [np.full_like(cycle, instance.first_type + index) for index in types]
    drives = np.min([instance.between(cycle, depot) + instance.between(depot, afters) for depot in depots], axis=0)
    return np.roll(afters, -int((drives - instance.between(cycle, afters)).argmin()))


def plans_by_day(instance: Instance, plan: Ints) -> list[Ints]:
    """A plan for each day that has a route."""
    stops = instance.unpadded(plan)
    starts = np.flatnonzero(stops >= instance.first_type)
    days = instance.visits_of(stops[starts + 1])["day"].repeat(np.diff([*starts, len(stops)]))
    return [np.append(stops[days == day], ints([-1])) for day in np.unique(days)]


def _balanced(compiled: CompiledProblem, plan: Ints, halt: Halt, sweeps: int, longest: int) -> Ints:
    """The best plan within all limits that the sweeps come by, or else the given one."""
    instance = compiled.instance
    balancer = Balancer(instance, compiled.neighbours, plan, longest)
    route_cost, hot = (balancer.cost + 1) / balancer.n_routes, HEAT * balancer.cost / np.count_nonzero(plan >= 0)
    price = ROUTE_PRICE * route_cost if longest == UNLIMITED else 0
    best, least = joined(instance, [plan]), _value(balancer, price)
    weights = [*np.geomspace(FIRST_WEIGHT_TIMES_SWEEPS / sweeps, LAST_WEIGHT, sweeps), *CLOSING_WEIGHTS]
    balancer.fit_fleet(halt)
    for sweep, weight in enumerate(weights, 1):
        balancer.set_weight(weight * route_cost, MARGIN / math.sqrt(max(weight, 1)))
        balancer.exchange_tails(hot * max(1 - sweep / sweeps, 0), halt)
        balancer.move_cuts(halt)
        balancer.cut(halt)
        if (value := _value(balancer, price)) < least:
            least = value
            balancer.write(best)
        if halt.is_set() or (balancer.is_feasible and sweep >= sweeps):
            break
    return best


def _value(balancer: Balancer, route_price: float) -> float:
    return balancer.cost + route_price * balancer.n_routes if balancer.is_feasible else math.inf
