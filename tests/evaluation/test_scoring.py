import dataclasses
import math
import random

import pytest
import twins
from hypothesis import given, settings
from samples import random_problem, random_routes, seeds

import routingmo
from routingmo.compile.compiled import CompiledProblem
from routingmo.evaluation.scoring import Scorer


def random_stops(problem, seed):
    compiled = CompiledProblem(problem)
    return compiled.routes_of(compiled.instance.plan_of(random_routes(compiled.instance, random.Random(seed))))


@settings(max_examples=150)
@given(seeds)
def test_a_route_costs_its_cheapest_legal_walk(seed):
    problem = random_problem(seed)
    (plan,) = Scorer(problem).score([random_stops(problem, seed)])
    for route in plan.routes:
        assert route.cost == pytest.approx(twins.legal_route_cost(problem, route.stops))


@settings(max_examples=150)
@given(seeds)
def test_a_walk_is_connected_legal_and_costs_what_its_route_does(seed):
    problem = random_problem(seed)
    scorer = Scorer(problem)
    for route in (route for route in scorer.score([random_stops(problem, seed)])[0].routes if route.cost < math.inf):
        node, last, total, walk = problem.depot, None, 0, scorer.walk(route)
        for step in walk:
            assert step.start == node
            total += problem.service_cost(problem.tasks[step.task - 1]) if step.task else problem.links[step.link].cost
            if step.link is not None:
                assert (step.start, step.end) in problem.links[step.link].directions
                total += twins.turn_cost(problem, last, node, step.link)
                node, last = step.end, step.link
        assert node == problem.depot and total == pytest.approx(route.cost)
        assert [step.task for step in walk if step.task] == [stop.task for stop in route.stops]


def test_a_banned_turn_sends_the_vehicle_round_the_block():
    builder = routingmo.ProblemBuilder()
    for tail, head in ["da", "ab", "bc", "ca"]:
        builder.add_link(tail, head, 1)
    builder.serve_node("a")
    builder.ban_turn("d", "a", "d")
    builder.ban_turn("a", "b", "a")
    builder.ban_turn("a", "c", "a")
    problem = builder.build(depot="d")
    plan = routingmo.solve(problem, iterations=3).pick("cheapest")
    (walk,) = routingmo.walks(problem, plan)
    assert plan.values["cost"] == 5
    assert "".join(step.end for step in walk if step.link is not None) in ("abcad", "acbad")


@pytest.fixture
def solved():
    problem = routingmo.from_links([0, 0], [1, 2], [3, 4], 1, depot=0, two_way=True, capacity=1)
    return problem, routingmo.solve(problem, iterations=3)


def with_plans(front, *plans):
    return dataclasses.replace(front, plans=plans)


def test_check_names_each_broken_rule(solved):
    problem, front = solved
    (plan,) = front.plans
    one, other = sorted(plan.routes, key=lambda route: route.cost)

    def faults(*routes, **limits):
        changed = with_plans(front, dataclasses.replace(plan, routes=routes))
        return "\n".join(routingmo.check(problem.replace(**limits), changed))

    assert faults(one, other) == ""
    assert "task 2 (edge 0-2) is not served" in faults(one)
    assert "task 1 (edge 0-1) is served 2 times" in faults(one, one, other)
    assert "carries 2, and the capacity is 1" in faults(dataclasses.replace(one, stops=one.stops + other.stops))
    assert "route 2 takes 8, and the shift is 7" in faults(one, other, shift=7)
    assert "2 vehicles are used, and the fleet has 1" in faults(one, other, vehicles=1)
    assert "the cost of route 1 is 6, not 5" in faults(dataclasses.replace(one, cost=5), other)
    assert "route 1 starts at 2" in faults(dataclasses.replace(one, depot=2), other)
    assert "cannot be served from 1 to 2" in faults(dataclasses.replace(one, stops=(routingmo.Stop(1, 1, 2),)))
    assert "node 0 is no unloading site" in faults(dataclasses.replace(one, stops=(routingmo.Stop(0, 0, 0),)))


def test_check_finds_wrong_values_and_plans_that_do_not_belong_on_a_front(solved):
    problem, front = solved
    (plan,) = front.plans
    dearer = dataclasses.replace(plan, values={**plan.values, "cost": 15})
    assert routingmo.check(problem, with_plans(front, plan, dearer, plan)) == [
        "plan 2: cost is 14, not 15",
        "plan 2 is dominated by plan 1",
        "plan 3 has the same values as plan 1",
    ]
