"""File formats: one module each, all behind read()."""

from __future__ import annotations

import os
import re
from collections.abc import Callable

from routingmo.errors import InputError
from routingmo.formats import carplib, nearp, nearp_turns, patrol, periodic, problem_file, vrplib
from routingmo.formats.files import write_text
from routingmo.formats.text import Document
from routingmo.model.patrol import Patrol
from routingmo.model.problem import Problem

# A format is known by a line that only it has.
_READERS: list[tuple[str, Callable[[Document], Problem | Patrol]]] = [
    (patrol.MARKER, patrol.read),
    (periodic.MARKER, periodic.read),
    (carplib.MARKER, carplib.read),
    (nearp_turns.MARKER, nearp_turns.read),
    (nearp.MARKER, nearp.read),
    (vrplib.MARKER, vrplib.read),
]


def read(path: str | os.PathLike[str]) -> Problem | Patrol:
    """Read a problem in any supported format, which is recognised by its content."""
    document = Document(path)
    with document.blamed():
        if document.text.lstrip().startswith("{"):
            return problem_file.read(document)
        for marker, reader in _READERS:
            if re.search(rf"^[ \t]*(?:{marker})", document.text, re.IGNORECASE | re.MULTILINE):
                return reader(document)
    cause = "the format is none of CARPLIB, NEARP, NEARP with turns, periodic CARP, VRPLIB, patrol and JSON"
    raise InputError(cause if document.text.strip() else "the file is empty", document.path)


def write(problem: Problem | Patrol, path: str | os.PathLike[str]) -> None:
    """Save any problem in the project's JSON format, from which read() gives it back unchanged."""
    write_text(path, problem_file.text_of(problem))
