"""Tables as spreadsheets save them: any separator, a title above the header, blank rows, decimal commas."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from routingmo.errors import InputError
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
            if any(cells := [cell.strip() for cell in row]):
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
    return Table(header, header_line, [row for row in rows[1:] if row[1] != header])
