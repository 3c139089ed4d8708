"""The dialects of OpenStreetMap's XML that osmium refuses or misreads: those of editors, histories and Overpass."""

from __future__ import annotations

import re
from xml.parsers import expat

from routingmo.errors import InputError
from routingmo.formats.osm.elements import KINDS, NODE, Element, Extract, Member, box_in, node_at, point_in, whole_in
from routingmo.formats.osm.overpass import heed_remark
from routingmo.model.network import Node, Point

_SIGNS = (rb"action\s*=", rb"visible\s*=\s*.false", rb"<remark", rb"<center", rb"<nd\s[^>]*lat\s*=")
_IDS = (rb"<%s\s(?:[^>]*?\s)??id\s*=\s*.(-?\d+)" % name.encode() for name in KINDS)
_IDS_BY_KIND = tuple(map(re.compile, _IDS))


def is_dialect(data: bytes) -> bool:
    """A false alarm only costs time."""
    if data.count(b"<bounds") > 1 or any(re.search(sign, data) for sign in _SIGNS):
        return True
    return any(len(ids := pattern.findall(data)) > len(set(ids)) for pattern in _IDS_BY_KIND)


def extract_in(data: bytes, path: str) -> Extract:
    parser, handler = expat.ParserCreate(), _Handler()
    parser.StartElementHandler, parser.EndElementHandler = handler.start, handler.end
    parser.CharacterDataHandler = handler.text
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        raise InputError(f"the map is damaged: {expat.ErrorString(error.code)}", path, error.lineno) from None
    except InputError as error:
        raise InputError(error.cause, path, parser.CurrentLineNumber) from None
    return handler.extract


class _Handler:
    def __init__(self) -> None:
        self.extract = Extract([], [])
        self._open: list[str] = []  # the names of the XML elements that have begun and not ended
        self._remark = ""
        self._tags: dict[str, str] = {}  # these four are the parts of the last element
        self._nodes: list[Node] = []
        self._points: list[Point | None] = []
        self._members: list[Member] = []

    def start(self, name: str, fields: dict[str, str]) -> None:
        self._open.append(name)
        match self._open[1:]:
            case ["bounds"]:
                self.extract.bounds.extend(box_in(fields))
            case ["node" | "way" | "relation"]:
                self._add_element(KINDS[name], fields)
            case ["node" | "way" | "relation", "tag"]:
                self._tags[fields.get("k", "")] = fields.get("v", "")
            case ["way", "nd"]:
                self._points.append(point_in(fields))
                self._nodes.append(whole_in(fields, "ref") if "ref" in fields else node_at(self._points[-1]))
            case ["relation", "member"]:
                kind = KINDS.get(fields.get("type", ""), "")
                self._members.append(Member(fields.get("role", ""), kind, whole_in(fields, "ref")))

    def _add_element(self, kind: str, fields: dict[str, str]) -> None:
        is_deleted = fields.get("action") == "delete" or fields.get("visible") == "false"
        self._tags, self._nodes, self._members = {}, [], []
        self._points = [point_in(fields)] if kind == NODE and not is_deleted else []
        number, version = whole_in(fields, "id"), whole_in(fields, "version", 0)
        self.extract.elements.append(
            Element(kind, number, self._tags, version, is_deleted, self._nodes, self._points, self._members)
        )

    def text(self, text: str) -> None:
        if self._open[-1] == "remark":
            self._remark += text

    def end(self, _: str) -> None:
        if self._open.pop() == "remark":
            heed_remark(self._remark)
            self._remark = ""
