"""What the commands share: exit statuses, messages and tables."""

from __future__ import annotations

import sys
import unicodedata
from collections.abc import Sequence
from enum import IntEnum


class Status(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    INTERRUPTED = 130


def warn(message: str) -> None:
    for line in message.split("\n"):
        print(f"routingmo: {printable(line)}", file=sys.stderr)


def printable(text: str) -> str:
    """Text from a file must not steer the terminal."""
    return "".join(letter if letter.isprintable() or unicodedata.category(letter) == "Zs" else "?" for letter in text)


def aligned(rows: Sequence[Sequence[str]], text_column: int) -> list[str]:
    """Lines with the numbers flush right and one column of text flush left."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    signs = ["<" if column == text_column else ">" for column in range(len(widths))]
    return [
        "  ".join(f"{cell:{sign}{width}}" for cell, sign, width in zip(row, signs, widths, strict=True)).rstrip()
        for row in rows
    ]
