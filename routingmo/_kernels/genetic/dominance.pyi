from routingmo._kernels.core.instance import Instance
from routingmo._kernels.graph.neighbours import Neighbours
from routingmo.model.arrays import Ints, Longs

class DominanceSearch:
    def __init__(self, instance: Instance, neighbours: Neighbours, measures: Ints, seed: int) -> None: ...
    def improve(self, plans: Ints, rows: Longs) -> None: ...
