"""The files that a problem was read from."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Source:
    """The file at `path` that a problem was read from, and the `sha256` of its contents.

    `from_front`: its path from the folder of a saved front.
    `role`: of a further file: job, area or stops.
    `others`: the further files.
    """

    path: str
    sha256: str
    from_front: str | None = field(default=None, compare=False)
    role: str = ""
    others: tuple[Source, ...] = ()

    @property
    def files(self) -> tuple[Source, ...]:
        return (self, *self.others)

    def holds(self, other: Source) -> bool:
        """Whether one of its files has the contents of the `other`."""
        return any(each.sha256 == other.sha256 for each in self.files)


_noted: ContextVar[list[Source] | None] = ContextVar("sources", default=None)


def note(source: Source) -> None:
    """Count a file among the sources of the problem that is being read, if one is. Each Document does so."""
    if (sources := _noted.get()) is not None and source not in sources:
        sources.append(source)


@contextmanager
def noted() -> Iterator[list[Source]]:
    token = _noted.set(sources := list[Source]())
    try:
        yield sources
    finally:
        _noted.reset(token)
