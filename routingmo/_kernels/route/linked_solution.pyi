from collections.abc import Iterable

from routingmo._kernels.core.instance import Instance
from routingmo.model.arrays import Ints

class LinkedSolution:
    def __init__(self, instance: Instance) -> None: ...
    def edit(
        self, plan: Ints, cuts: Iterable[tuple[int, int]], insertions: Iterable[tuple[int, int]], undo: bool
    ) -> tuple[list[int], list[int], Ints]: ...
    def timings(self) -> list[list[tuple[int, int]]]: ...
