"""No bound is above an optimum. tests/test_enumeration.py holds them against every feature too."""

import math
import random

import numpy as np
import pytest
from enumeration import best_plans
from hypothesis import given, settings
from proving import bounds_of, is_covered, loaded_problem, require_below
from samples import random_problem, random_week, seeds

import routingmo
from routingmo import DistanceTable, Link, Network, Problem, Task, VehicleType
from routingmo.bounds import total
from routingmo.bounds.programme import Entries, Programme
from routingmo.distances import round_trips
from routingmo.model import network


@settings(max_examples=25)
@given(seeds)
def test_with_full_vehicles(seed):
    require_below(problem := loaded_problem(seed), best_plans(problem), work=0.05)


@settings(max_examples=20)
@given(seeds)
def test_over_a_week(seed):
    require_below(problem := random_week(seed, 4), best_plans(problem))


@settings(max_examples=20)
@given(seeds)
def test_no_plan_of_the_true_front_crosses_the_line(seed):
    problem = random_problem(seed, 5).replace(capacity=math.inf)
    bounds = bounds_of(problem, work=0.05)
    while optima := best_plans(problem):
        cost, routes = optima["cost"]
        makespan = max(route.duration for route in routes)
        assert is_covered(bounds, cost, makespan)
        if not makespan:
            break
        problem = problem.replace(shift=makespan - 0.05)


@settings(max_examples=20)
@given(seeds)
def test_on_a_table_too_large_for_a_programme(seed):
    problem = loaded_problem(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(total, "MOST_STOPS", 0)
        patch.setattr(round_trips, "ALWAYS_BYPASSED", 0)
        patch.setattr(network, "MOST_TABULATED_POINTS", 0)
        require_below(problem, best_plans(problem), work=0)


@given(seeds)
def test_any_duals_give_a_bound(seed):
    """The least of 3x + 5y with x + y >= 2 and x - y <= 1 is 7."""
    programme, rng = Programme(np.array([3.0, 5])), random.Random(seed)
    programme.add_columns(np.array([3.0, 5]), 10, Entries.of())
    programme.add_rows([2, -math.inf], [math.inf, 1], Entries.of(([0, 0, 1, 1], [0, 1, 0, 1], [1, 1, 1, -1])))
    programme.duals = np.array([4, -1]) * [rng.choice([1, 1 + 1e-15, rng.uniform(0, 2)]) for _ in range(2)]
    assert programme.bound() <= 7


@pytest.mark.parametrize("unit", [1e-30, 1e-9, 1 / 3, 1e9 + 1, 1e90])
def test_costs_of_any_size(unit):
    links = [Link(0, 1, 3 * unit), Link(1, 2, 4 * unit), Link(2, 0, 6 * unit)]
    problem = Problem(Network(links), [Task(link=1, demand=unit), Task(link=0, demand=unit)], depot=0, capacity=unit)
    assert 19 * unit * (1 - 1e-8) <= bounds_of(problem).cost <= 19 * unit * (1 + 1e-12)


def test_a_huge_cost_among_small_ones_is_only_lowered():
    table = [[0, 1, 1e30], [1, 0, 1e30], [1e30, 1e30, 0]]
    assert 2 <= bounds_of(routingmo.from_table(table)).cost <= 2e30


def test_where_missed_is_an_objective_it_is_no_part_of_the_cost():
    problem = Problem(Network([Link(0, 1, 5), Link(1, 2, 9)]), [Task(link=0), Task(link=1, value=7)], depot=0)
    assert (bounds_of(problem).cost, bounds_of(problem, ["cost", "missed"]).cost) == (17, 10)


def test_money_counts_the_days_that_the_driving_needs():
    """Two tasks of no work, each 40 away: the shift of 100 allows one to a route."""
    van = VehicleType("Van", shift=100, cost_per_day=50, cost_per_hour=3600)
    problem = Problem(DistanceTable([[0, 40, 40], [40, 0, 80], [40, 80, 0]]), [Task(node=1), Task(node=2)], depot=0)
    bounds = bounds_of(problem.replace(vehicle_types=[van]), work=1)
    assert not bounds.gap(2 * 50 + 160) and (bounds.makespan, bounds.vehicles) == (80, 2)
