"""Numbers as people write them, with a decimal point or a decimal comma."""

from __future__ import annotations

import re
from collections.abc import Iterable

from routingmo.errors import InputError, quoted

_POINT = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_COMMA = re.compile(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)  # decimals, or a thousand and more
_INTEGER = re.compile(r"[-+]?\d{1,18}(?:[.,]0{1,2}|\.0*)?", re.ASCII)
_THOUSANDS = re.compile(
    r"([-+]?[1-9]\d{0,2}([.,'\u2019 \xa0\u202f\u2009])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII
)


def number(text: str, what: str) -> float:
    if _POINT.fullmatch(text):
        return float(text)
    if not _COMMA.fullmatch(text):
        raise InputError(f"{what} must be a number, not {quoted(text)}")
    if _GROUPED.fullmatch(text):
        raise InputError(f"{what} {either(text)}")
    return float(text.replace(",", "."))


def is_number(text: str) -> bool:
    return bool(_POINT.fullmatch(text) or _COMMA.fullmatch(text))


def ungrouped(text: str) -> str:
    """A number without its thousands separators, if they can be nothing else: 1 250, 1'250, 1.250,5 or 1,250,000."""
    found = _THOUSANDS.fullmatch(text)
    if not found or _GROUPED.fullmatch(text):
        return text
    whole, separator, decimals = found.groups()
    return whole.replace(separator, "") + (f".{decimals}" if decimals else "")


def is_ambiguous(text: str) -> bool:
    """Whether its one mark may be a decimal one, or stand before the thousands."""
    return bool(_GROUPED.fullmatch(text))


def marks_shown(words: Iterable[str]) -> tuple[set[str], set[str]]:
    """The decimal marks, and the thousands separators, that some of these numbers prove."""
    decimal, thousands = set(), set()
    for word in words:
        if word.isdigit() or is_ambiguous(word):
            continue
        if found := _THOUSANDS.fullmatch(word):
            thousands.add(found[2])
            word = word[found.end(1) :]
        elif not is_number(word):
            continue
        decimal |= {".", ","}.intersection(word)
    return decimal, thousands


def integer(text: str, what: str) -> int:
    if len(text) < 16 and text.isascii() and text.isdigit():  # the usual case, which needs no pattern
        return int(text)
    if "e" in text.lower() and _POINT.fullmatch(text) and abs(float(text)) < 2**53 and float(text) % 1 == 0:
        return int(float(text))
    if not _INTEGER.fullmatch(text):
        raise InputError(f"{what} must be a whole number, not {quoted(text)}")
    return int(re.split("[.,]", text)[0])


def has_decimal_commas(words: Iterable[str]) -> bool:
    """Whether some number shows it, and none has a point that must be a decimal one."""
    marks = {
        "," in word
        for word in words
        if ("," in word or "." in word) and is_number(word) and not _GROUPED.fullmatch(word)
    }
    return marks == {True}


def with_point(word: str) -> str:
    """A word of a file that has decimal commas."""
    if "." in word and _GROUPED.fullmatch(word):
        raise InputError(f"in a file with decimal commas, {either(word)}")
    return word.replace(",", ".") if "," in word and _COMMA.fullmatch(word) else word


def either(text: str, mark: str = ",") -> str:
    whole, decimal = re.sub("[.,]", "", text), text.replace(".", mark)
    return f"{text} may be {whole} or a decimal; write {whole}, or {decimal}0"
