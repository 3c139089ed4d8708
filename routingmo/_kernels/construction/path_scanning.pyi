from enum import IntEnum

from routingmo._kernels.core.instance import Instance
from routingmo._kernels.graph.neighbours import Neighbours
from routingmo.model.arrays import Ints

class Tie(IntEnum):
    FARTHEST_FROM_DEPOT = 0
    NEAREST_TO_DEPOT = 1
    HIGHEST_YIELD = 2
    LOWEST_YIELD = 3
    OUT_THEN_HOME = 4

def path_scanning(
    instance: Instance, rule: Tie, one_tour: bool, modes: Ints | None = None, neighbours: Neighbours | None = None
) -> Ints: ...
