from routingmo._kernels.core.instance import Instance
from routingmo.model.arrays import Ints

def try_move(
    instance: Instance, plan: Ints, one: tuple[int, int, int], other: tuple[int, int, int] | None = None
) -> tuple[int, int, int, Ints] | None: ...
