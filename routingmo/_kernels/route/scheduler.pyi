from routingmo._kernels.core.instance import Instance
from routingmo.model.arrays import Ints

def timetables(instance: Instance, plan: Ints) -> list[tuple[int, list[int]]]: ...
