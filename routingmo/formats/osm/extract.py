"""OpenStreetMap extracts, as XML, PBF or JSON."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import compress, groupby, pairwise, product
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.common.text import Document
from routingmo.formats.common.xml_text import as_utf8
from routingmo.formats.osm import overpass, pbf, xml_dialects
from routingmo.formats.osm.elements import NODE, RELATION, WAY, Box, Element, Extract, current
from routingmo.formats.osm.tags import FirstEditionRules, Rules
from routingmo.maps.layout import Layout, Restriction, Way
from routingmo.maps.options import MapOptions
from routingmo.model.network import Node, Point

ATTRIBUTION = "© OpenStreetMap contributors"


def is_pbf(document: Document) -> bool:
    return b"OSMHeader" in document.data[:32]


def read(document: Document, options: MapOptions) -> Layout:
    data, encoding = (document.data, "pbf") if is_pbf(document) else (as_utf8(document), "osm")
    builder = _Builder(options, attribution="" if b'generator="routingmo"' in data[:300] else ATTRIBUTION)
    if options.is_first_edition:
        return builder.build(pbf.extract_in(data, encoding, document.path, builder.rules, as_snapshot=True))
    if encoding == "osm" and xml_dialects.is_dialect(data):
        return builder.build_current(xml_dialects.extract_in(data, document.path))
    return builder.build_current(pbf.extract_in(data, encoding, document.path, builder.rules))


def read_json(document: Document, data: dict[str, Any], options: MapOptions) -> Layout:
    return _Builder(options, ATTRIBUTION).build_current(overpass.extract_in(document, data))


class _Builder:
    def __init__(self, options: MapOptions, attribution: str) -> None:
        self._layout = Layout(joins_ways=True, attribution=attribution)
        self.rules = (FirstEditionRules if options.is_first_edition else Rules)(options.travel, self._layout.ignored)
        self._keeps_tags = bool(options.rules)
        self._nodes_of: dict[int, list[Node]] = {}  # for each highway, open or not

    def build_current(self, extract: Extract) -> Layout:
        return self.build(extract._replace(elements=current(extract.elements)))

    def build(self, extract: Extract) -> Layout:
        layout = self._layout
        nodes, ways, relations = ([e for e in extract.elements if e.kind == kind] for kind in (NODE, WAY, RELATION))
        points: dict[Node, Point] = {node.id: point for node in nodes for point in node.points if point}
        roads = [road for way in ways if (road := self._road(way, points))]
        if roads and not layout.points:
            raise InputError("its roads have no coordinates; ask Overpass for them with 'out geom;' or '(._;>;);out;'")
        layout.ways = [part for road in roads for part in self._parts_within_extract(road)]
        self._add_ends_beyond(extract.bounds)
        self._add_node_rules(nodes)
        for relation in relations:
            self._add_restriction(relation)
        return layout

    def _road(self, element: Element, points: dict[Node, Point]) -> Way | None:
        if "highway" not in element.tags or element.id in self._nodes_of:
            return None
        nodes = self._nodes_of[element.id] = [node for node, _ in groupby(element.nodes)]
        if road := self.rules.way(element.tags, nodes):
            road.tags = {"@id": element.id, **element.tags} if self._keeps_tags else None
            self._layout.points.update(compress(zip(element.nodes, element.points, strict=False), element.points))  # type: ignore[arg-type]
            for node in filter(points.__contains__, nodes):
                self._layout.points[node] = points[node]
        return road

    def _parts_within_extract(self, way: Way) -> list[Way]:
        is_known = self._layout.points.__contains__
        if way.nodes and all(map(is_known, way.nodes)):
            return [way] * (len(way.nodes) > 1)
        runs = [list(run) for known, run in groupby(way.nodes, is_known) if known]
        self._layout.ignored["cut-off way end"] += 1
        steps = (step for step in pairwise(way.nodes) if not all(map(is_known, step)))
        self._layout.cut_ends.update(node for step in steps for node in step if is_known(node))
        return [replace(way, nodes=run) for run in runs if len(run) > 1]

    def _add_ends_beyond(self, bounds: Sequence[Box]) -> None:
        """An extract may keep its ways whole, and still lacks those that meet them out there."""
        layout = self._layout
        ends = {way.nodes[end] for way in layout.ways for end in (0, -1)} if bounds else ()
        layout.cut_ends.update(end for end in ends if not any(box.holds(layout.points[end]) for box in bounds))

    def _add_node_rules(self, nodes: Iterable[Element]) -> None:
        layout = self._layout
        for node, tags in {node.id: node.tags for node in nodes if node.tags and node.id in layout.points}.items():
            self.rules.mark_node(layout, node, tags)
            if tags.get("noexit") == "yes":
                layout.cut_ends.discard(node)

    def _add_restriction(self, relation: Element) -> None:
        if "type" not in relation.tags or not (kind := self.rules.restriction(relation.tags)):
            return
        parts: dict[str, list[list[Node]]] = defaultdict(list)
        for role, member_kind, ref in relation.members:
            parts[role].append([ref] if member_kind == NODE else self._nodes_of.get(ref, []) * (member_kind == WAY))
        # Only no_entry has several ways from, and only no_exit several ways to.
        paths = [path for ends in product(parts["from"], parts["to"]) for path in _paths(*ends, parts["via"])]
        if not paths:
            self._layout.ignored["cut-off or broken turn restriction"] += 1
        self._layout.restrictions += [Restriction(path, kind.startswith("only_")) for path in dict.fromkeys(paths)]


def _paths(start: list[Node], end: list[Node], via: list[list[Node]]) -> Iterator[tuple[Node, ...]]:
    """The paths from the last step of one way to the first of another. Ways that meet at both ends may give two."""
    if len(start) < 2 or len(end) < 2 or not via or not all(via):
        return
    for first_step in (start[-2:], start[1::-1]):
        path = _through(first_step, via)
        yield from ((*path, step[1]) for step in (end[:2], end[:-3:-1]) if path and step[0] == path[-1])


def _through(path: list[Node], via: list[list[Node]]) -> list[Node]:
    """Empty if the parts do not join up. Mappers do not always list them in order."""
    left = list(via)
    while left:
        part = next((part for part in left if path[-1] in (part[0], part[-1])), None)
        if part is None:
            return []
        left.remove(part)
        path = path + (part if part[0] == path[-1] else part[::-1])[1:]
    return path
