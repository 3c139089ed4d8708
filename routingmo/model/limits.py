"""The most that routingmo takes, and whether a job fits this machine. docs/formats.md lists the limits."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from routingmo.errors import InputError

MOST_BYTES = 1 << 30  # of a file, packed or unpacked
MOST_MEMBERS = 10_000  # files in an archive
MOST_TASKS = 250_000
MOST_NODES = 5_000_000
MOST_NESTING = 100  # of brackets in JSON
UNCHECKED_BYTES = 1 << 26  # asking the system takes longer than a small job
_GROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def require_at_most(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"there are {count:,} {what}, and the limit is {most:,}")


def require_memory(needed: float, what: str) -> None:
    """The system would grant it, and end the process once it is used."""
    if needed > UNCHECKED_BYTES and needed > (most := min(_memory_limits(), default=math.inf)):
        raise InputError(
            f"{what} needs {needed / 1e9:,.1f} GB of memory, and this process may have {most / 1e9:.1f} GB"
        )


def _memory_limits() -> Iterator[int]:
    with suppress(AttributeError, ValueError, OSError, ImportError):  # not on Windows
        import resource

        yield os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        if (address_space := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            yield address_space
    for path in _GROUP_LIMITS:
        with suppress(ValueError, OSError):
            yield int(Path(path).read_text())
