"""OpenStreetMap's tags as GDAL, osmnx, Geofabrik and others export them, and the map's rules applied to them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, reduce

from routingmo.formats.common.text import squash
from routingmo.formats.osm.size_tags import Tags, may_limit, size_limits
from routingmo.formats.osm.tags import PATHS, PATHS_IF_SIGNED, ROADS, Rules
from routingmo.formats.streets.attributes import Attributes
from routingmo.formats.streets.cells import is_empty, items_in, tags_in
from routingmo.formats.streets.edges import Edge, Record, Streets
from routingmo.maps.layout import Layout, SizeLimits, Way
from routingmo.maps.options import ORDINARY, MapOptions
from routingmo.model.network import Node
from routingmo.model.notices import notify

PACKED = ("other_tags", "all_tags", "tags")  # columns that hold many tags
_OSM_COLUMNS = {"OSMID", "OSMWAYID", "FULLID", "OTHERTAGS", "ALLTAGS", "FCLASS"}
_OTHER_FEATURES = (
    *("waterway", "railway", "aerialway", "aeroway", "barrier", "man_made", "power", "building", "boundary"),
    *("natural", "landuse", "leisure", "route"),
)
_OTHER_HIGHWAYS = {
    *("construction", "proposed", "planned", "abandoned", "disused", "razed", "no", "busway", "bus_guideway"),
    *("raceway", "escape", "corridor", "elevator", "platform", "bus_stop", "rest_area", "services", "via_ferrata"),
    *("emergency_bay", "crossing", "traffic_island", "ladder"),
}
_KNOWN = {*ROADS, *PATHS, *PATHS_IF_SIGNED, *_OTHER_HIGHWAYS}
_ROLE_TAGS = ("name", "highway", "oneway", "maxspeed")  # other tags, such as distance, mean something else on a map
_WITHOUT_COLON = re.compile(  # GDAL writes _ for it
    r"(?<=^oneway)_|_(?=(?:forward|backward|conditional|physical|legal|lanes|hgv|goods|destination|delivery)(?:_|$))"
)
_STAND_IN = "road"  # for a class that the rules do not know


def unpack(edges: Sequence[Edge], options: MapOptions) -> list[str]:
    """Give each record the tags that it holds packed. Returns the keys that may have a role."""
    columns = {key: None for edge in edges for key in edge.record}
    packed = [key for key in columns if str(key).lower() in PACKED]
    wanted = {*_ROLE_TAGS, *(options.columns or {}).values()}
    for edge, key in ((edge, key) for key in packed for edge in edges):
        tags = tags_in(edge.record.get(key))
        if tags is None and key.lower() != "tags":
            raise edge.error(f'{key} must be as in "oneway"=>"yes"; it may have been cut short')
        if tags:
            edge.record = {**tags, **{name: cell for name, cell in edge.record.items() if items_in(cell)}}
            columns |= dict.fromkeys(name for name in tags if name in wanted)
    return list(columns)


def is_known(kind: str) -> bool:
    return kind.removesuffix("_link") in _KNOWN


def is_export(keys: Collection[str]) -> bool:
    """Whether the data was made from OpenStreetMap, and not by hand."""
    return "@id" in keys or not _OSM_COLUMNS.isdisjoint(map(squash, keys))


def has_tags(keys: Collection[str], attributes: Attributes) -> bool:
    """A council's own layer may have an access column and a class called Path, which mean what it says they do."""
    return is_export(keys) or squash(attributes.keys.get("class", "")) == "HIGHWAY"


def roads_among(
    edges: Sequence[Edge], keys: Collection[str], attributes: Attributes, layout: Layout, is_layer: bool
) -> list[Edge]:
    """Without streams, railways and fences. A layer holds lines of all kinds, so there a road needs its class."""
    if not ("class" in attributes.keys and has_tags(keys, attributes)):
        return list(edges)
    needs_class = is_layer and any(is_known(kind) for edge in edges for kind in attributes.items(edge.record, "class"))
    is_made_by_hand = not is_export(keys)

    def is_road(record: Record) -> bool:
        if attributes.items(record, "class"):
            return True
        if any(items_in(record.get(key)) for key in _OTHER_FEATURES):
            return False
        is_users_own = "required" in attributes.keys or (is_made_by_hand and attributes.keys["class"] not in record)
        return is_users_own or not needs_class

    roads = [edge for edge in edges if is_road(edge.record)]
    if len(roads) < len(edges):
        layout.ignored["non-road feature"] += len(edges) - len(roads)
    return roads


