from routingmo._kernels.control import Halt
from routingmo._kernels.instance import Instance
from routingmo.arrays import Ints

def augment_merge(instance: Instance, halt: Halt) -> Ints: ...
