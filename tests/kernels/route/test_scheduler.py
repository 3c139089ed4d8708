"""The scheduler against a twin that tries every departure and every place for the breaks."""

import random

import numpy as np
import pytest
from every_route import Routes
from hypothesis import given, settings
from rich_samples import compiled_day, random_rich_route
from samples import seeds

from routingmo._kernels.route.objectives import Measure, evaluate

OBJECTIVES = ("cost", "makespan", "latency")
MEASURES = np.array([Measure[name.upper()] for name in OBJECTIVES], dtype=np.int32)


def scheduled(compiled, modes, type_index):
    """The route with its last unloading and breaks, its values in the user's numbers, and whether it is feasible."""
    row = compiled.instance.plan_of([modes], [type_index])
    scores, violations = evaluate(compiled.instance, row[None], MEASURES)
    return compiled.routes_of(row)[0], compiled.user_values(scores[0, :-1], OBJECTIVES), not violations[0]


def drawn_routes(seed):
    """Some routes as scheduled() gives them, each with all feasible timetables for its stops."""
    rng, compiled = random.Random(seed), compiled_day(seed)
    twins = [Routes(compiled.problem, vehicle) for vehicle in compiled.problem.types]
    for type_index in rng.choices(range(len(twins)), k=8):
        route, values, is_feasible = scheduled(compiled, random_rich_route(compiled.instance, rng), type_index)
        yield compiled.problem, route, values, is_feasible, list(twins[type_index].through(route.stops))


@settings(max_examples=150)
@given(seeds)
def test_a_route_is_feasible_if_any_timetable_is_and_gets_the_shortest(seed):
    for problem, _, (cost, duration, _), is_feasible, timetables in drawn_routes(seed):
        assert is_feasible == bool(timetables)
        if is_feasible:
            shortest = min((found.route for found in timetables), key=lambda route: route.duration)
            assert duration == pytest.approx(shortest.duration, abs=1e-3)
            # Where only days cost money, a trifle for driving guides the search.
            is_guided = problem.is_priced and not any(each.cost_per_hour or each.cost_per_km for each in problem.types)
            assert cost == pytest.approx(shortest.cost, abs=1e-3, rel=0.01 * is_guided)


@settings(max_examples=150)
@given(seeds)
def test_its_breaks_give_the_duration_and_the_latency_that_it_reports(seed):
    for problem, route, (_, duration, latency), is_feasible, timetables in drawn_routes(seed):
        if is_feasible:
            (twin,) = (found for found in timetables if found.route.breaks == route.breaks)
            weight = sum(problem.tasks[stop.task - 1].priority for stop in route.stops if stop.task)
            expected = twin.delay / weight - problem.day_start if weight else 0
            assert (duration, latency) == pytest.approx((twin.route.duration, expected), abs=1e-3)
