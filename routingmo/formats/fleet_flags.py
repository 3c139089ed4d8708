"""The text of --vehicle, --starts-at and --opening-hours, as the settings of read()."""

from __future__ import annotations

import re
from argparse import ArgumentTypeError
from typing import Any

# A comma ends a value only before the next key, so that a depot may be LAT,LON.
_BEFORE_KEY = re.compile(r",(?=[^,=]*=)")


def vehicle(text: str) -> dict[str, Any]:
    """The mapping that model/records.py makes a type of. Its keys and values are checked there."""
    if text.strip().isdecimal():
        raise ArgumentTypeError(f"it describes a type, as in name=Van,count={text}; for a number, use --vehicles")
    fields: dict[str, Any] = {}
    for part in _BEFORE_KEY.split(text.strip(", ")):
        key, sign, value = map(str.strip, part.partition("="))
        if not (key and sign and value):
            raise ArgumentTypeError(f"give KEY=VALUE with commas between, as in name=Van,count=2, not {part!r}")
        if key in ("break", "breaks"):
            fields.setdefault("breaks", []).append(_break(value))
        elif key in fields:
            raise ArgumentTypeError(f"{key} is given twice in {text!r}; repeat --vehicle for each type")
        else:
            fields[key] = value
    return fields


def _break(text: str) -> dict[str, Any]:
    length, sign, between = text.partition("@")
    if not sign:
        raise ArgumentTypeError(f"a break is written as 30min@10:00-12:00, not as {text!r}")
    return {"length": length, "between": _window(between)}


def opening_hours(text: str) -> tuple[str, list[Any]]:
    place, sign, windows = text.rpartition("=")
    if not sign:
        raise ArgumentTypeError(f"give a place and its hours, as in 12=07:00-12:00,13:00-16:00, not {text!r}")
    return place, list(map(_window, windows.split(",")))


def _window(text: str) -> list[Any]:
    if len(ends := re.split("[-\u2013]", text)) != 2:
        raise ArgumentTypeError(f"hours are written as 10:00-12:00, not as {text!r}")
    return list(map(moment, ends))


def moment(text: str) -> Any:
    from routingmo.model.records import number_or_text

    return number_or_text(text.strip())
