from collections.abc import Sequence
from typing import Any

import numpy as np

from routingmo.model.arrays import Records

NEVER: int
REQUIRED: int
WINDOW: np.dtype[np.void]
SERVICE: np.dtype[np.void]
TERMS: np.dtype[np.void]
WAY: np.dtype[np.void]

class RichTables:
    types: Sequence[Any]
    tasks: Records
    windows: Records
    has_optional: bool
    def __init__(
        self,
        instance: object,
        types: Sequence[object],
        tasks: Records,
        windows: Records,
        *,
        day_start: int,
        misfit: int,
        latency_bias: float,
        prizes_are_cost: bool,
    ) -> None: ...
