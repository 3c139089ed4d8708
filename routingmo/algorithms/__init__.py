"""The algorithms, by name."""

from __future__ import annotations

from typing import Any

from routingmo.algorithms import anneal, memetic_nsga2, nsga2, periodic_ga, sharing_moea
from routingmo.algorithms.base import Algorithm
from routingmo.errors import InputError

ALGORITHMS: dict[str, Algorithm[Any]] = {
    "anneal": anneal.ALGORITHM,
    "nsga2": nsga2.ALGORITHM,
    "memetic-nsga2": memetic_nsga2.ALGORITHM,
    "sharing-moea": sharing_moea.ALGORITHM,
    "best-insertion": periodic_ga.BEST_INSERTION,
    "periodic-ga": periodic_ga.ALGORITHM,
}
DEFAULT_ALGORITHM = "anneal"


def algorithm_named(name: str) -> Algorithm[Any]:
    if name not in ALGORITHMS:
        raise InputError(f"there is no algorithm {name!r}; choose from {', '.join(ALGORITHMS)}")
    return ALGORITHMS[name]
