"""Streets as a table with a row for each."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from routingmo.errors import InputError
from routingmo.formats.attributes import Attributes
from routingmo.formats.table import find_table
from routingmo.formats.text import Document, node_named, point
from routingmo.model.network import Node
from routingmo.notices import notify
from routingmo.streets.geometry import look_like_degrees
from routingmo.streets.layout import Layout
from routingmo.streets.options import MapOptions

_COORDINATES = ("from_x", "from_y", "to_x", "to_y")


def read(document: Document, options: MapOptions) -> Layout | None:
    """None if there is no header with a column for each end."""

    def is_header(cells: Sequence[str]) -> bool:
        roles = Attributes(cells, options.columns).keys
        return ("from" in roles and "to" in roles) or all(role in roles for role in _COORDINATES)

    if not (table := find_table(document, is_header)):
        return None
    attributes, layout = Attributes(table.header, options.columns), Layout()
    has_points = all(role in attributes.keys for role in _COORDINATES)
    with document.blamed(table.header_line):
        attributes.require_mapped()
        if not (has_points or attributes.keys.keys() & {"length", "cost"}):
            raise InputError("no column gives a length, a cost or coordinates; name it, as in --columns length=NAME")
    for line, cells in table.rows:
        with document.blamed(line):
            record = dict(zip(table.header, cells, strict=True))
            way = attributes.way(record, [_end(attributes, record, end, layout, has_points) for end in ("from", "to")])
            if way.length is None and way.cost is None and not has_points:
                raise InputError(f"the {attributes.keys['length']} is missing")
            layout.ways.append(way)
    # Columns named for degrees often hold metres.
    in_degrees = has_points and bool(re.search("lon|lng", attributes.keys["from_x"], re.IGNORECASE))
    layout.geographic = in_degrees and all(abs(x) <= 180 and abs(y) <= 90 for x, y in layout.points.values())
    if not layout.geographic and look_like_degrees(layout.points.values()):
        notify("the coordinates are taken as lengths; if they are degrees, name them from_lon, from_lat and so on")
    layout.in_metres = layout.geographic
    return layout


def _end(attributes: Attributes, record: Mapping[str, str], end: str, layout: Layout, has_points: bool) -> Node:
    place = point(*(attributes.get(record, f"{end}_{axis}") or "" for axis in "xy")) if has_points else None
    name = attributes.get(record, end) if end in attributes.keys or not place else f"{place[1]},{place[0]}"
    if name is None:
        raise InputError(f"the {attributes.keys[end]} is missing")
    if place:
        layout.points.setdefault(node_named(name), place)
    return node_named(name)
