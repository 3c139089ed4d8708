"""The words and colours that pictures and pages share."""

from __future__ import annotations

from routingmo.model.patrol import Patrol
from routingmo.model.problem import Problem

# From the palettes of Okabe and Ito and of Tol, which the colour-blind can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#999933", "#882255", "#444444")
_WORDS = {
    "cost": "Total cost",
    "makespan": "Finish time",
    "balance": "Spread between crews",
    "vehicles": "Vehicles",
    "compactness": "Distance from route centre",
    "profit": "Profit",
    "dispersion": "Distance kept apart",
}
_TIMED_WORDS = {"cost": "Total time", "compactness": "Drive from route centre"}


def colour_of(route_number: int) -> str:
    return COLOURS[(route_number - 1) % len(COLOURS)]


def is_duration(objective: str, problem: Problem | Patrol) -> bool:
    return isinstance(problem, Problem) and problem.is_timed and objective != "vehicles"


def plain_words(objective: str, problem: Problem | Patrol) -> str:
    return (_WORDS | (_TIMED_WORDS if is_duration(objective, problem) else {})).get(objective, objective)
