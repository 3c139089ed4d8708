from enum import IntEnum

from routingmo._kernels.core.instance import Instance
from routingmo.model.arrays import Ints, Longs

class Crossover(IntEnum):
    PMX = 0
    OX = 1
    ERX = 2

def cross(instance: Instance, firsts: Ints, seconds: Ints, cuts: Longs, kinds: Longs, seed: int = 0) -> Ints: ...
