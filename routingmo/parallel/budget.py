"""When a run ends."""

from __future__ import annotations

import math
import time

from routingmo._kernels.core.control import Halt


class Budget:
    """Shared by the islands of a run. Each island gets all the iterations."""

    def __init__(self, deadline: float, iterations: int | None) -> None:
        self.started, self.deadline, self.iterations = time.monotonic(), deadline, iterations
        self.halt = Halt()

    @property
    def is_timed(self) -> bool:
        """Whether only the clock ends the run, so that it cannot be repeated exactly."""
        return self.iterations is None

    def progress(self, iterations_done: int) -> float:
        """The share spent, from 0 to 1. With iterations, the clock counts only when the deadline comes near first."""
        if self.halt.is_set():
            return 1.0
        span = self.deadline - self.started
        by_time = 0.0 if span == math.inf else (time.monotonic() - self.started) / span if span > 0 else 1.0
        if self.iterations is None:
            return min(by_time, 1.0)
        by_count = iterations_done / self.iterations if self.iterations else 1.0
        return min(max(by_count, 4 * by_time - 3), 1.0)
