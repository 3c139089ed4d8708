"""What the XML formats share."""

from __future__ import annotations

import re

from routingmo.errors import InputError
from routingmo.formats.common.text import Document

_PROLOGUE = re.compile(r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^>\[]|\[.*?\])*+>)*+<(?:\w+:)?(\w+)", re.DOTALL)


def root_of(document: Document) -> str | None:
    """The name of the first element, if this is XML."""
    found = _PROLOGUE.match(document.text)
    return found[1] if found else None


def as_utf8(document: Document) -> bytes:
    """Whatever its declaration says. Entities could blow a small file up, or read others, so they are refused."""
    if (position := document.text.find("<!ENTITY")) >= 0:
        raise InputError("XML entities are not supported", document.path, document.text.count("\n", 0, position) + 1)
    return re.sub(r"\A(\s*)<\?xml\b.*?\?>", r"\1", document.text, flags=re.DOTALL).encode("utf-8", "replace")
