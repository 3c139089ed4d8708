from collections.abc import Mapping

from routingmo._kernels.route.linked_solution import LinkedSolution
from routingmo._kernels.route.objectives import Measure

class PenaltyManager:
    def __init__(self, solution: LinkedSolution, scale: float) -> None: ...
    def limit(
        self, limits: Mapping[Measure, int], quantile: float, most_time_penalty: float, strictness: float
    ) -> None: ...
