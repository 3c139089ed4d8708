from collections.abc import Iterable

from routingmo._kernels.graph.neighbours import Neighbours
from routingmo._kernels.route.linked_solution import LinkedSolution
from routingmo.model.arrays import Ints

class Recreator:
    def __init__(self, solution: LinkedSolution, neighbours: Neighbours, keep_vehicles: bool = False) -> None: ...
    def completed(self, plan: Ints, absent: Iterable[int]) -> Ints: ...
