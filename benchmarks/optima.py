"""Small problems of every mix of features, against their optima by full enumeration."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bench import Bench, table

import routingmo

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))
from enumeration import best_plans
from rich_samples import rich_problem
from samples import mixed_problem

PROBLEMS, ITERATIONS = 750, 30_000


def against_enumeration(bench: Bench) -> str:
    kinds = {"One kind of vehicle": mixed_problem, "Fleets and the clock": rich_problem}
    rows = ([kind, *row] for kind, make in kinds.items() for row in _rows(bench, make))
    return table(["Problems", "Objective", "With a plan", "Optimum found", "No plan found"], rows)


def _rows(bench: Bench, make: Callable[[int], routingmo.Problem]) -> list[list[object]]:
    seeds = range(PROBLEMS // 20 if bench.quick else PROBLEMS)
    counts: dict[str, list[str]] = {}
    for found in bench.run_all({(make.__name__, seed): partial(_outcomes, make, seed) for seed in seeds}).values():
        for name, outcome in found.items():
            counts.setdefault(name, []).append(outcome)
    return [[name, len(each), each.count("optimal"), each.count("infeasible")] for name, each in counts.items()]


def _outcomes(make: Callable[[int], routingmo.Problem], seed: int) -> dict[str, str]:
    problem, outcomes = make(seed), {}
    for name, (optimum, _) in best_plans(problem).items():
        try:
            value = routingmo.solve(problem, name, iterations=ITERATIONS, threads=1).values[0, 0]
            outcomes[name] = "optimal" if math.isclose(value, optimum, abs_tol=1e-9) else "worse"
        except routingmo.InfeasibleError:
            outcomes[name] = "infeasible"
    return outcomes
