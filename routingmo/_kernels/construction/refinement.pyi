from routingmo._kernels.core.control import Halt
from routingmo.model.arrays import Floats, Longs, Records

class Refinement:
    energy: float
    def __init__(
        self,
        firsts: Longs,
        contacts: Records,
        needs: Floats,
        limits: Floats,
        weights: Floats,
        districts: Longs,
        seed: int,
    ) -> None: ...
    def anneal(self, sweeps: int, hot: float, cold: float, halt: Halt) -> None: ...
