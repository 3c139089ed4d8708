"""How the first edition of the rules read GeoJSON, graphs and edge lists, right or wrong.

A front that was saved under it reads its input again, and must find the same problem. So nothing here may change.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any
from xml.etree import ElementTree

from routingmo.errors import InputError
from routingmo.formats.streets.attributes import Attributes
from routingmo.formats.streets.coordinates import SAVE_IN_DEGREES, System
from routingmo.formats.streets.edges import Record, Streets
from routingmo.maps.layout import Way


class FirstAttributes(Attributes):
    """Text is never a list, and of several classes the first in the alphabet counts."""

    def items(self, record: Record, role: str) -> list[str]:
        value = self.get(record, role)
        return sorted(map(str, value)) if isinstance(value, list) else [] if value is None else [str(value)]

    def _kinds(self, record: Record) -> list[str]:
        return [kind.lower() for kind in self.items(record, "class")[:1]]


def geojson_system(data: Mapping[str, Any]) -> System:
    named = str(data.get("crs") or "CRS84")
    if "3857" in named or "900913" in named:
        raise InputError(f"lengths in Web Mercator are not metres; {SAVE_IN_DEGREES}")
    return System(any(code in named for code in ("CRS84", "4326", "4258", "4269")))


def graph_system(named: str) -> System:
    return System("4326" in named or "longlat" in named.lower())


def strip_graphml(root: ElementTree.Element) -> None:
    """Strip a graph of the defaults of keys, and the directions of single edges."""
    for key in root.iterfind("{*}key"):
        key[:] = []
    for edge in root.iterfind("{*}graph/{*}edge"):
        edge.attrib.pop("directed", None)


def graphml_value(text: str) -> str | list[str]:
    items = re.findall(r"'([^']*)'|\"([^\"]*)\"|([^\s,\[\]'\"]+)", text) if re.fullmatch(r"\[.*,.*\]", text) else []
    return ["".join(item) for item in items] or text.strip()


def paired(streets: Streets, says_direction: bool) -> list[Way]:
    """Two arcs are one street only if they agree in every figure."""
    if not any(edge.is_arc for edge, _ in streets):
        return [way for _, way in streets]

    def key(arc: Way, step: int) -> object:
        figures = (round(arc.length or 0, 2), arc.cost, arc.demand, arc.required, arc.frequency)
        return tuple(arc.nodes)[::step], tuple(arc.bends)[::step], figures

    ways, waiting, two_way = [], dict[object, list[Way]](), set()
    for _, arc in streets:
        may_pair = not says_direction or (arc.forward and arc.backward)
        if may_pair and waiting.get(key(arc, -1)):
            two_way.add(id(waiting[key(arc, -1)].pop()))
            continue
        ways.append(arc)
        if may_pair:
            waiting.setdefault(key(arc, 1), []).append(arc)
    for way in ways:
        way.forward, way.backward = True, id(way) in two_way
    return ways
