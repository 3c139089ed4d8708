"""OpenStreetMap extracts, as XML or PBF."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, product
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.osm_tags import Rules
from routingmo.formats.text import Document
from routingmo.formats.xml_text import as_utf8
from routingmo.model.network import Node
from routingmo.streets.layout import Layout, Restriction, Way
from routingmo.streets.options import MapOptions

ATTRIBUTION = "© OpenStreetMap contributors"


def is_pbf(document: Document) -> bool:
    return b"OSMHeader" in document.data[:32]


def read(document: Document, options: MapOptions) -> Layout:
    import osmium

    data, kind = (document.data, "pbf") if is_pbf(document) else (as_utf8(document), "osm")
    reader = _Reader(osmium, osmium.io.FileBuffer(data, kind), options)
    try:
        reader.read()
    except (RuntimeError, ValueError, IndexError, OverflowError, osmium.InvalidLocationError) as error:
        line = re.search(r"at line (\d+)", str(error))
        raise InputError(f"the map is damaged: {error}", document.path, int(line[1]) if line else None) from None
    is_invented = b'generator="routingmo"' in data[:300]
    return replace(reader.layout, attribution="" if is_invented else ATTRIBUTION)


class _Reader:
    def __init__(self, osmium: Any, file: Any, options: MapOptions) -> None:
        self._osmium, self._file, self.layout = osmium, file, Layout(joins_ways=True)
        self._rules = Rules(options.travel, self.layout.ignored)
        self._nodes_of: dict[int, list[Node]] = {}  # for each highway, open or not

    def read(self) -> None:
        """Nodes get a pass of their own, since not every program writes them first."""
        osmium, layout = self._osmium, self.layout
        locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        locations.ignore_errors()
        barriers = {node.id: dict(node.tags) for node in self._items(osmium.osm.NODE, locations, "barrier")}
        ways, relations = [], []
        for item in self._items(osmium.osm.WAY | osmium.osm.RELATION, locations, "highway", "type"):
            if item.is_way():
                ways += self._way(item)
            elif item.tags.get("type", "").startswith("restriction"):
                relations.append((dict(item.tags), [(member.role, member.type, member.ref) for member in item.members]))
        if any(isinstance(node, int) and node < 0 for way in ways for node in way.nodes):  # an editor's unsaved nodes
            new = (node for node in osmium.FileProcessor(self._file, osmium.osm.NODE) if node.id < 0)
            layout.points |= {node.id: (node.lon, node.lat) for node in new if node.location.valid()}
        layout.ways = [part for way in ways for part in self._parts_within_extract(way)]
        layout.barriers = {
            node for node, tags in barriers.items() if node in layout.points and self._rules.blocks(tags)
        }
        for tags, members in relations:
            self._add_restriction(tags, members)

    def _items(self, kinds: Any, locations: Any, *keys: str) -> Iterator[Any]:
        items = self._osmium.FileProcessor(self._file, kinds).with_filter(locations)
        return (item for item in items.with_filter(self._osmium.filter.KeyFilter(*keys)) if item.visible)

    def _way(self, item: Any) -> list[Way]:
        if "highway" not in item.tags or item.id in self._nodes_of:
            return []
        members = list(item.nodes)
        nodes = self._nodes_of[item.id] = [ref for ref, _ in groupby(node.ref for node in members)]
        if not (way := self._rules.way(dict(item.tags), nodes)):
            return []
        for node in members:
            if (location := node.location).valid():
                self.layout.points[node.ref] = (location.lon, location.lat)
        return [way]

    def _parts_within_extract(self, way: Way) -> list[Way]:
        runs = [list(run) for is_known, run in groupby(way.nodes, self.layout.points.__contains__) if is_known]
        if runs != [way.nodes]:
            self.layout.ignored["cut-off way end"] += 1
        return [replace(way, nodes=run) for run in runs if len(run) > 1]

    def _add_restriction(self, tags: Mapping[str, str], listed: Sequence[tuple[str, str, int]]) -> None:
        if not (kind := self._rules.restriction(tags)):
            return
        parts: dict[str, list[list[Node]]] = defaultdict(list)
        for role, member_type, ref in listed:
            parts[role].append([ref] if member_type == "n" else self._nodes_of.get(ref, []) * (member_type == "w"))
        # Only no_entry has several ways from, and only no_exit several ways to.
        paths = [path for ends in product(parts["from"], parts["to"]) for path in _paths(*ends, parts["via"])]
        if not paths:
            self.layout.ignored["cut-off or broken turn restriction"] += 1
        self.layout.restrictions += [Restriction(path, kind.startswith("only_")) for path in dict.fromkeys(paths)]


def _paths(start: list[Node], end: list[Node], via: list[list[Node]]) -> Iterator[tuple[Node, ...]]:
    """From the last step of one way to the first of another. Ways that meet at both ends may give two."""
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
