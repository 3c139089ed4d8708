"""The one way in for every reader: a file as text, lines or rows, with errors that name the place."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import dropwhile
from pathlib import Path
from typing import NamedTuple

from routingmo.errors import InputError, quoted
from routingmo.formats.common.files import decode, read_bytes, unpacked
from routingmo.formats.common.numerals import has_decimal_commas, number, with_point
from routingmo.model.numbers import amount
from routingmo.model.source import Source, note

# From the start of a file to its first line that begins with a digit, which follows no more than a few others.
TITLE = r"\A(?:[\s;]*+[^\d\s;][^\n]*+\n){0,3}+[\s;]*+"


class Line(NamedTuple):
    number: int
    text: str


class Document:
    def __init__(self, path: str | os.PathLike[str], role: str = "") -> None:
        """A front remembers each file with a `role` that is opened while its problem is read."""
        data = read_bytes(path)
        self.path = os.fspath(path)
        self.data = unpacked(data, self.path)
        self.source = Source(self.path, hashlib.sha256(data).hexdigest(), role=role)
        note(self.source)

    def member(self, name: str, data: bytes) -> Document:
        """A file in this archive."""
        member = object.__new__(Document)
        member.path, member.data, member.source = f"{self.path}/{name}", data, self.source
        return member

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.path)

    @property
    def title(self) -> str:
        """A name from the path, for a file that does not name its problem."""
        return re.sub(r"(\.osm)?(\.\w+)?$", "", re.sub(r"\.(gz|bz2|xz)$", "", Path(self.path).name), count=1)

    def lines(self, most: int | None = None) -> list[Line]:
        """The lines that are not blank, among the first `most`."""
        stripped = (text.strip() for text in self.text.split("\n", most or -1)[:most])
        return [Line(number, text) for number, text in enumerate(stripped, 1) if text]

    def rows(self) -> list[Line]:
        """The lines of a benchmark file. In its data, semicolons become spaces, and decimal commas points."""
        lines = [Line(number, _spaced(text)) for number, text in self.lines()]
        data = (text.rpartition(")")[2] for _, text in lines if "," in text or "." in text if ":" not in text)
        if "," in self.text and has_decimal_commas(word for text in data for word in text.split()):
            lines = [line if ":" in line.text else self._with_points(line) for line in lines]
        return [line for line in lines if line.text]

    def _with_points(self, line: Line) -> Line:
        ends, bracket, rest = line.text.rpartition(")")
        with self.blamed(line):
            return Line(line.number, " ".join([ends + bracket, *map(with_point, rest.split())]).strip())

    @contextmanager
    def blamed(self, line: Line | None = None) -> Iterator[None]:
        """Add this file and line to errors that name none."""
        try:
            yield
        except InputError as error:
            if error.path:
                raise
            placed = InputError(error.cause, self.path, line.number if line else None)
            placed.setting = error.setting
            raise placed from None


def _spaced(text: str) -> str:
    return text.strip("; \t") if ":" in text or "=" in text else text.replace(";", " ").strip()


def without_title(rows: list[Line]) -> list[Line]:
    """The lines of a file that holds only numbers, without any title above them."""
    return list(dropwhile(lambda line: not line.text[0].isdigit(), rows))


def squash(key: str) -> str:
    return re.sub(r"[\W_]", "", key).upper()


def node_named(text: str) -> int | str:
    """7 and 7.0 are the number, and 007 is a name."""
    return int(text.partition(".")[0]) if re.fullmatch(r"-?(?:0|[1-9]\d{0,17})(?:\.0+)?", text, re.ASCII) else text


def cells(line: Line, columns: str) -> list[str]:
    """A row's values, which must be one for each of the comma-separated `columns`."""
    values = line.text.split()
    if len(values) != columns.count(",") + 1:
        raise InputError(f"expected {columns}, found {quoted(' '.join(values))}")
    return values


def point(x: str, y: str) -> tuple[float, float]:
    coordinates = number(x, "a coordinate"), number(y, "a coordinate")
    amount(max(map(abs, coordinates)), "a coordinate")
    return coordinates
