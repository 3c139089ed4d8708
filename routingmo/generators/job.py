"""A commented job for a given input, with what that input has to offer to rules."""

from __future__ import annotations

import json
import os
import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.common.text import Document
from routingmo.formats.job.job import is_job
from routingmo.formats.reading import layout_in, read_document
from routingmo.formats.settings import FILES
from routingmo.maps.layout import Layout
from routingmo.maps.matching import texts_in
from routingmo.maps.options import MapOptions
from routingmo.maps.places import Places
from routingmo.maps.segments import segments_of

MOST_KEYS, MOST_VALUES = 20, 12  # that are listed
MOST_KINDS = 30  # a column with more values than this sorts nothing into classes
_NO_CLASSES = ("name", "@id")

_HEAD = """\
# A job for routingmo. Remove the # before a key to use it. Any flag of `routingmo solve` is a key, without its dashes.
# `routingmo info` on this file shows what it asks for, and `routingmo solve` plans it. Paths are relative to it.
"""
_SEARCH = """
# objectives = ["cost", "makespan"]   # or vehicles, balance, compactness, latency, missed
# seconds = 60                        # of search
# out = "front.json"
"""
_FLEET = """
[[vehicle]]                           # one for each type
name = "Lorry"
count = {count}
# capacity = 9000                     # in the unit of the demand, by default kilometres of street
# shift = "7h30m"
# height = 3.6                        # also width and length, in metres, and weight, in tonnes
# breaks = [{{ length = "30min", between = ["10:00", "12:00"] }}]
# cost-per-hour = 60                  # also cost-per-km and cost-per-day
"""
_RULES = """
# Rules apply in order, and a later one overrides an earlier one. One without `where` applies everywhere.
# [[rule]]
# where = {{ {common} }}
# priority = 3                        # its weight in the objective latency
# deadline = "14:00"                  # also: between, vehicles, serve, closed, passes, value, demand-per-km, frequency

# [[rule]]
# where = {{ name = {street} }}
# not-between = ["08:15", "09:00"]
"""


def job_for(path: str, folder: str, settings: Mapping[str, Any], vehicles: int) -> str:
    """The text of a job in `folder`, for so many `vehicles` and the input at `path`, read with these `settings`."""
    if is_job(path):
        raise InputError("this is a job already; give the streets or the stops", path)
    layout = layout_in(document := Document(path), settings)
    if layout is None:
        read_document(document, **settings)  # to refuse what cannot be read
    keys = {"streets": _relative(path, folder)}
    keys |= {name: _relative(value, folder) if name in FILES else value for name, value in settings.items()}
    lines = "".join(f"{name.replace('_', '-')} = {_toml(value)}\n" for name, value in keys.items())
    return f"{_HEAD}\n{lines}" + (_for_streets(layout, "stops" in settings, vehicles) if layout else _SEARCH)


def _for_streets(layout: Layout, has_stops: bool, vehicles: int) -> str:
    if not (segments := segments_of(layout, MapOptions(classes=["all"]))):
        raise InputError("there is no street to serve")
    places = Places(layout, segments)
    depot = _toml(places.written(node := places.central()) if layout.points else str(node))
    columns = _columns(layout)
    key = next(iter(sorted(columns, key=lambda key: key != "highway")), "name")
    common = f"{_key(key)} = {_toml(list(dict(columns[key].most_common(2))) if columns else '*')}"
    names = Counter(way.name for way in layout.ways if way.name)
    return "".join(
        [
            '# stops = "bins.csv"                  # then only these are served\n' * (not has_stops),
            f"{f'depot = {depot}':<36}  # the middle of the map; give yours, as a position or the name of a street\n",
            f'# unload = [{depot}]  # where vehicles tip or refill\nstarts-at = "06:30"\n',
            _SEARCH,
            _FLEET.format(count=vehicles),
            _RULES.format(common=common, street=_toml(names.most_common(1)[0][0] if names else "High Street")),
            *_listed(columns),
        ]
    )


def _columns(layout: Layout) -> dict[str, Counter[str]]:
    """The tags or columns that sort the streets into a few classes, and their values. The fullest come first."""
    values: dict[str, Counter[str]] = defaultdict(Counter)
    for key, cell in (pair for way in layout.ways for pair in (way.tags or {}).items()):
        values[str(key)].update(texts_in(cell))
    useful = [key for key, counts in values.items() if 0 < len(counts) <= MOST_KINDS and key.lower() not in _NO_CLASSES]
    useful = [key for key in useful if len(values[key]) > 1 or values[key].total() < len(layout.ways)]
    return {key: values[key] for key in sorted(useful, key=lambda key: -values[key].total())[:MOST_KEYS]}


def _listed(columns: Mapping[str, Counter[str]]) -> Iterator[str]:
    if columns:
        yield "\n# What `where` can match in this input, with the number of lines that have each value:\n"
    for key, counts in columns.items():
        values = ", ".join(f"{_toml(text[:40])} ({count})" for text, count in counts.most_common(MOST_VALUES))
        line = f"{_key(key)}: {values}" + ", ..." * (len(counts) > MOST_VALUES)
        yield textwrap.fill(line, 120, initial_indent="#   ", subsequent_indent="#     ") + "\n"


def _relative(path: str, folder: str) -> str:
    try:
        return path if os.path.isabs(path) else os.path.relpath(os.path.realpath(path), os.path.realpath(folder))
    except ValueError:  # on another drive
        return os.path.abspath(path)


def _key(key: str) -> str:
    return key if re.fullmatch(r"[\w-]+", key, re.ASCII) else _toml(key)


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{_key(key)} = {_toml(each)}' for key, each in value.items())} }}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
