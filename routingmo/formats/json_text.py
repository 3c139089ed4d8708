"""What the JSON formats share."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.text import Document
from routingmo.model.numbers import plain

_BETWEEN_VALUES = re.compile(r"[\s,:]*")


def parse(document: Document, what: str) -> Any:
    """JSON has one kind of number, so 7.0 is the whole number 7."""
    try:
        return json.loads(document.text, object_pairs_hook=_object, parse_float=lambda text: plain(float(text)))
    except json.JSONDecodeError as error:
        raise InputError(f"this is no {what}: {error.msg}", document.path, error.lineno) from None
    except InputError as error:
        raise InputError(error.cause, document.path) from None
    except (RecursionError, ValueError):
        raise InputError(f"this is no {what}: it is nested too deeply or has a huge number", document.path) from None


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
