from routingmo._kernels.core.instance import Instance
from routingmo.model.arrays import Ints, Longs, Records

def as_visits(instance: Instance, modes: Ints, bounds: Longs) -> Records: ...
