"""How long the work on a bound may go on."""

from __future__ import annotations

import math
import time

from routingmo._kernels.core.control import Halt


class Allowance:
    """Seconds on the clock, and seconds of counted work. Where only the count ends it, the result can be repeated."""

    def __init__(self, seconds: float, work: float = math.inf) -> None:
        self.halt, self._deadline, self._work = Halt(), time.monotonic() + seconds, work
        self._whole: Allowance | None = None

    def part(self, share: float) -> Allowance:
        """A share of what is left. What it spends is spent here too."""
        part = Allowance(share * (self._deadline - time.monotonic()), share * self._work)
        part.halt, part._whole = self.halt, self
        return part

    def charge(self, seconds: float) -> None:
        """Count work, by an estimate that does not depend on the machine."""
        self._work -= seconds
        if self._whole:
            self._whole.charge(seconds)

    @property
    def work_left(self) -> float:
        return max(self._work, 0)

    @property
    def seconds_left(self) -> float:
        return 0 if self.halt.is_set() else max(self._deadline - time.monotonic(), 0)

    @property
    def left(self) -> float:
        return min(self.seconds_left, self.work_left)

    @property
    def is_spent(self) -> bool:
        return not self.left
