from routingmo._kernels.core.control import Halt
from routingmo._kernels.core.instance import Instance
from routingmo._kernels.graph.neighbours import Neighbours
from routingmo.model.arrays import Ints

def savings(instance: Instance, neighbours: Neighbours, visits: Ints, halt: Halt) -> Ints: ...
