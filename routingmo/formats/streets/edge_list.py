"""Streets as a table with a row for each."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence

from routingmo.errors import InputError
from routingmo.formats.common.table import Table, find_cells, find_table, make_numbers_plain
from routingmo.formats.common.text import Document, node_named, point
from routingmo.formats.streets import tagged
from routingmo.formats.streets.attributes import Attributes
from routingmo.formats.streets.cells import is_wkt_line, lines_in
from routingmo.formats.streets.coordinates import (
    DEGREES,
    UNKNOWN_PLANE,
    are_misnamed_metres,
    are_on_globe,
    check_degrees,
)
from routingmo.formats.streets.edges import Edge, EdgeError, Record
from routingmo.formats.streets.vertices import Vertices
from routingmo.formats.streets.ways import add_ways, attributes_of, lists_arcs
from routingmo.maps.layout import Layout
from routingmo.maps.options import ORDINARY, MapOptions
from routingmo.model.limits import MOST_TASKS, require_at_most
from routingmo.model.network import Node, Point
from routingmo.model.notices import notify

_COORDINATES = ("from_x", "from_y", "to_x", "to_y")
_AMOUNTS = ("length", "cost", "reverse_cost", "demand", "frequency")
LONGEST_STEP_IN_DEGREES = 0.1  # between the vertices of a typical line, if they are degrees
_MATRIX_NOTE = (
    "there is a row from every place to every other, and each is read as a street;"
    " to visit the places instead, give a square matrix with a row and a column for each"
)


def read(document: Document, options: MapOptions) -> Layout | None:
    """Read an edge list. None if there is no header with a column for each end, or with lines as well-known text."""

    def is_header(cells: Sequence[str]) -> bool:
        attributes = attributes_of(cells, options)
        return _has_ends(attributes) or ("geometry" in attributes.keys and "LINESTRING" in document.text.upper())

    if not (table := (find_table if options.is_first_edition else find_cells)(document, is_header)):
        return None
    attributes = attributes_of(table.header, options)
    if not options.is_first_edition:
        _refuse_too_many(table, attributes, options)
        _make_numbers_plain(document, table, attributes)
    edges = [Edge(dict(zip(table.header, cells, strict=True)), [], line=line.number) for line, cells in table.rows]
    is_drawn = any(is_wkt_line(attributes.get(edge.record, "geometry") or "") for edge in edges)
    with document.blamed(table.header_line):
        if not any(key.lower() in tagged.PACKED for key in table.header):
            attributes.require_mapped()
        if not (is_drawn or _has_points(attributes) or attributes.keys.keys() & {"length", "cost"}):
            raise InputError("no column gives a length, a cost or coordinates; name it, as in --columns length=NAME")
    try:
        layout = (
            _between_ends(edges, attributes, options) if _has_ends(attributes) else _drawn(edges, attributes, options)
        )
        if _is_matrix(edges):
            notify(_MATRIX_NOTE)
        system = DEGREES if layout.geographic else UNKNOWN_PLANE
        return add_ways(layout, edges, system, options, "rows" if _has_ends(attributes) else "lines")
    except EdgeError as error:
        raise InputError(error.cause.removeprefix(f"{error.edge.place}: "), document.path, error.edge.line) from None


def _is_matrix(edges: Sequence[Edge]) -> bool:
    """Whether the rows join all places both ways, as the streets of no town do."""
    pairs = {(line[0], line[-1]) for edge in edges for line in edge.lines if line}
    places = len({node for pair in pairs for node in pair})
    is_complete = sum(start != end for start, end in pairs) == places * (places - 1)
    return is_complete and (places > 3 or len(pairs) == 9)  # a triangle of streets has no diagonal


def _has_ends(attributes: Attributes) -> bool:
    return ("from" in attributes.keys and "to" in attributes.keys) or _has_points(attributes)


def _has_points(attributes: Attributes) -> bool:
    return all(role in attributes.keys for role in _COORDINATES)


def _is_named_for_degrees(attributes: Attributes) -> bool:
    return _has_points(attributes) and bool(re.search("lon|lng", attributes.keys["from_x"], re.IGNORECASE))


def _refuse_too_many(table: Table, attributes: Attributes, options: MapOptions) -> None:
    """Before any slow step, where it is plain which rows are served."""
    may_drop_rows = tagged.is_export(table.header) or lists_arcs(table.header) or "access" in table.header
    is_chosen = any(choice is not None for choice in (options.classes, options.names, options.area))
    if len(table.rows) <= MOST_TASKS or may_drop_rows or is_chosen or not _has_ends(attributes):
        return
    roles = [role for role in ("required", "frequency", "class", "cost", "reverse_cost") if role in attributes.keys]
    columns = [attributes.keys[role] for role in roles if role != "cost" or "reverse_cost" in roles]
    indices = list(map(table.header.index, columns))
    alike = Counter(tuple(cells[index] for index in indices) for _, cells in table.rows)
    served = sum(
        count for cells, count in alike.items() if _is_served(dict(zip(columns, cells, strict=True)), attributes)
    )
    require_at_most(served, MOST_TASKS, "streets to serve")


def _is_served(record: Record, attributes: Attributes) -> bool:
    kinds, required = [kind.lower() for kind in attributes.items(record, "class")], attributes.required(record)
    is_closed = all(str(attributes.get(record, role)).startswith("-") for role in ("cost", "reverse_cost"))
    if required is False or is_closed or str(attributes.get(record, "frequency")).startswith("0"):
        return False
    return bool(required) or all(kind in ORDINARY or not tagged.is_known(kind) for kind in kinds)


def _make_numbers_plain(document: Document, table: Table, attributes: Attributes) -> None:
    def indices(roles: Sequence[str]) -> list[int]:
        names = {attributes.keys.get(role) for role in roles}
        return [index for index, name in enumerate(table.header) if name in names]

    # A coordinate with one mark and three digits after it is far more often degrees than thousands.
    make_numbers_plain(document, table, indices(_AMOUNTS), indices(_COORDINATES))


def _between_ends(edges: Sequence[Edge], attributes: Attributes, options: MapOptions) -> Layout:
    layout, places, has_points = Layout(), [], _has_points(attributes)
    for edge in edges:
        try:
            ends = [_end(attributes, edge.record, end, has_points) for end in ("from", "to")]
        except InputError as error:
            raise edge.error(error.cause) from None
        edge.lines = [[node for node, _ in ends]]
        for node, place in ends:
            if place:
                layout.points.setdefault(node, place)
                places.append(place)
    in_degrees = _is_named_for_degrees(attributes)
    if in_degrees and not (options.is_first_edition or are_on_globe(places) or are_misnamed_metres(places)):
        check_degrees(places, lambda index, cause: edges[index // 2].error(cause))
    layout.geographic = layout.in_metres = in_degrees and are_on_globe(layout.points.values())
    if "geometry" in attributes.keys:
        _add_shapes(edges, attributes, layout)
    return layout


def _end(attributes: Attributes, record: Record, end: str, has_points: bool) -> tuple[Node, Point | None]:
    place = point(*(attributes.get(record, f"{end}_{axis}") or "" for axis in "xy")) if has_points else None
    name = attributes.get(record, end) if end in attributes.keys or not place else f"{place[1]},{place[0]}"
    if name is None:
        raise InputError(f"the {attributes.keys[end]} is missing")
    return node_named(name), place


def _lines(edge: Edge, attributes: Attributes) -> list[list[Point]]:
    try:
        return lines_in(attributes.get(edge.record, "geometry") or "")
    except InputError as error:
        raise edge.error(error.cause) from None


def _add_shapes(edges: Sequence[Edge], attributes: Attributes, layout: Layout) -> None:
    """Bends for rows that name their ends. A line may be drawn from either end, so the lines at a node vote."""
    shapes = [[place for line in _lines(edge, attributes) for place in line] for edge in edges]
    drawn = [(edge, shape) for edge, shape in zip(edges, shapes, strict=True) if len(shape) > 1]
    votes = Counter(
        layout.points.items() or ((n, s[end]) for edge, s in drawn for n in edge.lines[0] for end in (0, -1))
    )
    points = dict(layout.points)
    for edge, shape in drawn:
        tail, head = edge.lines[0]
        if votes[tail, shape[-1]] + votes[head, shape[0]] > votes[tail, shape[0]] + votes[head, shape[-1]]:
            shape.reverse()
        points.setdefault(tail, shape[0])
        points.setdefault(head, shape[-1])
    if not drawn or any(node not in points for edge in edges for node in edge.lines[0]):
        return
    if layout.points and not any(votes[edge.lines[0][0], shape[0]] for edge, shape in drawn):
        return  # the lines are in another coordinate system than the columns
    for edge, shape in drawn:
        edge.bends = shape[1:-1]
    if not layout.points and "length" not in attributes.keys:
        layout.geographic = layout.in_metres = _seem_degrees(shapes)
    layout.points = points


def _drawn(edges: Sequence[Edge], attributes: Attributes, options: MapOptions) -> Layout:
    """Rows that have only their lines, which meet where they share a vertex."""
    lines = [_lines(edge, attributes) for edge in edges]
    geographic = _seem_degrees([line for parts in lines for line in parts])
    layout = Layout(geographic=geographic, in_metres=geographic)
    vertices = Vertices(layout, options.snap)
    for edge, parts in zip(edges, lines, strict=True):
        edge.lines = vertices.runs_along(parts)
    return layout


def _seem_degrees(shapes: Sequence[Sequence[Point]]) -> bool:
    """Well-known text does not name its coordinate system."""
    steps = sorted(math.dist(*shape[:2]) for shape in shapes if len(shape) > 1)
    return bool(steps) and steps[len(steps) // 2] < LONGEST_STEP_IN_DEGREES
