"""The one path from the rows of a table, the features of a layer or the edges of a graph to ways."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import Literal

from routingmo.errors import InputError
from routingmo.formats.osm.extract import ATTRIBUTION
from routingmo.formats.streets import first_edition, lengths, tagged, twins
from routingmo.formats.streets.attributes import FIRST_ROLES, Attributes
from routingmo.formats.streets.cells import items_in
from routingmo.formats.streets.coordinates import DEGREES, SAVE_IN_DEGREES, System, are_on_globe, check_degrees
from routingmo.formats.streets.edges import Edge, Streets
from routingmo.maps import geometry
from routingmo.maps.layout import Layout, Way
from routingmo.maps.options import MapOptions
from routingmo.maps.segments import is_timed
from routingmo.model.network import Node
from routingmo.model.notices import counted, notify

MOST_NAMED = 5
# Lines that meet at their vertices; rows that name their ends; or edges, which say whether they are directed.
Form = Literal["lines", "rows", "graph"]


def attributes_of(keys: Collection[str], options: MapOptions) -> Attributes:
    if options.is_first_edition:
        return first_edition.FirstAttributes(keys, options.columns, FIRST_ROLES)
    return Attributes(keys, options.columns)


def add_ways(
    layout: Layout,
    edges: Sequence[Edge],
    system: System,
    options: MapOptions,
    form: Form,
    roles_of: Callable[[list[str]], Attributes] | None = None,
) -> Layout:
    """Add the edges as ways to a layout that has its points. `roles_of` finds roles for keys, if not the usual way."""
    if options.is_first_edition:
        attributes = attributes_of({key: None for edge in edges for key in edge.record}, options)
        streets = _streets(edges, attributes, layout)
        layout.ways = first_edition.paired(streets, "direction" in attributes.keys)
        return layout
    keys = [key for key in tagged.unpack(edges, options) if isinstance(key, str)]
    attributes = roles_of(keys) if roles_of else attributes_of(keys, options)
    attributes.learn_directions(edge.record for edge in edges)
    edges = tagged.roads_among(edges, keys, attributes, layout, is_layer=form == "lines" and not lists_arcs(keys))
    streets = _open_ones(_streets(edges, attributes, layout), layout)
    as_given = [way.length for _, way in streets]
    _measure(streets, attributes, layout, system)
    _keep_unit_of_costs(streets, as_given, layout, options)
    tagged.add_size_limits(streets, layout, options)
    streets = _each_street_once(streets, attributes, layout, form == "lines" or (form == "rows" and lists_arcs(keys)))
    if tagged.has_tags(keys, attributes):
        streets = tagged.under_rules(streets, attributes, layout, options)
    tagged.serve_unknown_classes(streets, options)
    _tell_of_like_names(streets)
    for edge, way in streets if options.rules else ():
        way.tags = {key: items_in(cell) for key, cell in edge.record.items() if key != attributes.keys.get("geometry")}
    layout.ways = [way for _, way in streets]
    layout.attribution = ATTRIBUTION if tagged.is_export(keys) else layout.attribution
    return layout


def lists_arcs(keys: Collection[str]) -> bool:
    """Whether a table was saved from a directed graph of osmnx. Its undirected ones have both u and from."""
    names = {key.lower() for key in keys}
    signs = {"reversed", "osmid", *(("key", "oneway") if names >= {"u", "v"} else ())}
    return bool(names & signs) and not names >= {"u", "from"}


def _streets(edges: Sequence[Edge], attributes: Attributes, layout: Layout) -> Streets:
    attributes.require_mapped()
    streets: Streets = []
    for edge in edges:
        try:
            streets += [(edge, way) for way in _ways(edge, attributes, layout)]
        except InputError as error:
            raise edge.error(error.cause) from None
    return streets


def _ways(edge: Edge, attributes: Attributes, layout: Layout) -> list[Way]:
    if not edge.lines:
        layout.ignored["non-line feature"] += 1
    ways = [attributes.way(edge.record, nodes) for nodes in edge.lines]
    for way in ways:
        way.bends, way.feature = edge.bends, edge.feature
        if way.length is None and not layout.points and "cost" not in attributes.keys:
            column = attributes.keys.get("length")
            raise InputError(
                f"the {column} is missing" if column else "it has no length or cost, and its nodes have no coordinates"
            )
    if len(ways) > 1:
        _share_figures(ways, layout)
    return ways


def _share_figures(ways: Sequence[Way], layout: Layout) -> None:
    """Among the lines of one feature, by their lengths."""
    drawn = [geometry.length([layout.points[node] for node in way.nodes], layout.geographic) for way in ways]
    for way, length in zip(ways, drawn, strict=True):
        for name in ("length", "cost", "backward_cost", "demand"):
            if getattr(way, name) is not None:
                setattr(way, name, getattr(way, name) * length / (sum(drawn) or 1))


def _open_ones(streets: Streets, layout: Layout) -> Streets:
    kept = [(edge, way) for edge, way in streets if way.forward or way.backward]
    if len(kept) < len(streets):
        layout.ignored["closed or reversible road"] += len(streets) - len(kept)
    return kept


def _measure(streets: Streets, attributes: Attributes, layout: Layout, system: System) -> None:
    """Check the coordinates, and bring the lengths to metres."""
    if system.metres is None and layout.points:
        system = _system_by_lengths(streets, layout, system)
    lengths.to_metres(streets, layout, system, attributes.keys.get("length", ""))
    if layout.geographic and layout.points:
        ends = [(edge, layout.points[node]) for edge, way in streets for node in (way.nodes[0], way.nodes[-1])]
        check_degrees([point for _, point in ends], lambda index, cause: _blamed(ends[index][0], cause))


def _blamed(edge: Edge, cause: str) -> InputError:
    return edge.error(cause if edge.label else f"{edge.place}: {cause}")


def _system_by_lengths(streets: Streets, layout: Layout, system: System) -> System:
    """Infer from the lengths the system of coordinates whose unit is not known."""
    if layout.in_metres and any(way.length is None for _, way in streets):
        raise InputError(f"lengths in Web Mercator and its like are not metres; {SAVE_IN_DEGREES}")
    if layout.in_metres or not are_on_globe(layout.points.values()):
        return system
    is_small = geometry.look_like_degrees(layout.points.values())
    if (is_small or any(x % 1 for x, _ in layout.points.values())) and lengths.fit_degrees(streets, layout):
        layout.geographic = True
        return DEGREES
    if is_small:
        notify(
            "the coordinates are taken as lengths; if they are degrees, name them from_lon, from_lat and so on,"
            " or in a graph lon and lat"
        )
    return system


def _keep_unit_of_costs(
    streets: Streets, as_given: Sequence[float | None], layout: Layout, options: MapOptions
) -> None:
    """Where length is the cost, it stays in the unit of its column."""
    if layout.in_metres or is_timed(layout, options):
        return
    for (_, way), length in zip(streets, as_given, strict=True):
        if way.cost is None and way.length not in (None, length):
            way.cost = length


def _each_street_once(streets: Streets, attributes: Attributes, layout: Layout, may_merge: bool) -> Streets:
    """Merge the two directions of streets, but not in a plain list, where a row back may be another street."""
    says_direction = "direction" in attributes.keys
    if "reverse_cost" in attributes.keys:
        return streets
    if may_merge or any(edge.is_arc for edge, _ in streets):
        return twins.merged(streets, layout, lambda edge: may_merge or edge.is_arc, says_direction)
    count = sum(1 for _ in twins.pairs(streets, layout, lambda _: True, says_direction))
    if count and 4 * count >= len(streets):
        notify(
            f"what is listed from both ends is served twice, as seems the case for {counted(count, 'two-way street')};"
            " to serve each once, remove its second row, or add a column named reversed"
        )
    return streets


def _tell_of_like_names(streets: Streets) -> None:
    spellings: dict[str, list[Node]] = defaultdict(list)
    for node in dict.fromkeys(node for _, way in streets for node in way.nodes if isinstance(node, str)):
        spellings["".join(node.casefold().split())].append(node)
    alike = [" and ".join(map(repr, nodes)) for nodes in spellings.values() if len(nodes) > 1]
    if alike:
        more = f"; and {len(alike) - MOST_NAMED} more" * (len(alike) > MOST_NAMED)
        notify(f"these differ only in case or spacing, and are different nodes: {'; '.join(alike[:MOST_NAMED])}{more}")
