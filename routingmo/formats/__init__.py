"""File formats: one module each, all behind read()."""

from __future__ import annotations

import os
import re
from collections.abc import Callable

from routingmo.errors import InputError
from routingmo.formats import carplib, nearp, nearp_turns, vrplib
from routingmo.formats.text import Document
from routingmo.model.problem import Problem

# A format is known by a line that only it has.
_READERS: list[tuple[str, Callable[[Document], Problem]]] = [
    (carplib.MARKER, carplib.read),
    (nearp_turns.MARKER, nearp_turns.read),
    (nearp.MARKER, nearp.read),
    (vrplib.MARKER, vrplib.read),
]


def read(path: str | os.PathLike[str]) -> Problem:
    """Read a problem in any supported format, which is recognised by its content."""
    document = Document(path)
    for marker, reader in _READERS:
        if re.search(rf"^[ \t]*(?:{marker})", document.text, re.IGNORECASE | re.MULTILINE):
            with document.blamed():
                return reader(document)
    cause = "the format is none of CARPLIB, NEARP, NEARP with turns and VRPLIB"
    raise InputError(cause if document.text.strip() else "the file is empty", document.path)
