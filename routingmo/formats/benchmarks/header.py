"""The `KEY : value` lines of a benchmark file."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property

from routingmo.errors import InputError, quoted
from routingmo.formats.common.numerals import integer, number
from routingmo.formats.common.text import Document, Line, squash
from routingmo.model.limits import MOST_NODES, require_at_most
from routingmo.model.network import Node
from routingmo.model.notices import notify
from routingmo.model.numbers import amount


class Header:
    """Letter case and punctuation in a key do not matter."""

    def __init__(self, document: Document, spellings: Mapping[str, Iterable[str]], ignored: Iterable[str] = ()) -> None:
        """`spellings` gives the keys in the file for each name that the reader uses."""
        self._document, self._spellings = document, spellings
        self._names = {squash(key): name for name, keys in spellings.items() for key in keys}
        self._ignored = set(map(squash, ignored))
        self._entries: dict[str, tuple[Line, str]] = {}
        self._has_begun = False
        self._nodes: dict[str, Node] = {}

    def add(self, line: Line) -> None:
        key, value = self._parts(line.text)
        name, is_ignored = self._names.get(squash(key)), squash(key) in self._ignored
        if value is None and not (name or is_ignored or self._has_begun):
            return  # a title
        self._has_begun = True
        if is_ignored:
            return
        if value is None:
            raise InputError(f"cannot make sense of {quoted(line.text)}")
        if name is None:
            raise InputError(f"the keyword {quoted(key)} is not supported")
        if name in self._entries and self._entries[name][1] != value:
            raise InputError(f"{key} was given another value on line {self._entries[name][0].number}")
        self._entries[name] = (line, value)

    def _parts(self, text: str) -> tuple[str, str | None]:
        """A key that is known may also be followed by an equals sign, or just by its value."""
        if ":" in text:
            key, _, value = text.partition(":")
            return key.strip(), value.strip()
        for gap in list(re.finditer(r"[\s=]+", text[:80]))[::-1]:
            if squash(key := text[: gap.start()]) in self._names.keys() | self._ignored:
                return key, text[gap.end() :]
        return text, None

    def knows(self, text: str) -> bool:
        """Whether a line is one of the header's, rather than a row."""
        return ":" in text or (text[0].isalpha() and squash(self._parts(text)[0]) in self._names.keys() | self._ignored)

    def sections(self, names: Mapping[str, str]) -> list[tuple[str, Line]]:
        """Take the header lines, and return the rows with their sections, which `names` has by squashed title."""
        rows, section = [], ""
        for line in self._document.rows():
            if squash(line.text) in names:
                section = names[squash(line.text)]
            elif section and (line.text[0] == "(" or not self.knows(line.text)):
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

    def node(self, text: str) -> Node:
        """A name that starts with a letter, or a number between 0 and the header's count of nodes."""
        if text not in self._nodes:
            node = text if text[:1].isalpha() else integer(text, "a node")
            if isinstance(node, int) and self._most_nodes is not None and not 0 <= node <= self._most_nodes:
                raise InputError(f"there is no node {node}: the header gives {self._most_nodes} nodes")
            self._nodes[text] = node
            if isinstance(node, str) and self._most_nodes is not None and len(self._nodes) > self._most_nodes:
                raise InputError(f"node {quoted(text)} is one more than the {self._most_nodes} that the header gives")
        return self._nodes[text]

    @cached_property
    def _most_nodes(self) -> int | None:
        if "nodes" not in self._entries:
            return None
        with self.value("nodes"):
            require_at_most(self.integer("nodes"), MOST_NODES, "nodes")
        return self.integer("nodes")

    def require_room_for(self, nodes: Collection[Node]) -> None:
        if self._most_nodes is not None and len(nodes) > self._most_nodes:
            self.check_counts({"nodes": len(nodes)})

    def depot(self) -> Node:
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
