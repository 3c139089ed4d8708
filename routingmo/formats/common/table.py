"""Tables as spreadsheets save them: any separator, a title above the header, blank rows, decimal commas."""

from __future__ import annotations

import csv
import io
import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, NamedTuple

from routingmo.errors import InputError
from routingmo.formats.common.numerals import (
    either,
    has_decimal_commas,
    is_ambiguous,
    is_number,
    marks_shown,
    ungrouped,
    with_point,
)
from routingmo.formats.common.text import Document, Line
from routingmo.formats.common.workbook import is_workbook, sheets_in

SEPARATORS = ",;\t| "
ROWS_ABOVE_HEADER = 30


class Table(NamedTuple):
    header: list[str]
    header_line: Line
    rows: list[tuple[Line, list[str]]]  # each as long as the header
    separator: str = ","
    sheet: str = ""  # its title, in a workbook


def find_table(document: Document, is_header: Callable[[Sequence[str]], bool]) -> Table | None:
    """Find the table, with points for the decimal commas in its columns of numbers."""
    if table := find_cells(document, is_header):
        _give_points(document, table.rows, table.separator)
    return table


def find_cells(document: Document, is_header: Callable[[Sequence[str]], bool]) -> Table | None:
    """Find the table, with its cells as they are written. Of a workbook, that on the first sheet which has one."""
    return next(tables_in(document, is_header), None)


def tables_in(document: Document, is_header: Callable[[Sequence[str]], bool]) -> Iterator[Table]:
    """The table of a text file, or that of each sheet of a workbook, where a line is a row."""
    if not is_workbook(document):
        yield from filter(None, [_find_in_text(document, is_header)])
        return
    for title, rows in sheets_in(document):
        for start in (index for index, (_, cells) in enumerate(rows[:ROWS_ABOVE_HEADER]) if is_header(cells)):
            width = len(header := rows[start][1])  # a note beside the table belongs to no column
            found = [(Line(at, ",".join(cells)), (cells + [""] * width)[:width]) for at, cells in rows[start:]]
            yield Table(header, found[0][0], [row for row in found if any(row[1]) and row[1] != header], ",", title)
            break


def _find_in_text(document: Document, is_header: Callable[[Sequence[str]], bool]) -> Table | None:
    for line in document.lines(ROWS_ABOVE_HEADER):
        for separator in SEPARATORS:
            try:
                header = next(reader_of(line.text, separator))
            except csv.Error:
                continue
            if is_header([cell.strip() for cell in header]):
                return _table(document, line, separator)
    return None


def reader_of(text: str, separator: str) -> Any:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=False)


def _table(document: Document, header_line: Line, separator: str) -> Table:
    reader = reader_of(document.text.split("\n", header_line.number - 1)[-1], separator)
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
    return Table(header, header_line, rows, separator)


def _give_points(document: Document, rows: list[tuple[Line, list[str]]], separator: str) -> None:
    """Turn decimal commas into points, in place. Semicolons stand between cells where the comma is decimal."""
    columns = enumerate(zip(*(cells for _, cells in rows), strict=True))
    numeric = {index: column for index, column in columns if all(map(is_number, filter(None, column)))}
    words = [word for column in numeric.values() for word in column]
    if has_decimal_commas(words) or (separator == ";" and not any("." in word for word in words)):
        for line, cells in rows:
            with document.blamed(line):
                cells[:] = [with_point(cell) if index in numeric else cell for index, cell in enumerate(cells)]


def make_numbers_plain(
    document: Document, table: Table, amounts: Collection[int], degrees: Collection[int] = ()
) -> None:
    """In place: decimal points, and in the columns of `amounts` no thousands separators. `degrees` have none."""
    columns = enumerate(zip(*(cells for _, cells in table.rows), strict=True))
    numeric = {
        index: words
        for index, column in columns
        if (words := {word for word in set(column) if not word.isdigit()} - {""})
        and (index in amounts or index in degrees or all(map(is_number, words)))
    }
    marks = marks_shown(word for words in numeric.values() for word in words)[0]
    marks = marks or {mark for index in degrees for word in numeric.get(index, ()) for mark in ".," if mark in word}
    for index, words in numeric.items():
        if index in amounts:
            _make_amounts_plain(document, table, index, words, marks)
        elif index in degrees or marks == {","}:
            for _, cells in table.rows:
                cells[index] = cells[index].replace(",", ".") if is_number(cells[index]) else cells[index]


def _make_amounts_plain(document: Document, table: Table, index: int, words: set[str], marks: set[str]) -> None:
    """`marks` are the decimal ones that the whole table shows."""
    own_marks, thousands = marks_shown(words)
    marks = own_marks or marks
    has_hundreds = any(cells[index].isdigit() and len(cells[index]) == 3 for _, cells in table.rows)
    for line, cells in table.rows:
        word = cells[index]
        if not is_ambiguous(word):
            cells[index] = word.replace(",", ".") if is_number(word) else ungrouped(word)
        elif (mark := word[-4]) in thousands:
            cells[index] = word.replace(mark, "")
        elif marks == {mark} or (not marks and _is_decimal(mark, table.separator, has_hundreds)):
            cells[index] = word.replace(",", ".")
        elif not (mark == "." and mark in marks):
            where = "in a file with decimal commas, " if marks == {","} else f"the {table.header[index] or 'number'} "
            raise InputError(where + either(word, "," if marks == {","} else "."), document.path, line.number)


def _is_decimal(mark: str, separator: str, has_hundreds: bool) -> bool:
    """Guess whether a mark is decimal. Semicolons go with decimal commas, and 1.250 beside 980 is suspect anywhere."""
    return mark == "," if separator == ";" else mark == "." and not has_hundreds
