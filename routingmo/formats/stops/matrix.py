"""A square table of the costs between stops, from each row to each column, with or without their names."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Sequence
from itertools import dropwhile

import numpy as np

from routingmo.errors import InputError, quoted
from routingmo.formats.common.numerals import is_number, number, ungrouped
from routingmo.formats.common.table import SEPARATORS, Table, make_numbers_plain, reader_of
from routingmo.formats.common.text import Document, Line, node_named, squash
from routingmo.formats.settings import Settings
from routingmo.formats.stops.cells import duration_in
from routingmo.formats.stops.columns import ROLES, seconds_in_unit
from routingmo.formats.stops.stop_list import limits_among, problem_of
from routingmo.formats.streets.attributes import Columns
from routingmo.maps.stops.entries import Entry
from routingmo.model.arrays import Floats
from routingmo.model.bins import Bin
from routingmo.model.network import DistanceTable
from routingmo.model.notices import counted, notify
from routingmo.model.numbers import amount
from routingmo.model.problem import Problem

Rows = list[tuple[Line, list[str]]]
_NO_WAY = {"", "-", "inf", "infinity", "∞", "x", "na", "n/a", "#n/a", "nan", "null", "none"}
_EXTRAS = {role: ROLES[role] for role in ("demand", "service_time")}  # columns that may stand beside the matrix
MOST_TITLE_ROWS = 5  # above a matrix
MOST_LINES = 50_000  # a longer file is taken for no matrix


def is_square(document: Document) -> bool:
    """A matrix could be taken for a benchmark file of bare numbers, or by the names of its stops for an edge list."""
    table = _table(document)
    return bool(table and len(table.header) == len(table.rows) + 1)


def read(document: Document, given: Settings) -> Problem | None:
    """The problem of a matrix. None if the file is no table of numbers."""
    if given.options.columns or not (table := _table(document)):
        return None
    given.require_only()
    extras = Columns(table.header[1:], None, _EXTRAS)
    order = _columns_by_row(document, table, extras)
    _make_numbers_plain(document, table)
    stops, costs = [], []
    for line, cells in table.rows:
        with document.blamed(line):
            stops.append(_stop_in(line, cells, table, extras))
            costs.append([_cost(cells[index]) for index in order])
    network = DistanceTable(_mirrored(np.array(costs)), [stop.bin.id for stop in stops])
    if missing := int(np.isinf(network.distances).sum()):
        notify(f"the matrix has {counted(missing, 'cell')} without a number, taken as no direct way")
    return problem_of(document, network, stops, limits_among(stops, given.limits))


def _stop_in(line: Line, cells: Sequence[str], table: Table, extras: Columns) -> Entry:
    record, node = dict(zip(table.header, cells, strict=True)), node_named(cells[0])
    time = duration_in(extras.get(record, "service_time") or "0", seconds_in_unit(extras.keys.get("service_time", "")))
    own = Bin(id=node, node=node, demand=extras.amount(record, "demand") or 0, service_time=time)
    return Entry(own, line.number, is_depot=squash(cells[0]) == "DEPOT")


def _table(document: Document) -> Table | None:
    """The table, with a name for each row and column. Where the file has none, they count from 0."""
    if document.text.count("\n") > MOST_LINES:
        return None
    for separator in (*SEPARATORS[1:-1], SEPARATORS[0], SEPARATORS[-1]):  # a comma may be a decimal one
        rows = _rows(document, separator)
        if len(rows) > 1 and (named := _with_names(rows)):
            (line, header), *body = named
            return Table(header, line, body, separator)
    return None


def _rows(document: Document, separator: str) -> Rows:
    lines = _lines(document)
    if (
        sum(line.text.count(separator) for line in lines)
        < max(sum(separator in line.text for line in lines) - 9, 0) ** 2 / 2
    ):
        return []  # too narrow
    try:
        rows = [(line, [cell.strip() for cell in next(reader_of(line.text, separator))]) for line in lines]
    except csv.Error:
        return []
    rows = [(line, cells) for line, cells in rows if any(cells)]
    body = list(dropwhile(lambda row: sum(map(bool, row[1])) < 2 and not any(map(is_number, row[1])), rows))
    if not body or len(rows) - len(body) > MOST_TITLE_ROWS:
        return []
    width = max(index for _, cells in body for index, cell in enumerate(cells) if cell) + 1
    # Where the first row names the columns, an empty column is only a gap.
    is_named = not any(map(is_number, body[0][1]))
    kept = [index for index in range(width) if not is_named or any(any(cells[index : index + 1]) for _, cells in body)]
    return [(line, [cells[index] for index in kept if index < len(cells)]) for line, cells in body]


def _lines(document: Document) -> list[Line]:
    """Tabs at either end stand for empty cells."""
    texts = enumerate(document.text.split("\n"), 1)
    return [Line(number, text.strip(" \r")) for number, text in texts if text.strip()]


def _is_cost(cell: str) -> bool:
    return cell.lower() in _NO_WAY or is_number(ungrouped(cell))


def _with_names(rows: Rows) -> Rows | None:
    (line, first), body = rows[0], rows[1:]
    if len(first) < 2 or not any(map(_is_cost, body[0][1][1:])):
        return None
    labels, widths = [cells[0] for _, cells in body], {len(cells) for _, cells in rows}
    has_labels = not any(map(_is_cost, labels))
    if has_labels and len(first) == len(body) == len(body[0][1]) - 1 and set(first) == set(labels):  # no corner
        return [(line, ["", *first]), *body]
    if has_labels and widths == {len(rows) + 1} and all(map(_is_cost, first[1:])):  # names at the left only
        return _named(line, [first[0], *labels], [(at, cells[1:]) for at, cells in rows])
    if _has_names_on_both_sides(rows):
        return rows
    if widths == {len(body)} and all(first) and not _names_roles(first):  # names above only
        return _named(line, first, body)
    if widths == {len(rows)} and all(map(_is_cost, first)):
        return _named(line, [str(index) for index in range(len(rows))], rows)
    return None


def _names_roles(header: list[str]) -> bool:
    """An edge list or a list of stops may happen to be square."""
    return len(Columns(header, None).keys) > 1 or len(Columns(header, None, ROLES).keys) > 1


def _has_names_on_both_sides(rows: Rows) -> bool:
    """The first row of a symmetric matrix without names repeats its first column too. Its diagonal gives it away."""
    first, labels = rows[0][1], [cells[0] for _, cells in rows[1:]]
    if all(map(_is_cost, first)):
        is_counted = any(labels == [str(start + index) for index in range(len(labels))] for start in (0, 1))
        diagonal = {cell for index, (_, cells) in enumerate(rows) for cell in cells[index : index + 1]}
        if first[0] or (diagonal == {""} and not is_counted):
            return False
    shared = set(map(_key, first[1:])) & set(map(_key, labels))
    return len(shared) > 1 and 2 * len(shared) >= len(labels)


def _named(line: Line, names: list[str], rows: Rows) -> Rows | None:
    """Without names to match, only a diagonal of zeros, blanks or huge numbers shows that this is a matrix."""
    diagonal = {cells[index].lower() for index, (_, cells) in enumerate(rows)}
    if not all(cell in _NO_WAY or re.fullmatch(r"0+(?:[.,]0*)?(?:e\+00)?|9{3,}|10{4,}", cell) for cell in diagonal):
        return None
    return [(line, ["", *names]), *((at, [name, *cells]) for name, (at, cells) in zip(names, rows, strict=True))]


def _key(name: str) -> object:
    return node_named("".join(name.casefold().split()))


def _columns_by_row(document: Document, table: Table, extras: Columns) -> list[int]:
    """For each row, the index of the column of its name."""
    columns: dict[object, int] = {}
    with document.blamed(table.header_line):
        for index, name in enumerate(table.header):
            if index and name not in extras.keys.values() and columns.setdefault(_key(name), index) != index:
                raise InputError(f"two columns are named {quoted(name)}")
    order = []
    for line, cells in table.rows:
        with document.blamed(line):
            if len(cells) != len(table.header):
                raise InputError(f"the row has {len(cells)} values, and the header {len(table.header)}")
            if _key(cells[0]) not in columns:
                raise InputError(f"the row {quoted(cells[0])} has no column of its own in the matrix")
        order.append(columns.pop(_key(cells[0])))
    for index in columns.values():
        cause = f"the column {quoted(table.header[index])} has no row in the matrix"
        raise InputError(cause, document.path, table.header_line.number)
    return order


def _make_numbers_plain(document: Document, table: Table) -> None:
    """Convert the numbers as one column, since all are written alike, and any of them can show what a comma means."""
    written = {cell: line for line, cells in reversed(table.rows) for cell in cells[1:]}
    column = [(line, [cell]) for cell, line in sorted(written.items(), key=lambda item: item[1].number)]
    plain = {cells[0]: cells for _, cells in column}
    make_numbers_plain(document, Table(["cost"], table.header_line, column, table.separator), [0])
    for _, cells in table.rows:
        cells[1:] = [plain[cell][0] for cell in cells[1:]]


def _cost(cell: str) -> float:
    return math.inf if cell.lower() in _NO_WAY else amount(number(cell, "a cost"), "a cost")


def _mirrored(costs: Floats) -> Floats:
    """Road atlases print only one half."""
    for half in (np.triu_indices(len(costs), 1), np.tril_indices(len(costs), -1)):
        if np.isinf(costs[half]).all() and np.isfinite(costs.T[half]).all():
            notify("half of the matrix is empty, so each cost holds in both directions")
            costs[half] = costs.T[half]
    return costs
