"""The algorithms for patrols, by name."""

from __future__ import annotations

from typing import Any

from routingmo.algorithms.base import Algorithm
from routingmo.patrol.algorithms import anneal, moga, mogls

PATROL_ALGORITHMS: dict[str, Algorithm[Any, Any]] = {
    "anneal": anneal.ALGORITHM,
    "moga": moga.ALGORITHM,
    "mogls": mogls.ALGORITHM,
}
