from routingmo._kernels.core.instance import Instance
from routingmo.model.arrays import Ints

def best_insertion(instance: Instance, free_fleet: int) -> Ints: ...
