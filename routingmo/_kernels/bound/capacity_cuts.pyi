from routingmo._kernels.bound.cut_graph import CutGraph
from routingmo._kernels.core.control import Halt
from routingmo.model.arrays import Bools, Ints, Longs

def capacity_cuts(
    graph: CutGraph, is_terminal: Bools, firsts: Longs, members: Ints, effort: int, random_seed: int, halt: Halt
) -> tuple[Longs, Ints]: ...
