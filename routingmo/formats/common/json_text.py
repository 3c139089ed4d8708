"""What the JSON formats share."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from routingmo.errors import InputError
from routingmo.formats.common.text import Document
from routingmo.model.limits import MOST_NESTING

_STRING = re.compile(rb'"[^"\n]*+"?')
_NO_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"\n'))
_BETWEEN_VALUES = re.compile(r"[\s,:]*")


def parse(document: Document, what: str) -> Any:
    """JSON has one kind of number, so 7.0 is the whole number 7."""
    _require_shallow(document)
    try:
        return json.loads(document.text, object_pairs_hook=_object, parse_float=_number)
    except json.JSONDecodeError as error:
        raise InputError(f"this is no {what}: {error.msg}", document.path, error.lineno) from None
    except InputError as error:
        raise InputError(error.cause, document.path) from None
    except ValueError:
        raise InputError(f"this is no {what}: it has a number with thousands of digits", document.path) from None


def _number(text: str) -> int | float:
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _require_shallow(document: Document) -> None:
    unescaped = document.text.encode("ascii", "replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    # Most strings hold no bracket, and go at once.
    outside = _STRING.sub(b"", unescaped.translate(None, _NO_STRUCTURE).replace(b'""', b""))
    marks = np.frombuffer(outside, dtype=np.uint8)
    depths = np.cumsum(np.isin(marks, list(b"[{")).view(np.int8) - np.isin(marks, list(b"]}")), dtype=np.int32)
    if depths.max(initial=0) > MOST_NESTING:
        line = outside.count(b"\n", 0, int(np.argmax(depths > MOST_NESTING))) + 1
        raise InputError(f"it is nested too deeply: the limit is {MOST_NESTING} levels", document.path, line)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        raise InputError(f"the key {Counter(key for key, _ in pairs).most_common(1)[0][0]!r} stands twice in an object")
    return result


def line_of(text: str, path: Sequence[str | int]) -> int:
    """Where the value starts that these keys and indices lead to, in valid JSON that has it."""
    decoder = json.JSONDecoder()

    def next_value(position: int) -> int:
        gap = _BETWEEN_VALUES.match(text, position)
        return gap.end() if gap else position

    position = next_value(0)
    for step in path:
        position, index, key = next_value(position + 1), 0, None
        while step not in (index, key):
            if key is not None or isinstance(step, int):  # skip a value
                position, index = next_value(decoder.raw_decode(text, position)[1]), index + 1
            if isinstance(step, str):
                key, end = decoder.raw_decode(text, position)
                position = next_value(end)
    return text.count("\n", 0, position) + 1
