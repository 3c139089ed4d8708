"""What the readers of benchmark files share: numbered lines, headers and numbers."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from routingmo.errors import InputError
from routingmo.formats.files import decode, read_bytes, unpacked
from routingmo.model.network import Node
from routingmo.model.numbers import amount
from routingmo.model.problem import Source
from routingmo.notices import notify

_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_INTEGER = re.compile(r"[-+]?\d{1,18}(?:\.0*)?", re.ASCII)


class Line(NamedTuple):
    number: int
    text: str


class Document:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        data = read_bytes(path)
        self.path = os.fspath(path)
        self.data, self.source = unpacked(data, self.path), Source(self.path, hashlib.sha256(data).hexdigest())

    @cached_property
    def text(self) -> str:
        return decode(self.data)

    @property
    def title(self) -> str:
        """For a file that does not name its problem."""
        return re.sub(r"(\.osm)?(\.\w+)?$", "", re.sub(r"\.(gz|bz2|xz)$", "", Path(self.path).name), count=1)

    def lines(self, most: int | None = None) -> list[Line]:
        """Those that are not blank, among the first `most`."""
        stripped = (text.strip() for text in self.text.split("\n", most or -1)[:most])
        return [Line(number, text) for number, text in enumerate(stripped, 1) if text]

    @contextmanager
    def blamed(self, line: Line | None = None) -> Iterator[None]:
        """Add this file and line to errors that name none."""
        try:
            yield
        except InputError as error:
            if error.path:
                raise
            raise InputError(error.cause, self.path, line.number if line else None) from None


class Header:
    """The `KEY : value` lines of a file. Letter case and punctuation in a key do not matter."""

    def __init__(self, document: Document, spellings: Mapping[str, Iterable[str]], ignored: Iterable[str] = ()) -> None:
        """`spellings` gives the keys in the file for each name that the reader uses."""
        self._document, self._spellings = document, spellings
        self._names = {squash(key): name for name, keys in spellings.items() for key in keys}
        self._ignored = set(map(squash, ignored))
        self._entries: dict[str, tuple[Line, str]] = {}

    def add(self, line: Line) -> None:
        key, colon, value = (part.strip() for part in line.text.partition(":"))
        if squash(key) in self._ignored:
            return
        if not colon:
            raise InputError(f"cannot make sense of {quoted(line.text)}")
        name = self._names.get(squash(key))
        if name is None:
            raise InputError(f"the keyword {quoted(key)} is not supported")
        if name in self._entries and self._entries[name][1] != value:
            raise InputError(f"{key} was given another value on line {self._entries[name][0].number}")
        self._entries[name] = (line, value)

    def sections(self, names: Mapping[str, str], is_row: Callable[[str], bool]) -> list[tuple[str, Line]]:
        """Take the header lines, and return the rows with their sections, which `names` has by squashed title."""
        rows, section = [], ""
        for line in self._document.lines():
            if squash(line.text) in names:
                section = names[squash(line.text)]
            elif section and is_row(line.text):
                rows.append((section, line))
            else:
                with self._document.blamed(line):
                    self.add(line)
        return rows

    def __contains__(self, name: str) -> bool:
        return name in self._entries

    @contextmanager
    def value(self, name: str) -> Iterator[str]:
        """The text of an entry, with errors blamed on its line."""
        if name not in self._entries:
            raise InputError(f"there is no {' or '.join(self._spellings[name])} line")
        line, text = self._entries[name]
        with self._document.blamed(line):
            yield text

    def amount(self, name: str, default: float | None = None) -> float:
        if name not in self._entries and default is not None:
            return default
        with self.value(name) as text:
            return amount(number(text, f"the {name}"), f"the {name}")

    def integer(self, name: str) -> int:
        with self.value(name) as text:
            return integer(text, f"the number of {name}")

    def title(self) -> str:
        return self._entries["name"][1] if "name" in self._entries else self._document.title

    def fleet(self) -> int | None:
        """-1, or no entry, leaves the fleet free."""
        if "vehicles" not in self._entries or (count := self.integer("vehicles")) == -1:
            return None
        with self.value("vehicles"):
            if count < 1:
                raise InputError(f"the number of vehicles must be 1 or more, or -1 for a free fleet, not {count}")
        return count

    def node(self, text: str) -> int:
        """A node's number, which lies between 0 and the header's count of nodes."""
        node = integer(text, "a node")
        if "nodes" in self._entries and not 0 <= node <= self.integer("nodes"):
            raise InputError(f"there is no node {node}: the header gives {self.integer('nodes')} nodes")
        return node

    def depot(self) -> int:
        with self.value("depot") as text:
            return self.node(text)

    def nodes(self, name: str, node: Callable[[str], Node] | None = None) -> list[Node]:
        with self.value(name) as text:
            return list(map(node or self.node, re.split(r"\s*[,;\s]\s*", text)))

    def check_counts(self, found: Mapping[str, int], slack: int = 0) -> None:
        """A count that is off by no more than `slack` is only warned of."""
        for name, count in found.items():
            if name in self._entries and self.integer(name) != count:
                with self.value(name) as text:
                    cause = f"the header gives {text} {name}, and the file holds {count}"
                    if abs(self.integer(name) - count) > slack:
                        raise InputError(cause)
                notify(f"{self._document.path}, line {self._entries[name][0].number}: {cause}; the rows count")


def squash(key: str) -> str:
    return re.sub(r"[\W_]", "", key).upper()


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")


def number(text: str, what: str) -> float:
    if not _NUMBER.fullmatch(text):
        raise InputError(f"{what} must be a number, not {quoted(text)}")
    return float(text)


def integer(text: str, what: str) -> int:
    if not _INTEGER.fullmatch(text):
        raise InputError(f"{what} must be a whole number, not {quoted(text)}")
    return int(text.partition(".")[0])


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
