"""How islands reach each other."""

from __future__ import annotations

from queue import SimpleQueue
from typing import Any

from routingmo._kernels.core.control import Halt
from routingmo.model.arrays import Floats, Ints

Migrants = tuple[Floats, Ints]  # scores and plans


class MigrationChannel:
    """Messages between two islands arrive in order. Sending never waits. An island sends None when it ends."""

    def __init__(self, halt: Halt) -> None:
        self._halt = halt
        self._queues: dict[tuple[int, int], SimpleQueue[Any]] = {}

    def _queue(self, sender: int, receiver: int) -> SimpleQueue[Any]:
        return self._queues.setdefault((sender, receiver), SimpleQueue())

    def send(self, sender: int, receiver: int, message: object) -> None:
        self._queue(sender, receiver).put(message)

    def has_migrants(self, sender: int, receiver: int) -> bool:
        return not self._queue(sender, receiver).empty()

    def receive(self, sender: int, receiver: int) -> Any:
        """Waits for the next message."""
        return self._queue(sender, receiver).get()

    def halt_all(self) -> None:
        """End the run early, wherever its islands are."""
        self._halt.set()
