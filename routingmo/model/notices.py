"""What the user should know of a result that is nonetheless right."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_collected: ContextVar[list[str] | None] = ContextVar("notices", default=None)


def notify(message: str) -> None:
    """A warning, unless this thread collects its notices."""
    if (notices := _collected.get()) is None:
        warnings.warn(message, stacklevel=2)
    else:
        notices.append(message)


@contextmanager
def collected() -> Iterator[list[str]]:
    """Unlike a filter on warnings, this leaves other threads alone."""
    notices: list[str] = []
    token = _collected.set(notices)
    try:
        yield notices
    finally:
        _collected.reset(token)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
