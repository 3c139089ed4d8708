from routingmo._kernels.core.control import Halt
from routingmo._kernels.core.instance import Instance
from routingmo.model.arrays import Ints

class TwoOpt:
    def __init__(self, instance: Instance, halt: Halt | None = None) -> None: ...
    def improve(self, plans: Ints) -> None: ...
