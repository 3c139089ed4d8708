"""Excel workbooks, as rows of text."""

from __future__ import annotations

import datetime
import io
import re
import unicodedata
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from routingmo.errors import InputError
from routingmo.formats.common.archives import Archive
from routingmo.formats.common.numerals import is_ambiguous
from routingmo.formats.common.text import Document
from routingmo.model.clock import clock
from routingmo.model.notices import notify

MOST_CELLS = 20_000_000  # of a workbook, with the empty ones before the last of each row
MOST_ROWS = 1 << 20  # of a sheet, as in Excel
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_UNCOMPUTED = re.compile(rb"</f>(?:<v\s*/>|<v></v>)?</c>")
_TEXT_FORMULA = re.compile(rb'<c [^>]*t="str"[^>]*>.*?</c>')  # which may well be empty
_EXCEL_DAY_ZERO = datetime.datetime(1899, 12, 31)


class Sheet(NamedTuple):
    title: str
    rows: list[tuple[int, list[str]]]  # those that are not blank, by their number


_read: WeakKeyDictionary[Document, list[Sheet]] = WeakKeyDictionary()  # several readers may look for their header


def library() -> Any:
    try:
        import openpyxl
    except ImportError:
        raise InputError('a workbook needs openpyxl: pip install "routingmo[gis]"') from None
    return openpyxl


def is_workbook(document: Document) -> bool:
    """Whether it is an .xlsx. Other spreadsheets are refused here, rather than read as garbled text."""
    data = document.data
    if data.startswith(_OLD_EXCEL) or (data.startswith(b"PK") and b"opendocument.spreadsheet" in data[:200]):
        raise InputError("this kind of spreadsheet cannot be read; save it as .xlsx without a password", document.path)
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def sheets_in(document: Document) -> list[Sheet]:
    """The visible sheets. A formula stands for the value that was saved with it, and is never computed."""
    if document not in _read:
        _read[document] = _parsed(document)
    return _read[document]


def _parsed(document: Document) -> list[Sheet]:
    try:
        openpyxl = library()
        _check_parts(document)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions that it drops
            book = openpyxl.load_workbook(io.BytesIO(document.data), read_only=True, data_only=True, keep_links=False)
            return list(_sheets(book))
    except MemoryError:
        raise
    except InputError as error:
        raise InputError(error.cause, document.path) from None
    except Exception as error:  # of zip, XML and openpyxl, which has none of its own
        raise InputError(f"the workbook is damaged or cut short: {error}", document.path) from None


def _check_parts(document: Document) -> None:
    archive = Archive(document.data)
    sheets = (archive.read(name) for name in archive.names if name.startswith("xl/worksheets/"))
    if any(_UNCOMPUTED.search(xml) and _UNCOMPUTED.search(_TEXT_FORMULA.sub(b"", xml)) for xml in sheets):
        notify(f"{document.path} has formulas without values, which count as empty; open it and save it again")


def _sheets(book: Any) -> Iterator[Sheet]:
    size = 0
    for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
        sheet.reset_dimensions()  # some programs write wrong ones
        rows = []
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            if (size := size + len(values)) > MOST_CELLS or number > MOST_ROWS:
                raise InputError(f"a workbook may have {MOST_CELLS:,} cells, and a sheet {MOST_ROWS:,} rows")
            if any(cells := list(map(text_of, values))):
                rows.append((number, cells))
        yield Sheet(sheet.title, rows)


def text_of(value: object) -> str:
    """A typed cell as text that can be read in only one way. A time of day or a duration is HH:MM:SS."""
    if value is None or value != value:
        return ""
    if isinstance(value, float):
        text = repr(float(value)).removesuffix(".0")
        return text + "0" * is_ambiguous(text)
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(_EXCEL_DAY_ZERO, value.replace(tzinfo=None))
    if isinstance(value, datetime.datetime) and value.year <= 1900:
        value = value.replace(tzinfo=None) - _EXCEL_DAY_ZERO
    if isinstance(value, datetime.timedelta):
        text = clock(value.total_seconds())
        return text + ":00" * (text.count(":") == 1)
    return unicodedata.normalize("NFC", str(value).strip())
