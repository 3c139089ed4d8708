from routingmo._kernels.core.control import Halt
from routingmo._kernels.core.instance import Instance
from routingmo.model.arrays import Ints

def augment_merge(instance: Instance, halt: Halt) -> Ints: ...
