from enum import IntEnum

from routingmo._kernels.core.instance import Instance
from routingmo.model.arrays import Floats, Ints

class Measure(IntEnum):
    COST = 0
    MAKESPAN = 1
    BALANCE = 2
    VEHICLES = 3
    COMPACTNESS = 4
    LATENCY = 5
    MISSED = 6

def evaluate(instance: Instance, plans: Ints, measures: Ints) -> tuple[Floats, Floats]: ...
def feasible_routes(instance: Instance, plan: Ints, longest: int) -> list[bool]: ...
def plain_durations(instance: Instance, plan: Ints) -> list[int]: ...
