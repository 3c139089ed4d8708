from routingmo._kernels.instance import Instance
from routingmo.arrays import Ints, Longs

def order_crossover(instance: Instance, firsts: Ints, seconds: Ints, cuts: Longs) -> Ints: ...
