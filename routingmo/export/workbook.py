"""An Excel workbook with a sheet for each crew."""

from __future__ import annotations

import io
import json
import math
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from routingmo.export.journeys import Journey, Journeys
from routingmo.export.markup import inert, legible
from routingmo.export.roster import Roster, Row, distinct
from routingmo.formats.common.workbook import library

NOT_SERVED = "Not served"
LONGEST_TITLE = 27  # Excel allows 31 characters, and like titles get a number
WIDEST_COLUMN = 36  # characters
MOST_DIGITS = 15  # that Excel keeps of a number


def bytes_of(journeys: Journeys, plan: Sequence[Journey]) -> bytes:
    roster, book = Roster(journeys, plan), library().Workbook(write_only=True)
    by_crew: dict[str | None, list[Row]] = defaultdict(list)
    for row in roster.rows:
        by_crew[row.cells.get("crew")].append(row)
    titles = distinct(map(_title, by_crew), ["History"])  # which Excel keeps for itself
    for title, rows in zip(titles, by_crew.values(), strict=True):
        columns, cells = roster.table(rows)
        _fill(book.create_sheet(title), list(columns), cells)
    book.save(data := io.BytesIO())
    return data.getvalue()


def _title(crew: str | None) -> str:
    if crew is None:
        return NOT_SERVED
    title = re.sub(r"[\\/*?:\[\]\s]+", " ", legible(f"Crew {crew}" if crew.isdecimal() else crew))
    return title[:LONGEST_TITLE].strip("' ") or "Crew"


def _fill(sheet: Any, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    for index, column in enumerate(zip(header, *rows, strict=True), 1):
        width = max(len(f"{cell:.6g}" if isinstance(cell, float) else str(cell or "")) for cell in column)
        sheet.column_dimensions[get_column_letter(index)].width = min(width + 3, WIDEST_COLUMN)
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    titles = [_cell(sheet, name) for name in header]
    for title in titles:
        title.font = Font(bold=True)
    sheet.append(titles)
    for row in rows:
        sheet.append([_cell(sheet, value) for value in row])


def _cell(sheet: Any, value: Any) -> Any:
    """Text stays text, even where it looks like a formula or an error."""
    from openpyxl.cell import WriteOnlyCell

    if value is None or (isinstance(value, int | float) and math.isfinite(value) and abs(value) < 10**MOST_DIGITS):
        return value
    cell = WriteOnlyCell(
        sheet, text := legible(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
    )
    cell.data_type = "s"
    if inert(text) != text:
        cell.quotePrefix = True  # so that it also stays text when it is edited
    return cell
