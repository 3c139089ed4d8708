from routingmo._kernels.core.instance import Instance
from routingmo.model.arrays import Ints

class Neighbours:
    table: Ints
    def __init__(self, instance: Instance, count: int, threads: int = 1) -> None: ...
