"""What the objectives mean, in the user's numbers."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from routingmo.errors import InputError
from routingmo.model.numbers import tidy
from routingmo.model.plan import Route


class Figures(NamedTuple):
    """Of a plan's routes."""

    costs: Sequence[float]
    durations: Sequence[float]
    days: Sequence[int]


OBJECTIVES: dict[str, Callable[[Figures], float]] = {
    "cost": lambda routes: tidy(math.fsum(routes.costs)),
    "makespan": lambda routes: max(routes.durations),
    "balance": lambda routes: tidy(max(routes.durations) - min(routes.durations), max(routes.durations)),
    "vehicles": lambda routes: max(Counter(routes.days).values()),
}

# Compactness needs the distances between all tasks, and latency the time of each stop. They are worked out on demand.
ROUTING_OBJECTIVES = (*OBJECTIVES, "compactness", "latency", "missed")
# These two are maximised, and all others minimised.
PATROL_OBJECTIVES = ("profit", "dispersion")


def signs(objectives: Iterable[str]) -> list[int]:
    """Factors that turn values into ones to minimise."""
    return [-1 if name in PATROL_OBJECTIVES else 1 for name in objectives]


def default_objectives(days: int) -> tuple[str, ...]:
    return ("vehicles", "cost") if days > 1 else ("cost", "makespan")


def plan_values(routes: Sequence[Route]) -> dict[str, float]:
    """Routes that serve nothing do not count."""
    working = [(route.cost or 0.0, route.duration or 0.0, route.day) for route in routes if route.stops]
    figures = Figures(*zip(*working, strict=True)) if working else None
    return {name: value(figures) if figures else 0 for name, value in OBJECTIVES.items()}


def with_missed(values: Mapping[str, float], missed: float, is_objective: bool) -> dict[str, float]:
    """A plan's values with that of the tasks that it leaves out, which is a cost unless it is an objective."""
    return {**values, "missed": tidy(missed), "cost": tidy(values["cost"] + (0 if is_objective else missed))}


def objective_names(given: str | Iterable[str], known: Collection[str]) -> tuple[str, ...]:
    """Check the objectives, given as names or as one text with commas."""
    names = tuple(name.strip() for name in given.split(",")) if isinstance(given, str) else tuple(given)
    for name in names:
        if name not in known:
            raise InputError(f"there is no objective {name!r} for this problem; choose from {', '.join(known)}")
        if names.count(name) > 1:
            raise InputError(f"the objective {name} is given twice")
    if not names:
        raise InputError("give at least one objective")
    return names
