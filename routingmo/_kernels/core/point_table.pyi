from routingmo.model.arrays import Floats, Ints

class PointTable:
    points: Floats
    shortcuts: Floats
    endings: Ints
    shape: tuple[int, int]
    def __init__(
        self,
        points: Floats,
        shortcuts: Floats,
        endings: Ints,
        *,
        rounded: bool,
        radius: float,
        speed: float,
        scale: float,
        noise: float,
    ) -> None: ...
