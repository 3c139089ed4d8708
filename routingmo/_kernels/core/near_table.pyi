from routingmo.model.arrays import Ints

BYTES_A_ROW: int

class NearTable:
    from_yards: Ints
    to_hubs: Ints
    approaches: Ints
    shape: tuple[int, int]
    def __init__(self, from_yards: Ints, to_hubs: Ints, approaches: Ints) -> None: ...
    def keep(self, first_exit: int, entries: Ints, distances: Ints) -> None: ...
