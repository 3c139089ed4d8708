from routingmo._kernels.district import District
from routingmo.arrays import Floats, Ints

class Tracks:
    skips_far_pairs: bool
    def __init__(self, district: District, seed: int) -> None: ...
    def appraise_all(self, plans: Ints) -> Floats: ...
