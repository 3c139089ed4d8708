from collections.abc import Sequence

from routingmo.model.arrays import Floats, Longs

def best_starts(
    gaps: Floats,
    first_windows: Longs,
    end_windows: Longs,
    opens: Sequence[float],
    closes: Sequence[float],
    tolerance: float,
) -> tuple[Floats, float, float]: ...
