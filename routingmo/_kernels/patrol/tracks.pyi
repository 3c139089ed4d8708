from routingmo._kernels.patrol.instance import PatrolInstance
from routingmo.model.arrays import Floats, Ints

class Tracks:
    skips_far_pairs: bool
    def __init__(self, instance: PatrolInstance, seed: int) -> None: ...
    def appraise_all(self, plans: Ints) -> Floats: ...
