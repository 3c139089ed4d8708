"""The user's text must stay text in every page, XML file and spreadsheet."""

from __future__ import annotations

import html
import re

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def legible(text: str) -> str:
    """The text without the characters that XML cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


def escaped(text: object) -> str:
    """The text, escaped for HTML and XML."""
    return html.escape(legible(str(text)))


def inert(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula, unless an apostrophe comes first."""
    return f"'{cell}" if isinstance(cell, str) and re.match(r"'*\s*[=+\-@]|[\t\r]", cell) else cell
