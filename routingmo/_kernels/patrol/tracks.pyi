from routingmo._kernels.patrol.instance import Beat
from routingmo.arrays import Floats, Ints

class Tracks:
    skips_far_pairs: bool
    def __init__(self, beat: Beat, seed: int) -> None: ...
    def appraise_all(self, plans: Ints) -> Floats: ...
