from enum import IntEnum

from routingmo._kernels.core.control import Halt
from routingmo._kernels.core.instance import Instance
from routingmo.model.arrays import Ints, Longs

class Accept(IntEnum):
    CHEAPER = 1
    SOONER = 2
    DOMINATING = 3

class Descent:
    def __init__(self, instance: Instance, rule: Accept, halt: Halt, best_directions: bool) -> None: ...
    def improve(self, plans: Ints, rows: Longs) -> None: ...
