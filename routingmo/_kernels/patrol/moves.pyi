from collections.abc import Sequence

from routingmo._kernels.core.control import Halt
from routingmo._kernels.pareto.archive import Archive
from routingmo._kernels.patrol.instance import PatrolInstance
from routingmo.model.arrays import Ints

class Explorer:
    appraised: int
    uses_bound: bool
    def __init__(self, instance: PatrolInstance, columns: Sequence[int], halt: Halt, seed: int) -> None: ...
    def explore(self, plan: Ints, archive: Archive) -> None: ...
