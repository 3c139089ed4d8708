"""The long stages before a search: telling a listener where they stand, and running them quickly."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Result = TypeVar("Result")
Listener = Callable[[str, float], None]  # takes what is being done, and the part of it that is done

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def announce(stage: str, done: float = 0) -> None:
    if listener := _listener.get():
        listener(stage, done)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """To the stages of this thread."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def in_threads(
    stage: str,
    work: Callable[[slice], Result],
    size: int,
    step: int,
    threads: int,
    then: Callable[[Result], object] = id,
) -> None:
    """Work on a range in parts, and hand each result in order to `then`, on this thread. Ctrl-C waits for one part."""
    from concurrent.futures import ThreadPoolExecutor

    parts = [slice(start, min(start + step, size)) for start in range(0, size, step)]
    announce(stage)
    pool = ThreadPoolExecutor(threads) if threads > 1 and len(parts) > 1 else None
    try:
        for part, result in zip(parts, pool.map(work, parts) if pool else map(work, parts), strict=True):
            then(result)
            announce(stage, part.stop / size)
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)


@contextmanager
def collector_paused() -> Iterator[None]:
    """A city is millions of objects without cycles, and Python would search them for some again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
