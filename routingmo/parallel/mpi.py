"""Islands in several processes. While they search, one thread of each process does all its talking."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from queue import Empty, SimpleQueue
from typing import Any

from routingmo._kernels.core.control import Halt
from routingmo.errors import InfeasibleError, InputError, RoutingError
from routingmo.parallel.communicator import Communicator, Item
from routingmo.parallel.migration import MigrationChannel

POLL_EVERY = 0.002  # seconds between two looks for messages
SIGNAL_EVERY = 1.0  # seconds between the signs of life that each process sends to the next
MOST_SILENCE = 60.0  # seconds without one, after which the next ends the job
TAG = 31207


class _Signal(Enum):
    ALIVE, HALT, FINISHED = auto(), auto(), auto()


class MpiCommunicator(Communicator):
    def __init__(self) -> None:
        try:
            from mpi4py import MPI
        except (ImportError, RuntimeError):
            raise InputError('MPI needs mpi4py and an MPI library: pip install "routingmo[mpi]" mpich') from None
        self._comm = MPI.COMM_WORLD
        self.rank, self.size = self._comm.rank, self._comm.size

    def threads(self, islands: int | None, cores: int) -> int:
        return -(-(islands or 1) // self.size)

    @contextmanager
    def together(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            self._comm.allgather(self._as_others_see(error))
            raise
        for failure in filter(None, self._comm.allgather(None)):
            raise failure

    def _as_others_see(self, error: BaseException) -> BaseException:
        if isinstance(error, KeyboardInterrupt):
            return KeyboardInterrupt()
        if isinstance(error, InputError | InfeasibleError):
            return type(error)(f"process {self.rank}: {error}")
        return RoutingError(f"process {self.rank} failed: {error!r}")

    @contextmanager
    def channel(self, threads: int, halt: Halt) -> Iterator[MigrationChannel]:
        channel = _MpiChannel(self._comm, threads, halt)
        carrier = threading.Thread(target=channel.carry, daemon=True)
        carrier.start()
        try:
            yield channel
        finally:
            channel.tell_all(_Signal.FINISHED)
            carrier.join()

    def pooled(self, item: Item, merge: Callable[[Item, Item], Item]) -> Item:
        merged: Item = self._comm.allreduce(item, op=merge)
        return merged


def communicator_of(mpi: bool) -> Communicator:
    return MpiCommunicator() if mpi else Communicator()


class _MpiChannel(MigrationChannel):
    def __init__(self, comm: Any, threads: int, halt: Halt) -> None:
        super().__init__(halt)
        self._comm, self._threads = comm, threads
        self._outbox: SimpleQueue[tuple[int, object]] = SimpleQueue()
        self._sending: list[Any] = []
        self._working = set(range(comm.size))  # processes whose last message has not come
        self._heard, self._signalled, self._is_finished = time.monotonic(), 0.0, False

    def send(self, sender: int, receiver: int, message: object) -> None:
        if receiver // self._threads == self._comm.rank:
            super().send(sender, receiver, message)
        else:
            self._outbox.put((receiver // self._threads, (sender, receiver, message)))

    def halt_all(self) -> None:
        if not self._halt.is_set():
            self._halt.set()
            self.tell_all(_Signal.HALT)

    def tell_all(self, signal: _Signal) -> None:
        """This process last, since its own FINISHED may end carry() before later messages are sent."""
        rank, size = self._comm.rank, self._comm.size
        for step in range(1, size + 1):
            self._outbox.put(((rank + step) % size, (rank, signal)))

    def carry(self) -> None:
        """Pass messages until all processes have finished, so that no message is left on its way."""
        try:
            while self._working or self._sending or not self._outbox.empty():
                self._send_next()
                self._receive()
                self._keep_watch()
        except BaseException as error:
            self._abort(f"process {self._comm.rank} cannot reach the others: {error!r}")

    def _send_next(self) -> None:
        try:
            rank, message = self._outbox.get(timeout=POLL_EVERY)
            self._is_finished |= isinstance(message, tuple) and message[-1] is _Signal.FINISHED
            self._sending.append(self._comm.isend(message, rank, TAG))
        except Empty:
            pass
        self._sending = [request for request in self._sending if not request.Test()]

    def _receive(self) -> None:
        while arrived := self._comm.improbe(tag=TAG):
            match arrived.recv():
                case (rank, _Signal.FINISHED):
                    self._working.remove(rank)
                case (_, _Signal.HALT):
                    self._halt.set()
                case (_, _Signal.ALIVE):
                    self._heard = time.monotonic()
                case (sender, receiver, message):
                    super().send(sender, receiver, message)

    def _keep_watch(self) -> None:
        now, rank, size = time.monotonic(), self._comm.rank, self._comm.size
        if not self._is_finished and now > self._signalled + SIGNAL_EVERY:
            self._signalled = now
            self._sending.append(self._comm.isend((rank, _Signal.ALIVE), (rank + 1) % size, TAG))
        if size > 1 and (rank - 1) % size in self._working and now > self._heard + MOST_SILENCE:
            self._abort(f"process {(rank - 1) % size} has been silent for {MOST_SILENCE:g} seconds")

    def _abort(self, message: str) -> None:
        """The one place where the library ends a program: the others would wait for ever."""
        print(f"routingmo: {message}", file=sys.stderr, flush=True)
        time.sleep(0.2)  # for the launcher to pass the message on
        self._comm.Abort(1)
