from collections.abc import Sequence

from routingmo._kernels.pareto.archive import Archive
from routingmo._kernels.patrol.instance import PatrolInstance
from routingmo.model.arrays import Ints

class PatrolAnnealer:
    def __init__(self, instance: PatrolInstance, columns: Sequence[int], archive: Archive, seed: int) -> None: ...
    def start(self, plan: Ints) -> None: ...
    def run(self, iterations: int, profit_weight: float, dispersion_weight: float, temperature: float) -> None: ...
