"""How islands reach each other."""

from __future__ import annotations

from queue import SimpleQueue
from typing import Protocol

from routingmo.arrays import Floats, Ints

Migrants = tuple[Floats, Ints]  # scores and plans


class Post(Protocol):
    """Letters between two islands arrive in order. Sending never waits. None is the last letter of an island."""

    def send(self, sender: int, receiver: int, letter: Migrants | None) -> None: ...

    def has_letter(self, sender: int, receiver: int) -> bool: ...

    def receive(self, sender: int, receiver: int) -> Migrants | None:
        """Waits for the next letter."""


class ThreadPost:
    def __init__(self) -> None:
        self._boxes: dict[tuple[int, int], SimpleQueue[Migrants | None]] = {}

    def _box(self, sender: int, receiver: int) -> SimpleQueue[Migrants | None]:
        return self._boxes.setdefault((sender, receiver), SimpleQueue())

    def send(self, sender: int, receiver: int, letter: Migrants | None) -> None:
        self._box(sender, receiver).put(letter)

    def has_letter(self, sender: int, receiver: int) -> bool:
        return not self._box(sender, receiver).empty()

    def receive(self, sender: int, receiver: int) -> Migrants | None:
        return self._box(sender, receiver).get()
