"""What other programs pack into one cell: lists, tags, words for nothing, and lines as well-known text."""

from __future__ import annotations

import ast
import json
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from routingmo.errors import InputError, quoted
from routingmo.formats.common.text import point
from routingmo.model.network import Point

_NOTHING = {"", "nan", "NaN", "None", "NULL", "null", "NA", "<NA>", "<Null>", "\\N"}
_IN_QUOTES = r'"(?:[^"\\]|\\.)*+"'
_ITEM = rf"""'(?:[^'\\]|\\.)*+'|{_IN_QUOTES}|-?\d[\d.]*+|[Tt]rue|[Ff]alse|nan|None|null"""
_LIST = re.compile(rf"\[\s*+(?:(?:{_ITEM})[\s,]*+)++\]")  # as Python, NumPy or JSON write it
_GDAL_LIST = re.compile(r"\(\d+:(.*)\)")
_HSTORE_PAIR = re.compile(rf"\s*({_IN_QUOTES})\s*=>\s*({_IN_QUOTES}|NULL)\s*(?:,|$)", re.DOTALL)
_WKT_LINE = re.compile(r"(?:SRID=\d+;)?\s*(?:MULTI)?LINESTRING", re.IGNORECASE)


def items_in(cell: Any) -> list[str]:
    """The items of a cell: none if it is empty, and several where osmnx has merged ways that differ."""
    if isinstance(cell, list | tuple | set):
        items = list(cell)
    elif isinstance(cell, str) and _LIST.fullmatch(cell):
        items = [_unquoted(item) for item in re.findall(_ITEM, cell)]
    elif isinstance(cell, str) and (listed := _GDAL_LIST.fullmatch(cell)):
        items = listed[1].split(",")
    else:
        items = [cell]
    return [text for item in items if (text := str(item).strip()) not in _NOTHING]


def _unquoted(item: str) -> str:
    if "\\" in item:
        with suppress(ValueError, SyntaxError):
            return str(json.loads(item) if item[0] == '"' else ast.literal_eval(item))
    return item[1:-1] if item[0] in "'\"" else item


def tags_in(cell: Any) -> Mapping[str, Any] | None:
    """The tags in a mapping, a JSON object, or the hstore that GDAL writes. None if the cell is none of these."""
    if isinstance(cell, Mapping):
        return cell
    if not items_in(cell):
        return {}
    text, tags, position = str(cell).strip(), {}, 0
    if text.startswith("{"):
        with suppress(ValueError, RecursionError):
            return dict(json.loads(text))
    while pair := _HSTORE_PAIR.match(text, position):
        key, value = (re.sub(r'\\(.)|"', r"\1", part, flags=re.DOTALL) for part in pair.groups())
        tags[key], position = value, pair.end()
    return tags if position == len(text) else None


def is_wkt_line(text: str) -> bool:
    return bool(_WKT_LINE.match(text))


def lines_in(text: str) -> list[list[Point]]:
    """The parts of a LINESTRING or MULTILINESTRING. Any other geometry has none."""
    if not is_wkt_line(text):
        return []
    parts = [[pair.split() for pair in part.split(",")] for part in re.findall(r"\(([^()]*)\)", text)]
    if text.count("(") != text.count(")") or any(len(pair) < 2 for part in parts for pair in part):
        raise InputError(f"the geometry {quoted(text)} is cut short or damaged")
    return [[point(x, y) for x, y, *_ in part] for part in parts]


def is_empty(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell) or (isinstance(cell, float) and math.isnan(cell))
