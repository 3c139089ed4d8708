"""How islands reach each other."""

from __future__ import annotations

from queue import SimpleQueue

from routingmo._kernels.core.control import Halt
from routingmo.arrays import Floats, Ints

Migrants = tuple[Floats, Ints]  # scores and plans


class Post:
    """Letters between two islands arrive in order. Sending never waits. None is the last letter of an island."""

    def __init__(self, halt: Halt) -> None:
        self._halt = halt
        self._boxes: dict[tuple[int, int], SimpleQueue[Migrants | None]] = {}

    def _box(self, sender: int, receiver: int) -> SimpleQueue[Migrants | None]:
        return self._boxes.setdefault((sender, receiver), SimpleQueue())

    def send(self, sender: int, receiver: int, letter: Migrants | None) -> None:
        self._box(sender, receiver).put(letter)

    def has_letter(self, sender: int, receiver: int) -> bool:
        return not self._box(sender, receiver).empty()

    def receive(self, sender: int, receiver: int) -> Migrants | None:
        """Waits for the next letter."""
        return self._box(sender, receiver).get()

    def halt_all(self) -> None:
        """End the run early, wherever its islands are."""
        self._halt.set()
