"""Tables as spreadsheets save them: any separator, a title above the header, blank rows, decimal commas."""

from __future__ import annotations

import csv
import io
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from routingmo.errors import InputError
from routingmo.formats.numerals import has_decimal_commas, is_number, with_point
from routingmo.formats.text import Document, Line

SEPARATORS = ",;\t| "
ROWS_ABOVE_HEADER = 30


class Table(NamedTuple):
    header: list[str]
    header_line: Line
    rows: list[tuple[Line, list[str]]]  # each as long as the header


def find_table(document: Document, is_header: Callable[[Sequence[str]], bool]) -> Table | None:
    for line in document.lines(ROWS_ABOVE_HEADER):
        for separator in SEPARATORS:
            try:
                header = next(_reader(line.text, separator))
            except csv.Error:
                continue
            if is_header([cell.strip() for cell in header]):
                return _table(document, line, separator)
    return None


def _reader(text: str, separator: str) -> Any:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=False)


def _table(document: Document, header_line: Line, separator: str) -> Table:
    reader = _reader(document.text.split("\n", header_line.number - 1)[-1], separator)
    rows = []
    try:
        for row in reader:
            if any(cells := [unicodedata.normalize("NFC", cell.strip()) for cell in row]):
                rows.append((Line(header_line.number + reader.line_num - 1, separator.join(cells)), cells))
    except csv.Error as error:
        raise InputError(
            f"cannot be read as a table: {error}", document.path, header_line.number + reader.line_num - 1
        ) from None
    header = rows[0][1]
    for line, cells in rows:
        if any(cells[len(header) :]):
            cause = (
                f"the row has {len(cells)} values, and the header {len(header)}; text with {separator!r} needs quotes"
            )
            raise InputError(cause, document.path, line.number)
        cells[:] = (cells + [""] * len(header))[: len(header)]
    rows = [row for row in rows[1:] if row[1] != header]
    _give_points(document, rows, separator)
    return Table(header, header_line, rows)


def _give_points(document: Document, rows: list[tuple[Line, list[str]]], separator: str) -> None:
    """In place, to the columns of numbers. Semicolons stand between cells where the comma is the decimal mark."""
    columns = enumerate(zip(*(cells for _, cells in rows), strict=True))
    numeric = {index: column for index, column in columns if all(map(is_number, filter(None, column)))}
    words = [word for column in numeric.values() for word in column]
    if has_decimal_commas(words) or (separator == ";" and not any("." in word for word in words)):
        for line, cells in rows:
            with document.blamed(line):
                cells[:] = [with_point(cell) if index in numeric else cell for index, cell in enumerate(cells)]
