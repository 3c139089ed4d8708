"""Lengths and weights as mappers write them."""

from __future__ import annotations

import re

FOOT, INCH, POUND = 0.3048, 0.0254, 0.00045359237  # in metres and tonnes
METRES = {
    **dict.fromkeys(("", "m", "meter", "metre"), 1),
    **dict.fromkeys(("'", "ft", "feet", "foot"), FOOT),
    **dict.fromkeys(('"', "in", "inch", "inche"), INCH),
    "cm": 0.01,
    "mm": 0.001,
    "yd": 3 * FOOT,
}
TONNES = {
    **dict.fromkeys(("", "t", "to", "ton", "tonne", "mt", "metricton"), 1),
    **dict.fromkeys(("st", "shortton"), 2000 * POUND),
    **dict.fromkeys(("lt", "longton"), 2240 * POUND),
    **dict.fromkeys(("lb", "pound"), POUND),
    "kg": 0.001,
    "cwt": 112 * POUND,
}
MOST_METRES, MOST_TONNES = 150, 1000  # a larger figure has lost its unit

_NUMBER = r"\d{1,9}(?:[.,]\d{1,9})?|\.\d{1,9}"
_WITH_UNIT = re.compile(rf"({_NUMBER})([a-z'\"]*?)s?\.?", re.ASCII)
_FEET_AND_INCHES = re.compile(rf"(\d{{1,3}})(?:'|ft\.?|feet|foot)-?({_NUMBER})(?:\"|in\.?|inch|inches)?", re.ASCII)
_METRES_AND_CENTIMETRES = re.compile(r"(\d{1,2})m(\d\d)", re.ASCII)
_SPACES = re.compile(r"(?<!\d) | (?!\d)")
_THOUSANDS = re.compile(r"(?<=\d)[.,' ](?=\d{3}(?:kg|lb|pound|mm))", re.ASCII)
_PRIMES = str.maketrans("\u2032\u2019\u2018\u00b4`\u2033\u201d\u201c", "'''''\"\"\"")


def metres_in(text: str) -> float | None:
    """None if the text is no length."""
    text = _tidied(text)
    if found := _FEET_AND_INCHES.fullmatch(text):
        return _plausible(_number(found[1]) * FOOT + _number(found[2]) * INCH, MOST_METRES)
    if found := _METRES_AND_CENTIMETRES.fullmatch(text):
        text = f"{found[1]}.{found[2]}"
    return _plausible(_converted(text, METRES), MOST_METRES)


def tonnes_in(text: str) -> float | None:
    """None if the text is no weight."""
    return _plausible(_converted(_tidied(text), TONNES), MOST_TONNES)


def _tidied(text: str) -> str:
    """Without spaces, but for those between two figures."""
    text = _SPACES.sub("", " ".join(text.lower().translate(_PRIMES).split()))
    return _THOUSANDS.sub("", text.replace("''", '"'))


def _converted(text: str, units: dict[str, float]) -> float:
    found = _WITH_UNIT.fullmatch(text)
    return _number(found[1]) * units.get(found[2], 0) if found else 0


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _plausible(value: float, bound: float) -> float | None:
    """Rounded, so that 12'6" admits a vehicle of 3.81 m."""
    return round(value, 6) if 0 < value < bound else None
