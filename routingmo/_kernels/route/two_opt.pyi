from routingmo._kernels.core.control import Halt
from routingmo._kernels.core.instance import Instance
from routingmo.arrays import Ints

class Straightener:
    def __init__(self, instance: Instance, halt: Halt | None = None) -> None: ...
    def straighten(self, plans: Ints) -> None: ...
