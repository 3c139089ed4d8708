from routingmo._kernels.control import Halt
from routingmo._kernels.instance import Instance
from routingmo.arrays import Ints

class Straightener:
    def __init__(self, instance: Instance, halt: Halt | None = None) -> None: ...
    def straighten(self, plans: Ints) -> None: ...
