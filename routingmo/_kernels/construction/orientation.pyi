import numpy as np

from routingmo._kernels.core.control import Halt
from routingmo.model.arrays import Ints, Records

MOST_PRICED_ENDS: int
LINK: np.dtype[np.void]

class Circulation:
    def __init__(self, links: Records, junctions: Ints, first_turns: Ints, turns: Ints) -> None: ...
    @property
    def cost(self) -> int: ...
    def anneal(self, sweeps: int, hot: float, cold: float, noise: float, halt: Halt) -> None: ...
