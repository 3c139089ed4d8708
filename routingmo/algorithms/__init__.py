"""The routing algorithms, by name."""

from __future__ import annotations

from typing import Any

from routingmo.algorithms.anneal import search as anneal
from routingmo.algorithms.base import Algorithm
from routingmo.algorithms.genetic import memetic_nsga2, nsga2, periodic_ga, sharing_moea

ALGORITHMS: dict[str, Algorithm[Any, Any]] = {
    "anneal": anneal.ALGORITHM,
    "nsga2": nsga2.ALGORITHM,
    "memetic-nsga2": memetic_nsga2.ALGORITHM,
    "sharing-moea": sharing_moea.ALGORITHM,
    "best-insertion": periodic_ga.BEST_INSERTION,
    "periodic-ga": periodic_ga.ALGORITHM,
}
DEFAULT_ALGORITHM = "anneal"
