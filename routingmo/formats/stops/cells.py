"""What the cells of a list of stops say: positions, times, frequencies and vehicles."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from routingmo.errors import InputError, quoted
from routingmo.formats.common.numerals import is_number, number, ungrouped
from routingmo.formats.common.text import squash
from routingmo.model import clock
from routingmo.model.durations import seconds_in
from routingmo.model.network import Point
from routingmo.model.numbers import LARGEST, amount

_WKT_POINT = re.compile(r"(?:SRID=\d+;)?\s*(?:MULTI)?POINT\s*Z?M?\s*\(+\s*(\S+)\s+([^\s)]+)[^()]*\)+", re.IGNORECASE)
_PART = r"(\d+(?:[.,]\d+)?)\s*"
_ANGLE = re.compile(
    rf"([NSEW]?)\s*(-?){_PART}(?:[°º]\s*(?:{_PART}['\u2032\u2019]\s*(?:{_PART}(?:[\"\u2033\u201d]|'')\s*)?)?)?([NSEW]?)"
)
_AFTER_ADDRESS = re.compile(r"\((-?\d+\.\d+, ?-?\d+\.\d+)\)$")  # as open-data portals write a location
_PAIR_SEPARATORS = (r"\s*;\s*", r",\s+", r"(?<=[NS]),?\s+", r"\s+", ",")
_TIME = re.compile(r"(\d{1,2})(?:[:.h]([0-5]\d)(?::([0-5]\d))?|h)?\s*(?:([ap])\.?m\.?)?", re.ASCII)
_UNIT = re.compile(r"\d\s*(kg|t|lbs?|l|ltr?s?|lit(?:re|er)s?|m[3³]|gal|yd)$", re.IGNORECASE)
_HHMM_AT_MOST = 2400
_FREQUENCIES = {"WEEKLY": 1, "ONCEAWEEK": 1, "TWICEWEEKLY": 2, "TWICEAWEEK": 2, "WEEKDAYS": 5, "DAILY": 7, "NEVER": 0}


def coordinate_in(text: str) -> float | None:
    """A number, or degrees as in 30°01'42"S. None for anything else, such as #N/A."""
    text = text.strip().replace("\u2212", "-")
    if is_number(plain := ungrouped(text)):
        value = float(plain.replace(",", "."))
        return value if abs(value) <= LARGEST else None
    if not (angle := _ANGLE.fullmatch(text.upper())):
        return None
    before, minus, *parts, after = angle.groups()
    size = math.fsum(float((part or "0").replace(",", ".")) / 60**power for power, part in enumerate(parts))
    return -size if minus or {before, after} & {"S", "W"} else size


def point_in(x: str, y: str) -> Point | None:
    east, north = coordinate_in(x), coordinate_in(y)
    return None if east is None or north is None else (east, north)


def position_in(text: str, column: str) -> Point | None:
    """Well-known text, or a pair. Of degrees the latitude comes first, unless the column's name says otherwise."""
    if found := _WKT_POINT.fullmatch(text):
        return point_in(*found.groups())
    if found := _AFTER_ADDRESS.search(text):
        text = found[1]
    for separator in _PAIR_SEPARATORS:
        parts = re.split(separator, text.strip("()[] "))
        is_one_number = separator == "," and "." not in text  # with a decimal comma
        if len(parts) == 2 and not is_one_number and (pair := point_in(*parts)):
            is_x_first = max(map(abs, pair)) > 180 or squash(column).startswith(("LON", "LNG", "XY"))
            return pair if is_x_first else (pair[1], pair[0])
    return None


def unit_of(texts: Iterable[str]) -> str:
    """The one that amounts such as 240 L are written with. Empty if they have none, or several."""
    units = {found[1].lower() for text in texts if (found := _UNIT.search(text))}
    return units.pop() if len(units) == 1 else ""


def duration_in(text: str, unit: int) -> float:
    if re.fullmatch(r"\d+:\d\d", text):
        raise InputError(f"the service time {text} may be hours or minutes; write it as in 5min or 1h30m")
    return amount(unit * number(text, "a service time") if is_number(text) else seconds_in(text), "a service time")


def moment_in(text: str, is_timed: bool) -> float:
    """A time of day such as 08:30, 8h30, 8.30 or 8:30 pm. Where costs are no seconds, a number is on their clock."""
    text = text.strip().lower()
    if is_number(text) and (not is_timed or number(text, "a time") > _HHMM_AT_MOST):
        return amount(number(text, "a time"), "a time")
    if not (found := _TIME.fullmatch(text)) or (found[4] and not 1 <= int(found[1]) <= 12):
        raise InputError(f"a time of day is written as 08:30, not as {quoted(text)}")
    hours, minutes, seconds = (int(part or 0) for part in found.groups()[:3])
    return 3600 * (hours % 12 + 12 * (found[4] == "p") if found[4] else hours) + 60 * minutes + seconds


def windows_in(text: str, is_timed: bool) -> clock.Windows:
    """Such as 08:00-10:00, 14:00-16:00."""
    pairs = [re.split(r"[-\u2013\u2014]| to ", part) for part in re.split(r"[,;|/&]| and ", text) if part.strip()]
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise InputError(f"a window is written as 08:00-10:00, not as {quoted(text)}")
    return clock.windows([window_from(opens, closes, is_timed) for opens, closes in pairs], "a window")


def window_from(opens: str, closes: str, is_timed: bool) -> clock.Window:
    """Either end may be empty."""
    first = moment_in(opens, is_timed) if opens.strip() else 0.0
    last = moment_in(closes, is_timed) if closes.strip() else math.inf
    if last < first:
        raise InputError(f"a window closes at {closes}, before it opens at {opens}; after midnight, write 24 or more")
    return first, last


def frequency_in(text: str) -> int:
    if squash(text) in _FREQUENCIES:
        return _FREQUENCIES[squash(text)]
    if not (found := re.fullmatch(r"([0-7])(?:[.,]0+)?\s*x?\s*(?:(?:/|a|per)\s*w(?:ee)?k)?", text.lower())):
        raise InputError(f"a frequency is a whole number of services a week, from 0 to 7, not {quoted(text)}")
    return int(found[1])


def names_in(text: str) -> tuple[str, ...] | None:
    names = tuple(name for part in re.split("[,;|]", text) if (name := part.strip()))
    return None if squash(text) in ("", "ANY", "ALL") else names
