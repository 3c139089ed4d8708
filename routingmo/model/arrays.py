"""The array types that the kernels take."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Records = NDArray[Any]  # with named columns


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int32)
