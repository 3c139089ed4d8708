from routingmo.model.arrays import Floats, Ints, Longs

class CutGraph:
    size: int
    n_arcs: int
    def __init__(self, size: int, tails: Ints, heads: Ints, weights: Floats, amounts: Floats) -> None: ...
    def crossing(self, firsts: Longs, members: Ints) -> tuple[Longs, Ints]: ...
