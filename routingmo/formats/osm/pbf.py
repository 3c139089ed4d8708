"""OpenStreetMap's PBF and plain XML, through osmium."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.osm.elements import NODE, RELATION, WAY, Box, Element, Extract, Member
from routingmo.formats.osm.tags import Rules
from routingmo.model.network import Point


def extract_in(data: bytes, encoding: str, path: str, rules: Rules, *, as_snapshot: bool = False) -> Extract:
    """`as_snapshot` disregards a header which says that the file is a history, or that ways carry their points."""
    import osmium

    file = osmium.io.FileBuffer(data, encoding)
    try:
        header = osmium.FileProcessor(file, osmium.osm.NOTHING).header
        features = [header.get(f"pbf_optional_feature_{number}") for number in range(4)]
        is_snapshot = as_snapshot or not (header.has_multiple_object_versions or "LocationsOnWays" in features)
        elements = list(_of_roads(osmium, file, rules) if is_snapshot else map(_element, osmium.FileProcessor(file)))
    except (RuntimeError, ValueError, IndexError, OverflowError, osmium.InvalidLocationError) as error:
        line = re.search(r"at line (\d+)", str(error))
        raise InputError(f"the map is damaged: {error}", path, int(line[1]) if line else None) from None
    low, high = _point(header.box().bottom_left), _point(header.box().top_right)
    return Extract(elements, [Box(*low, *high)] if low and high else [])


def _of_roads(osmium: Any, file: Any, rules: Rules) -> Iterator[Element]:
    """Leaves all else to osmium's filters. Nodes get a pass of their own, since not every program writes them first."""
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()

    def items(kinds: Any, *filters: Any) -> Iterator[Any]:
        processor = osmium.FileProcessor(file, kinds).with_filter(locations)
        for each in filters:
            processor = processor.with_filter(each)
        return (item for item in processor if item.visible)

    yield from map(_element, items(osmium.osm.NODE, osmium.filter.KeyFilter(*rules.node_keys)))
    has_new_nodes = False  # an editor's unsaved ones, which osmium does not index
    for item in items(osmium.osm.WAY | osmium.osm.RELATION, osmium.filter.KeyFilter("highway", "type")):
        if item.is_way() and "highway" in item.tags:
            tags, nodes = dict(_listed(item.tags)), _listed(item.nodes)
            refs = [node.ref for node in nodes]
            points = [_point(node.location) for node in nodes] if rules.is_road(tags) else []
            has_new_nodes |= min(refs, default=0) < 0
            yield Element(WAY, item.id, tags, item.version, nodes=refs, points=points)
        elif item.is_relation() and item.tags.get("type", "").startswith("restriction"):
            yield _element(item)
    if has_new_nodes:
        new = (node for node in osmium.FileProcessor(file, osmium.osm.NODE) if node.id < 0)
        yield from (Element(NODE, node.id, {}, node.version, points=[_point(node.location)]) for node in new)


def _element(item: Any) -> Element:
    head = item.id, dict(item.tags), item.version, not item.visible
    if item.is_node():
        return Element(NODE, *head, points=[_point(item.location)])
    if item.is_way():
        nodes = list(item.nodes)
        return Element(WAY, *head, [node.ref for node in nodes], [_point(node.location) for node in nodes])
    return Element(RELATION, *head, members=[Member(each.role, each.type, each.ref) for each in item.members])


def _listed(items: Any) -> list[Any]:
    """Osmium ends an iteration with an exception, which takes longer than the items of a short list do."""
    return list(islice(items, len(items)))


def _point(location: Any) -> Point | None:
    return (location.lon, location.lat) if location.valid() else None
