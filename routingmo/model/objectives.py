"""What the objectives mean, in the user's numbers. All are minimised."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

from routingmo.errors import InputError
from routingmo.model.numbers import tidy

# Each takes the costs and the durations of a plan's routes.
OBJECTIVES: dict[str, Callable[[Sequence[float], Sequence[float]], float]] = {
    "cost": lambda costs, _: tidy(math.fsum(costs)),
    "makespan": lambda _, durations: max(durations),
    "balance": lambda _, durations: tidy(max(durations) - min(durations), max(durations)),
    "vehicles": lambda costs, _: len(costs),
}
DEFAULT_OBJECTIVES = ("cost", "makespan")


def plan_values(costs: Sequence[float], durations: Sequence[float]) -> dict[str, float]:
    return {name: value(costs, durations) if costs else 0 for name, value in OBJECTIVES.items()}


def objective_names(given: str | Iterable[str]) -> tuple[str, ...]:
    """From names, or from one text with commas."""
    names = tuple(name.strip() for name in given.split(",")) if isinstance(given, str) else tuple(given)
    for name in names:
        if name not in OBJECTIVES:
            raise InputError(f"there is no objective {name!r}; choose from {', '.join(OBJECTIVES)}")
        if names.count(name) > 1:
            raise InputError(f"the objective {name} is given twice")
    if not names:
        raise InputError("give at least one objective")
    return names
