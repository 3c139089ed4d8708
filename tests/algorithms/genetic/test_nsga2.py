import csv

import numpy as np
import pytest
import twins
from hypothesis import given, settings
from samples import random_problem, seeds

import routingmo
from routingmo.algorithms.genetic.nsga2 import PROTOCOLS
from routingmo.algorithms.genetic.population import Population
from routingmo.compile.compiled import CompiledProblem


@settings(max_examples=25)
@given(seeds)
def test_the_cheapest_plan_of_a_tiny_problem_is_optimal(seed):
    problem = random_problem(seed, most_tasks=4)
    compiled = CompiledProblem(problem)
    best = min(twins.values(compiled.instance, plan)[0] for plan in twins.all_feasible_plans(compiled.instance))
    front = routingmo.solve(problem, algorithm="nsga2", iterations=20)
    assert front.values[0, 0] == pytest.approx(best / compiled.cost_unit.scale)


@pytest.mark.parametrize("preset", PROTOCOLS)
def test_each_protocol_runs_its_generations_and_improves_on_its_first_population(preset):
    town = routingmo.generate_streets(size=30, vehicles=4)
    start = routingmo.solve(town, algorithm="nsga2", preset=preset, iterations=0)
    end = routingmo.solve(town, algorithm="nsga2", preset=preset.lower())
    assert end.settings["iterations"] == (300 if preset == "MO5" else 100)
    assert all(any(np.all(new <= old) for new in end.values) for old in start.values)
    assert end.values.tolist() != start.values.tolist()


def test_infeasible_plans_rank_below_all_feasible_ones():
    scores = np.array([[1, 1, 1], [5, 5, 5], [0, 0, 0], [6, 6, 6.0]])
    population = Population(np.arange(4, dtype=np.int32)[:, None], scores, np.array([1, 0, 2.5, 0]))
    assert population.best_first().plans.ravel().tolist() == [1, 3, 0, 2]


def test_the_gdb_files_come_out_as_well_as_in_the_paper(reference):
    gaps = []
    for row in csv.DictReader((reference / "published/gdb-bounds.csv").read_text().splitlines()):
        problem = routingmo.read(reference / f"benchmarks/carp/{row['instance']}.dat")
        best = routingmo.solve(problem, algorithm="nsga2").values.min(axis=0)
        gaps.append(best / [int(row["cost_lower_bound"]), int(row["makespan_lower_bound"])] - 1)
    assert np.all(np.mean(gaps, axis=0) <= [0.0056, 0.22])
