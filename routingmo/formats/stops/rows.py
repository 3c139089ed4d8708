"""The rows of a list of stops as text, from CSV, a workbook or a layer of points."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from routingmo.errors import InputError
from routingmo.formats.common.table import Table, make_numbers_plain, tables_in
from routingmo.formats.common.text import Document
from routingmo.formats.common.workbook import is_workbook, text_of
from routingmo.formats.layers.reading import is_gis_file, opened, read_layer
from routingmo.formats.stops.axes import Axes, axes_in, is_doubtful
from routingmo.formats.stops.cells import point_in, position_in
from routingmo.formats.stops.columns import POSITION_ROLES, columns_in, role_named
from routingmo.formats.streets.attributes import Columns
from routingmo.maps.options import MapOptions
from routingmo.model.network import Point
from routingmo.model.notices import notify

USUAL_LAYERS = ("stop", "bin", "container", "address", "customer")
_PRECISE = re.compile(r"[.,]\d{4}|\d{5}|°")  # as a coordinate is, and a width is not
# What makes a header, by the roles of its columns, the surest first: a title may well have the word "location" in it.
_HEADERS: Sequence[Callable[[Mapping[str, str]], bool]] = (
    lambda keys: "x" in keys and "y" in keys,
    lambda keys: keys.get("position", "location").lower() not in ("location", "position", "point"),
    lambda keys: "position" in keys,
)


class Row(NamedTuple):
    number: int
    cells: Mapping[str, str]  # those that are not empty, but for its position
    point: Point | None


class Rows(NamedTuple):
    header: Sequence[str]
    columns: Columns
    rows: Sequence[Row]
    crs: str | None  # where the file or the user names one
    noun: str = "row"


def rows_in(document: Document, options: MapOptions) -> Rows | None:
    """None if it is no layer, and has no header with a position."""
    if is_gis_file(document) or (not is_workbook(document) and document.text.lstrip().startswith("{")):
        return _of_layer(document, options)
    if table := _table(document, options):
        return _of_table(document, table, options)
    return None


def holds_only_points(document: Document) -> bool:
    """Whether a file of layers has stops, and no streets."""
    with opened(document) as layers:
        kinds = {kind for layer in layers for kind in layer.kinds}
    return "points" in kinds and "lines" not in kinds


def _table(document: Document, options: MapOptions) -> Table | None:
    mapping = {role: name for role, name in (options.columns or {}).items() if role_named(role) in POSITION_ROLES}

    found = (_tables(document, mapping, is_wanted) for is_wanted in _HEADERS)
    tables = next(filter(None, found), [])
    titles = ", ".join(table.sheet for table in tables)
    if (wanted := options.stops_layer) is not None and tables:
        if not (tables := [table for table in tables if table.sheet.casefold() == wanted.casefold()]):
            raise InputError(f"no sheet {wanted!r} has stops" + f"; these do: {titles}" * bool(titles), document.path)
    elif len(tables) > 1:
        notify(f"of the sheets {titles}, only {tables[0].sheet} was read; choose another with --stops-layer")
    return tables[0] if tables else None


def _tables(
    document: Document, mapping: Mapping[str, str], is_wanted: Callable[[Mapping[str, str]], bool]
) -> list[Table]:
    def is_header(cells: Sequence[str]) -> bool:
        columns = columns_in(cells, mapping)
        is_cut_rightly = "position" not in columns.keys or not any(map(_has_separator, cells))
        return is_wanted(columns.keys) and is_cut_rightly and not columns.missing

    return [table for table in tables_in(document, is_header) if _has_positions(table, mapping)]


def _has_separator(cell: str) -> bool:
    return ";" in cell or "\t" in cell or cell.count(",") > 1


def _has_positions(table: Table, mapping: Mapping[str, str]) -> bool:
    """A column named location may hold addresses."""
    if (key := columns_in(table.header, mapping).keys.get("position")) is None:
        return bool(mapping) or _axes_of(table) is not None or not axes_in(table.header)
    return any(position_in(cells[table.header.index(key)], key) for _, cells in table.rows)


def _axes_of(table: Table) -> Axes | None:
    """The surest pair that is not mostly empty: a GIS adds its own coordinates beside older ones."""

    def cells_of(column: str) -> list[str]:
        index = table.header.index(column)
        return [cells[index] for _, cells in table.rows]

    pairs = [
        (x, y)
        for x, y in axes_in(table.header)
        if not is_doubtful(x) or any(map(_PRECISE.search, cells_of(x) + cells_of(y)))
    ]
    filled = [sum(map(bool, cells_of(x))) for x, _ in pairs]
    return next((pair for pair, count in zip(pairs, filled, strict=True) if 2 * count >= max(filled)), None)


def _of_table(document: Document, table: Table, options: MapOptions) -> Rows:
    columns = columns_in(table.header, options.columns, _axes_of(table))
    at = {role: table.header.index(key) for role, key in columns.keys.items()}
    points = [
        position_in(cells[at["position"]], columns.keys["position"])
        if "position" in at
        else point_in(cells[at["x"]], cells[at["y"]])
        for _, cells in table.rows
    ]
    amounts, degrees = ([at[r] for r in roles if r in at] for roles in (("demand", "service_time", "priority"), "xy"))
    make_numbers_plain(document, table, amounts, degrees)
    placing = {at[role] for role in POSITION_ROLES if role in at}
    kept = {name: index for index, name in reversed(list(enumerate(table.header))) if name and index not in placing}
    kept = dict(sorted(kept.items(), key=lambda each: each[1]))
    rows = [
        Row(line.number, {name: cells[index] for name, index in kept.items() if cells[index]}, point)
        for (line, cells), point in zip(table.rows, points, strict=True)
    ]
    return Rows(list(kept), columns, rows, options.stops_crs)


def _of_layer(document: Document, options: MapOptions) -> Rows:
    layer = read_layer(
        document, "points", options.stops_layer, options.stops_crs, usual_names=USUAL_LAYERS, prefix="stops-"
    )
    header = list(layer.columns)
    columns = columns_in(header, options.columns)
    if "id" not in columns.keys:
        header.append(columns.keys.setdefault("id", layer.id_column))
    axes = [columns.keys.pop(role) for role in ("x", "y") if role in columns.keys]
    copies = {name for name in axes if not is_doubtful(name)}  # of the geometry
    columns.keys.pop("position", None)
    rows = []
    for number, feature in enumerate(layer.features, 1):
        if len(feature.points) > 1:
            raise InputError(f"feature {number} has several points; split it into single parts", document.path)
        record = {layer.id_column: feature.id, **feature.record}
        cells = {name: text for name in header if name not in copies and (text := text_of(record.get(name)))}
        rows.append(Row(number, cells, (feature.points[0][0], feature.points[0][1]) if feature.points else None))
    return Rows([name for name in header if name not in copies], columns, rows, layer.crs, "feature")
