"""Durations as people write them."""

from __future__ import annotations

import math
import re

from routingmo.errors import InputError

_NUMBER = r"(\d+(?:[.,]\d+)?)\s*"
_WITH_UNITS = re.compile(
    rf"(?:{_NUMBER}h(?:ours?|rs?)?\s*)?(?:{_NUMBER}(?:m(?:in(?:ute)?s?)?|(?<=\d)$)\s*)?(?:{_NUMBER}s(?:ec(?:ond)?s?)?)?",
    re.ASCII,
)
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?", re.ASCII)


def seconds_in(text: str) -> float:
    """The seconds in 7h30m, 7:30, 90min or 45s. A bare number is itself."""
    try:
        return float(text)
    except ValueError:
        tidy = text.strip().lower()
    found = _CLOCK.fullmatch(tidy) or (re.search("[hms]", tidy) and _WITH_UNITS.fullmatch(tidy))
    if not found:
        raise InputError(f"a duration is written as 7h30m, 7:30, 90m or 45s, or as a number, not as {text!r}")
    parts = (float((part or "0").replace(",", ".")) for part in found.groups())
    return math.fsum(part * unit for part, unit in zip(parts, (3600, 60, 1), strict=True))


def spoken(seconds: float) -> str:
    """A duration to the second, such as 7h30m or 2h05m10s."""
    if not math.isfinite(seconds):
        return str(seconds)
    minutes, rest = divmod(math.floor(seconds + 0.5), 60)
    hours, minutes = divmod(minutes, 60)
    if not (hours or minutes):
        return f"{rest}s"
    return (f"{hours}h{minutes:02}m" if hours else f"{minutes}m") + f"{rest:02}s" * bool(rest)
