"""Small problems of every mix of features, against their optima by full enumeration."""

from __future__ import annotations

import math
import sys
from functools import partial
from pathlib import Path

from bench import Bench, table

import routingmo

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))
from enumeration import best_plans
from samples import mixed_problem

PROBLEMS, ITERATIONS = 750, 30_000


def against_enumeration(bench: Bench) -> str:
    seeds = range(PROBLEMS // 20 if bench.quick else PROBLEMS)
    solvable = [found for found in bench.run_all({seed: partial(_outcomes, seed) for seed in seeds}).values() if found]
    counts = {name: [found[name] for found in solvable] for name in solvable[0]}
    rows = ([name, len(each), each.count("optimal"), each.count("infeasible")] for name, each in counts.items())
    return table(["Objective", "Problems with a plan", "Optimum found", "No plan found"], rows)


def _outcomes(seed: int) -> dict[str, str]:
    problem, outcomes = mixed_problem(seed), {}
    for name, (optimum, _) in best_plans(problem).items():
        try:
            value = routingmo.solve(problem, name, iterations=ITERATIONS, threads=1).values[0, 0]
            outcomes[name] = "optimal" if math.isclose(value, optimum) else "worse"
        except routingmo.InfeasibleError:
            outcomes[name] = "infeasible"
    return outcomes
