"""The words and colours that pictures and pages share."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import Literal, NamedTuple

from routingmo.algorithms import DEFAULT_ALGORITHM
from routingmo.model.durations import spoken
from routingmo.model.front import Front
from routingmo.model.objectives import signs
from routingmo.model.problem import Problem
from routingmo.patrol.model import Patrol

# From the palettes of Okabe and Ito and of Tol, which the colour-blind can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#999933", "#882255", "#444444")
UNSERVED = "#B3001B"
WORDS = {
    "cost": "Total cost",
    "makespan": "Finish time",
    "balance": "Spread between crews",
    "vehicles": "Vehicles",
    "compactness": "Distance from route centre",
    "latency": "Mean time until served",
    "missed": "Value left out",
    "profit": "Profit",
    "dispersion": "Distance kept apart",
}
_TIMED_WORDS = {"cost": "Total time", "compactness": "Drive from route centre"}
# Below these, a front of one plan says more about the search than about the problem.
LEAST_ITERATIONS_A_TASK = 100  # of the default search
LEAST_GENERATIONS = 20  # of any other
LEAST_SECONDS = 1  # of a timed run
EXACT_BELOW = 600  # seconds; a longer time is given to the minute

Unit = Literal["time", "money", "number"]


class Measure(NamedTuple):
    """An objective as people see it. Its `sign` is 1 if less is better."""

    name: str
    words: str
    unit: Unit
    sign: int

    def text(self, value: float) -> str:
        if self.unit == "time":
            return roughly(value)
        if self.unit == "money":
            return f"{value:,.2f}"
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def measure_of(objective: str, problem: Problem | Patrol, objectives: Collection[str]) -> Measure:
    """On a front for these `objectives`."""
    is_timed, is_priced = (problem.is_timed, problem.is_priced) if isinstance(problem, Problem) else (False, False)
    unit = unit_of(objective, objectives, is_timed, is_priced)
    return Measure(objective, plain_words(objective, problem, objectives), unit, signs([objective])[0])


def unit_of(objective: str, objectives: Collection[str], is_timed: bool, is_priced: bool) -> Unit:
    """Where missed is a part of the cost, it has the cost's unit."""
    if objective == "vehicles" or (objective == "missed" and "missed" in objectives):
        return "number"
    if objective in ("cost", "missed") and is_priced:
        return "money"
    return "time" if is_timed else "number"


def unit_on(front: Front, objective: str) -> Unit:
    """As far as the front's settings tell it, without the problem."""
    types = front.settings.get("vehicle_types")
    keys = [key for each in types if isinstance(each, dict) for key in each] if isinstance(types, list) else []
    is_priced = any(key.startswith("cost_per") for key in keys)
    return unit_of(objective, front.objectives, front.settings.get("timed") is True, is_priced)


def roughly(seconds: float) -> str:
    """A duration as a planner would say it."""
    return spoken(60 * round(seconds / 60) if EXACT_BELOW <= seconds < math.inf else seconds)


def colour_of(route_number: int) -> str:
    return COLOURS[(route_number - 1) % len(COLOURS)]


def is_duration(objective: str, problem: Problem | Patrol) -> bool:
    return (
        isinstance(problem, Problem) and unit_of(objective, ["missed"], problem.is_timed, problem.is_priced) == "time"
    )


def plain_words(objective: str, problem: Problem | Patrol, objectives: Collection[str] = ("missed",)) -> str:
    """Unless missed is one of the `objectives`, it is a part of the cost."""
    words = (WORDS | (_TIMED_WORDS if is_duration(objective, problem) else {})).get(objective, objective)
    if not isinstance(problem, Problem):
        return words
    if objective == "makespan" and problem.has_clock:  # routes need not leave together
        return "Longest route"
    if objective == "cost" and is_duration(objective, problem) and problem.task_columns.time.any():
        words = "Time on the move"  # standing at stops is no part of it
    has_missed = objective == "cost" and bool(problem.optional_tasks) and "missed" not in objectives
    return words + " and value left out" * has_missed


def hardly_searched(problem: Problem | Patrol, front: Front) -> bool:
    """A front from an earlier release tells only how long its search was meant to be."""
    settings, size = front.settings, len(problem.tasks if isinstance(problem, Problem) else problem.points)
    is_annealed = settings.get("algorithm") == DEFAULT_ALGORITHM
    if isinstance(done := settings.get("iterations_done", settings.get("iterations")), int):
        return done < (LEAST_ITERATIONS_A_TASK * size if is_annealed else LEAST_GENERATIONS)
    return not (isinstance(seconds := settings.get("seconds"), int | float) and seconds >= LEAST_SECONDS)
