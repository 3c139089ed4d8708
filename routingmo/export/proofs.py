"""What the bounds prove of a front, in words and as a line. Every figure is rounded so that it stays true."""

from __future__ import annotations

import math

from routingmo.export.style import unit_of
from routingmo.model.bounds import BOUNDED, Bounds
from routingmo.model.front import Front
from routingmo.model.numbers import plain, tidy
from routingmo.model.problem import Problem
from routingmo.patrol.model import Patrol

WIDEST_GAP = 0.25  # a wider one says more about the bound than about the plan


def least(problem: Problem, objective: str, bound: float) -> str:
    if unit_of(objective, (), problem.is_timed, problem.is_priced) == "time":
        return problem.show_time(math.floor(bound))
    decimals = max(2, 3 - math.floor(math.log10(bound))) if bound else 0
    return str(plain(tidy(math.floor(tidy(bound * 10.0**decimals)) / 10.0**decimals)))


def proved(problem: Problem | Patrol, front: Front) -> str:
    """Empty if the front has no bounds."""
    if not (front.bounds and isinstance(problem, Problem) and front.plans):
        return ""
    bounds, names = front.bounds, front.objectives
    sentences = [_of_the_cost(problem, front, bounds)] if "cost" in names and bounds.cost else []
    if "makespan" in names and bounds.makespan and len(front) + ("cost" not in names) > 1:
        sentences.append(f"No plan has a longest route below {least(problem, 'makespan', bounds.makespan)}.")
    if "vehicles" in names and bounds.vehicles > 1:
        sentences.append(f"No plan has fewer than {bounds.vehicles} vehicles.")
    return " ".join(sentences)


def _of_the_cost(problem: Problem, front: Front, bounds: Bounds) -> str:
    number = front.number_of("cheapest")
    subject = f"The cost of plan {number}" if len(front) > 1 else "The cost"
    if not (gap := bounds.gap(front.pick(number).values["cost"])):
        return f"{subject} is proved optimal."
    if gap > WIDEST_GAP:
        return f"No plan costs less than {least(problem, 'cost', bounds.cost)}."
    decimals = 1 if gap > 0.001 else 2
    percent = math.ceil(tidy(gap * 100 * 10**decimals)) / 10**decimals
    return f"{subject} is at most {percent:.{decimals}f}% above the best possible."


def corners(bounds: Bounds | None, across: str, up: str) -> list[tuple[float, float]]:
    """From left to right, if both objectives have bounds. Each plan is above and to the right of one, or on it."""
    if not bounds or across == up or not {across, up} <= BOUNDED:
        return []
    points = bounds.front if bounds.front and "vehicles" not in (across, up) else [(bounds.cost, bounds.makespan)]
    values = [{"cost": cost, "makespan": makespan, "vehicles": bounds.vehicles} for cost, makespan in points]
    return sorted((each[across], each[up]) for each in values)
