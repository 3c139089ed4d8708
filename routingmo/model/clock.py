"""Times of day, and windows of them. They are seconds from midnight, or numbers on the input's own clock."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from routingmo.errors import InputError
from routingmo.model.durations import seconds_in
from routingmo.model.numbers import amount, show

Window = tuple[float, float]
Windows = tuple[Window, ...]  # in order, and apart from each other
ALWAYS: Windows = ((0.0, math.inf),)

_TIME_OF_DAY = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)


def moment(value: object, what: str) -> float:
    """A number, or text such as 08:30. Hours go on past 24 into the next morning."""
    if not isinstance(value, str):
        return amount(value, what, may_be_infinite=True)
    if not _TIME_OF_DAY.fullmatch(value.strip()):
        raise InputError(f"{what} is written as 08:30 or as a number, not as {value!r}")
    return seconds_in(value)


def duration(value: object, what: str) -> float:
    """A number, or text such as 7h30m."""
    return amount(seconds_in(value) if isinstance(value, str) else value, what, may_be_infinite=True)


def window(given: object, what: str) -> Window:
    """A pair of moments. None for the second means that it never closes."""
    if not (_is_list(given) and isinstance(given, Sequence | np.ndarray) and len(given) == 2):
        raise InputError(f"{what} is a pair of times, from and until, not {given!r}")
    opens = amount(moment(given[0], f"the opening of {what}"), f"the opening of {what}")
    closes = math.inf if given[1] is None else moment(given[1], f"the closing of {what}")
    if closes < opens:
        hint = "; write an hour after midnight as 24 or more" * isinstance(given[1], str)
        raise InputError(f"{what} closes at {given[1]}, before it opens at {given[0]}{hint}")
    return opens, closes


def windows(given: object, what: str) -> Windows:
    """One pair or a list of pairs. Those that overlap become one."""
    if not (_is_list(given) and isinstance(given, Sequence | np.ndarray)):
        raise InputError(f"{what} is a pair of times or a list of pairs, not {given!r}")
    merged: list[Window] = []
    pairs = given if not len(given) or _is_list(given[0]) else [given]
    for opens, closes in sorted(window(each, what) for each in pairs):
        if merged and opens <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], closes)
        else:
            merged.append((opens, closes))
    return tuple(merged)


def within(hours: Windows, earliest: float, latest: float) -> Windows:
    """The parts of `hours` between two moments."""
    parts = ((max(opens, earliest), min(closes, latest)) for opens, closes in hours)
    return tuple(part for part in parts if part[0] <= part[1])


def clock(seconds: float) -> str:
    """A time of day, such as 08:30 or 08:30:15."""
    if not math.isfinite(seconds):
        return show(seconds)
    minutes, rest = divmod(math.floor(seconds + 0.5), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + f":{rest:02}" * bool(rest)


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)
