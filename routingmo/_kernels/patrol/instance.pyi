from routingmo.model.arrays import Floats, Ints

class PatrolInstance:
    n_nodes: int
    vehicles: int
    room: int
    shift: float
    def __init__(
        self,
        points: Floats,
        lengths: Floats,
        profits: Floats,
        hops: Ints,
        endurances: Floats,
        *,
        vehicles: int,
        shift: float,
        room: int,
    ) -> None: ...
