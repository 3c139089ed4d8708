from routingmo._kernels.core.instance import Instance
from routingmo.model.arrays import Floats, Ints

def borders(instance: Instance, plans: Ints) -> Floats: ...
