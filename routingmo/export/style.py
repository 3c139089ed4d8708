"""The words and colours that pictures and pages share."""

from __future__ import annotations

from collections.abc import Collection

from routingmo.algorithms import DEFAULT_ALGORITHM
from routingmo.model.front import Front
from routingmo.model.problem import Problem
from routingmo.patrol.model import Patrol

# From the palettes of Okabe and Ito and of Tol, which the colour-blind can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#999933", "#882255", "#444444")
UNSERVED = "#B3001B"
_WORDS = {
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


def colour_of(route_number: int) -> str:
    return COLOURS[(route_number - 1) % len(COLOURS)]


def is_duration(objective: str, problem: Problem | Patrol) -> bool:
    if not (isinstance(problem, Problem) and problem.is_timed):
        return False
    return objective not in ("vehicles", "missed") and not (objective == "cost" and problem.is_priced)


def plain_words(objective: str, problem: Problem | Patrol, objectives: Collection[str] = ("missed",)) -> str:
    """Unless missed is one of the `objectives`, it is a part of the cost."""
    words = (_WORDS | (_TIMED_WORDS if is_duration(objective, problem) else {})).get(objective, objective)
    if not isinstance(problem, Problem):
        return words
    if objective == "makespan" and problem.has_clock:  # routes need not leave together
        return "Longest route"
    has_missed = objective == "cost" and bool(problem.optional_tasks) and "missed" not in objectives
    return words + " and value left out" * has_missed


def axis_label(objective: str) -> str:
    """For a plot, which does not know the problem. A name that does not explain itself gets its words."""
    return objective + f" ({_WORDS[objective].lower()})" if objective in ("latency", "missed") else objective


def hardly_searched(problem: Problem | Patrol, front: Front) -> bool:
    """A front from an earlier release tells only how long its search was meant to be."""
    settings, size = front.settings, len(problem.tasks if isinstance(problem, Problem) else problem.points)
    is_annealed = settings.get("algorithm") == DEFAULT_ALGORITHM
    if isinstance(done := settings.get("iterations_done", settings.get("iterations")), int):
        return done < (LEAST_ITERATIONS_A_TASK * size if is_annealed else LEAST_GENERATIONS)
    return not (isinstance(seconds := settings.get("seconds"), int | float) and seconds >= LEAST_SECONDS)
