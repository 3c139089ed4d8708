"""The algorithms, by name."""

from __future__ import annotations

from typing import Any

from routingmo.algorithms import anneal, memetic_nsga2, moga, mogls, nsga2, patrol_anneal, periodic_ga, sharing_moea
from routingmo.algorithms.base import Algorithm

ALGORITHMS: dict[str, Algorithm[Any, Any]] = {
    "anneal": anneal.ALGORITHM,
    "nsga2": nsga2.ALGORITHM,
    "memetic-nsga2": memetic_nsga2.ALGORITHM,
    "sharing-moea": sharing_moea.ALGORITHM,
    "best-insertion": periodic_ga.BEST_INSERTION,
    "periodic-ga": periodic_ga.ALGORITHM,
}
PATROL_ALGORITHMS: dict[str, Algorithm[Any, Any]] = {
    "anneal": patrol_anneal.ALGORITHM,
    "moga": moga.ALGORITHM,
    "mogls": mogls.ALGORITHM,
}
DEFAULT_ALGORITHM = "anneal"