def add_size_limits(streets: Streets, layout: Layout, options: MapOptions) -> None:
    """A merged edge has the tightest limits of its parts. Tags for a direction go by the way that an arc came from."""
    for edge, way in () if options.on_foot else streets:
        lists = {_as_key(key): items_in(cell) for key, cell in edge.record.items() if may_limit(_as_key(key))}
        ignored: Counter[str] = Counter()
        parts = [limits for tags in _in_turns(lists) if (limits := size_limits(tags, ignored))]
        layout.ignored.update(ignored.keys())
        if parts:
            limits = reduce(SizeLimits.least, parts)
            flags = {_as_tag(item) in ("yes", "1") for item in items_in(edge.record.get("reversed"))} or {False}
            way.size_limits = reduce(SizeLimits.least, (limits.turned() if flag else limits for flag in flags))


class _AccessRules(Rules):
    """For edges that have their size limits already."""

    def size_limits(self, tags: Tags) -> None:
        return None


def under_rules(streets: Streets, attributes: Attributes, layout: Layout, options: MapOptions) -> Streets:
    """The edges that are open, with the directions and limits that their tags give."""
    rules, kept = _AccessRules(options.travel, layout.ignored), []
    for edge, way in streets:
        parts = [rules.way(tags, list(way.nodes)) for tags in _tags_of_parts(edge, way, attributes)]
        if ruled := _combined(way, parts):
            kept.append((edge, ruled))
        elif way.required or way.frequency:  # the user's own column overrules the map
            kept.append((edge, way))
        else:
            layout.ignored["closed road or path"] += 1
    return kept


def _tags_of_parts(edge: Edge, way: Way, attributes: Attributes) -> Iterator[dict[str, str]]:
    """An edge that was merged from several ways is open only if each is. This gives each value in a list its turn."""
    lists = {
        _as_key(key): items_in(cell)
        for key, cell in edge.record.items()
        if not (is_empty(cell) or key in ("geometry", "name", "osmid", "reversed", "lanes", *PACKED))
    }
    lists["highway"] = [kind if is_known(kind) else _STAND_IN for kind in way.kinds]
    lists["maxspeed"] = [f"{way.speed_limit:.6f}"] if way.speed_limit else []
    is_stated = edge.is_arc or "reverse_cost" in attributes.keys or attributes.items(edge.record, "direction")
    lists["oneway"] = ["no" if way.forward and way.backward else "yes" if way.forward else "-1"] if is_stated else []
    if way.other_kinds and not set(way.kinds).isdisjoint(ORDINARY):
        lists.pop("service", None)  # a street that ends in a driveway is still to be served
    return _in_turns(lists)


def _in_turns(lists: dict[str, list[str]]) -> Iterator[dict[str, str]]:
    for turn in range(max(map(len, lists.values()), default=0)):
        yield {key: _as_tag(values[turn % len(values)]) for key, values in lists.items() if values}


@lru_cache(maxsize=4096)
def _as_key(column: object) -> str:
    return _WITHOUT_COLON.sub(":", str(column).lower())


def _as_tag(item: str) -> str:
    return {"true": "yes", "false": "no"}.get(item.lower(), item.lower())


def _combined(way: Way, parts: Sequence[Way | None]) -> Way | None:
    forward, backward = all(part and part.forward for part in parts), all(part and part.backward for part in parts)
    if not (parts[0] and (forward or backward)):
        return None
    return replace(
        way,
        forward=forward,
        backward=backward,
        through_traffic=all(part and part.through_traffic for part in parts),
        speed_limit=parts[0].speed_limit,
        backward_speed_limit=way.backward_speed_limit or parts[0].backward_speed_limit,
    )


def mark_nodes(layout: Layout, nodes: Iterable[tuple[Node, Record]], options: MapOptions) -> None:
    """The barriers, size limits and turning circles among the nodes of the ways."""
    if options.is_first_edition:
        return
    rules, used = Rules(options.travel, layout.ignored), {node for way in layout.ways for node in way.nodes}
    for node, record in nodes:
        packed = {key: cell for name in PACKED for key, cell in (tags_in(record.get(name)) or {}).items()}
        tags = {_as_key(key): _as_tag(item) for key, cell in {**packed, **record}.items() for item in items_in(cell)}
        if node in used and (layout.attribution or "highway" in tags or any(map(may_limit, tags))):
            rules.mark_node(layout, node, tags)


def serve_unknown_classes(streets: Streets, options: MapOptions) -> None:
    """Serve the classes that are not OpenStreetMap's: nothing says that a Collector or a Local is not to be served."""
    if "default" not in (options.classes or ["default"]):
        return
    unknown: set[str] = set()
    for _, way in streets:
        if way.required is None and (kinds := [kind for kind in way.kinds if kind and not is_known(kind)]):
            way.required = True
            unknown.update(kinds)
    if unknown and options.names is None:
        named = ", ".join(sorted(unknown)[:12]) + ", ..." * (len(unknown) > 12)
        notify(f"streets of classes that are not known are served too: {named}; choose with --classes")
