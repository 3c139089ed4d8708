"""How islands reach each other."""

from __future__ import annotations

from queue import SimpleQueue

from routingmo._kernels.core.control import Halt
from routingmo.model.arrays import Floats, Ints

Migrants = tuple[Floats, Ints]  # scores and plans


class MigrationChannel:
    """Migrants between two islands arrive in order. Sending never waits. An island sends None when it ends."""

    def __init__(self, halt: Halt) -> None:
        self._halt = halt
        self._queues: dict[tuple[int, int], SimpleQueue[Migrants | None]] = {}

    def _queue(self, sender: int, receiver: int) -> SimpleQueue[Migrants | None]:
        return self._queues.setdefault((sender, receiver), SimpleQueue())

    def send(self, sender: int, receiver: int, migrants: Migrants | None) -> None:
        self._queue(sender, receiver).put(migrants)

    def has_migrants(self, sender: int, receiver: int) -> bool:
        return not self._queue(sender, receiver).empty()

    def receive(self, sender: int, receiver: int) -> Migrants | None:
        """Waits for the next migrants."""
        return self._queue(sender, receiver).get()

    def halt_all(self) -> None:
        """End the run early, wherever its islands are."""
        self._halt.set()
