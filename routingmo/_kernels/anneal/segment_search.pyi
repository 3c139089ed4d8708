from routingmo._kernels.core.control import Halt
from routingmo._kernels.core.instance import Instance
from routingmo._kernels.graph.neighbours import Neighbours
from routingmo.model.arrays import Ints

class SegmentSearch:
    def __init__(self, instance: Instance, neighbours: Neighbours, halt: Halt, keep_vehicles: bool) -> None: ...
    def follow_streets(self, plan: Ints, streets: Ints, reward: float, longest: int, seed: int) -> None: ...
