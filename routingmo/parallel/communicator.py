"""The processes of a run. This is the case of one; mpi.py has that of several."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from routingmo._kernels.core.control import Halt
from routingmo.parallel.migration import MigrationChannel

Item = TypeVar("Item")


class Communicator:
    """Every process calls these methods, in the same order."""

    rank, size = 0, 1

    def threads(self, islands: int | None, cores: int) -> int:
        """This process's threads, when an algorithm wants so many islands in all, or with None one on each core."""
        return islands or cores

    @contextmanager
    def together(self) -> Iterator[None]:
        """What fails in one process fails in all."""
        yield

    @contextmanager
    def channel(self, threads: int, halt: Halt) -> Iterator[MigrationChannel]:
        """Process r holds the islands from r * threads on."""
        yield MigrationChannel(halt)

    def pooled(self, item: Item, merge: Callable[[Item, Item], Item]) -> Item:
        """The items of all processes, merged."""
        return item
