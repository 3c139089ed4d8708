"""KML. Its links are never followed, and the columns that ArcGIS writes as a table in each description are read."""

from __future__ import annotations

import html
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from routingmo.errors import InputError, quoted
from routingmo.formats.layers.features import Feature, Listed, Position, listed, require_finite
from routingmo.maps.systems import WGS84

ALL = "all"
_TABLE_ROW = re.compile(r"<tr[^<>]*+>\s*+<t[dh][^<>]*+>([^<]*+)</t[dh]>\s*+<td[^<>]*+>([^<]*+)</td>\s*+</tr>", re.I)


def layers_in(data: bytes, title: str) -> list[Listed]:
    """One for each folder and, as folders may only sort the streets, one of all that names them in a column."""
    try:
        root = ElementTree.fromstring(data)
    except ElementTree.ParseError as error:
        raise InputError(f"the KML is damaged: {error}") from None
    folders: dict[str, list[Feature]] = defaultdict(list)
    for number, (folder, placemark) in enumerate(_placemarks(root, title), 1):
        try:
            folders[folder].append(_feature(number, placemark))
        except InputError as error:
            raise InputError(f"feature {number}: {error.cause}") from None
    if not folders and root.find(".//{*}NetworkLink") is not None:
        raise InputError("it only links to another file, and links are not followed; save that file itself")
    if len(folders) > 1 and ALL not in folders:
        folders[ALL] = [
            replace(each, record={"folder": name, **each.record}) for name in folders for each in folders[name]
        ]
    return [listed(name, features, WGS84) for name, features in folders.items()]


def _placemarks(root: Element, title: str) -> Iterator[tuple[str, Element]]:
    waiting = [(title, root)]
    while waiting:
        folder, element = waiting.pop()
        tag = element.tag.rpartition("}")[2]
        if tag == "Placemark":
            yield folder, element
        elif tag in ("kml", "Document", "Folder"):
            waiting += [(element.findtext("{*}name", "").strip() or folder, child) for child in reversed(element)]


def _feature(number: int, placemark: Element) -> Feature:
    description = placemark.findtext("{*}description", "")
    cells = [(html.unescape(key), html.unescape(cell)) for key, cell in _TABLE_ROW.findall(description)]
    cells = cells or [("description", description)] * bool(description)
    cells += [(each.get("name", ""), each.findtext("{*}value", "")) for each in placemark.iterfind(".//{*}Data")]
    cells += [(each.get("name", ""), each.text or "") for each in placemark.iterfind(".//{*}SimpleData")]
    record = {key.strip(): cell.strip() or None for key, cell in cells}
    if (name := placemark.findtext("{*}name", "").strip()) and "name" not in map(str.lower, record):
        record["name"] = name
    return Feature(
        number,
        record,
        [position for each in placemark.iterfind(".//{*}Point") for position in _positions(each)],
        [line for each in placemark.iterfind(".//{*}LineString") if (line := _positions(each))],
        [list(map(_positions, each.iterfind(".//{*}LinearRing"))) for each in placemark.iterfind(".//{*}Polygon")],
    )


def _positions(element: Element) -> list[Position]:
    text = ",".join(part.strip() for part in element.findtext("{*}coordinates", "").split(","))
    try:
        return [require_finite(tuple(map(float, each.rstrip(",").split(",")))) for each in text.split()]
    except ValueError:
        raise InputError(f"coordinates must be longitude,latitude with spaces between, not {quoted(text)}") from None
