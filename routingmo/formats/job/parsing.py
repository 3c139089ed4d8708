"""From the text of a job to its tables, and the line of each key."""

from __future__ import annotations

import re
import tomllib
from collections import deque
from dataclasses import dataclass
from typing import Any

from routingmo.errors import InputError, quoted

KeyPath = tuple[str | int, ...]  # such as ("rule", 0, "where", "name")

_STRINGS = r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?'{3,5}|"(?:\\.|[^"\\])*+"|'[^']*+\''''
_TOKEN = re.compile(rf"""#[^\n]*+|{_STRINGS}|[\[\]{{}}=,.\n]|[^\s\[\]{{}}=,.#"']++""", re.DOTALL)


@dataclass(frozen=True)
class Parsed:
    table: dict[str, Any]
    lines: dict[KeyPath, int]
    path: str

    def line_of(self, *keys: str | int) -> int | None:
        """Of this key, or else of the nearest table that it is in."""
        return next((self.lines[keys[:size]] for size in range(len(keys), 0, -1) if keys[:size] in self.lines), None)


def parse(text: str, path: str) -> Parsed:
    """Nothing is checked but that the `text` is TOML. `path` names it in errors, and anchors its paths."""
    try:
        return Parsed(tomllib.loads(text), _Locator(text).lines, path)
    except tomllib.TOMLDecodeError as error:
        raise _explained(str(error), text, path) from None
    except (RecursionError, ValueError):
        raise InputError("this is no job: it is nested too deeply, or has a number without end", path) from None


def _explained(message: str, text: str, path: str) -> InputError:
    rows, place = text.rstrip().split("\n"), re.search(r"\(at line (\d+)", message)
    line = min(int(place[1]), len(rows)) if place else len(rows)
    cause, row = message.partition(" (at ")[0], rows[line - 1].strip()
    if re.search("overwrite|twice", cause):
        cause = "it is given twice" + "; each rule begins with [[rule]], each type with [[vehicle]]" * (row[:1] == "[")
    elif re.search("[\u201c\u201d\u2018\u201e]", row):
        cause = 'use straight quotes, as in "text"'
    elif "\xa0" in row:
        cause = "it has a no-break space; type its spaces again"
    elif "\\" in row:
        cause = "write a path with /, or in 'single quotes'"
    elif re.fullmatch(r"[\w-]+\s*=\s*[^\s\"'\[{#][^\"']*", row):
        cause = 'texts and times stand in quotes, as in "06:30", and true and false are in lower case'
    return InputError(f"{quoted(row)} cannot be read: {cause[:1].lower()}{cause[1:]}", path, line)


class _Locator:
    """Walks through valid TOML, since tomllib does not tell where a key stands."""

    def __init__(self, text: str) -> None:
        self.lines: dict[KeyPath, int] = {}
        self._lengths: dict[KeyPath, int] = {}  # of the arrays of tables
        self._tokens: deque[tuple[str, int]] = deque()
        line = 1
        for token in _TOKEN.findall(text + "\n"):
            if not token.startswith("#"):
                self._tokens.append((token, line))
            line += token.count("\n")
        table: KeyPath = ()
        while self._tokens:
            if self._skip("["):
                table = self._header()
            elif not self._skip("\n", "]"):
                self._value(self._key(table))

    def _skip(self, *tokens: str) -> bool:
        return self._tokens[0][0] in tokens and bool(self._tokens.popleft())

    def _header(self) -> KeyPath:
        is_array, line = self._skip("["), self._tokens[0][1]
        path = self._key(())
        if is_array:
            self._lengths[path] = self._lengths.get(path, 0) + 1
            self.lines[path := (*path, self._lengths[path] - 1)] = line
        return path

    def _key(self, path: KeyPath) -> KeyPath:
        """A dotted key, and the = or ] after it."""
        while not self._skip("=", "]"):
            if not self._skip("."):
                token, line = self._tokens.popleft()
                name = tomllib.loads(f"key = {token}")["key"] if token[0] in "\"'" else token
                path = (*path, self._lengths[path] - 1, name) if path in self._lengths else (*path, name)
                self.lines.setdefault(path, line)
        return path

    def _value(self, path: KeyPath) -> None:
        if self._skip("["):
            index = 0
            while not self._skip("]"):
                if not self._skip(",", "\n"):
                    self.lines[*path, index] = self._tokens[0][1]
                    self._value((*path, index))
                    index += 1
        elif self._skip("{"):
            while not self._skip("}"):
                if not self._skip(",", "\n"):
                    self._value(self._key(path))
        else:
            while self._tokens[0][0] not in (",", "]", "}", "\n"):
                self._tokens.popleft()
