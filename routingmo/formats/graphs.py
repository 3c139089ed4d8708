"""Street graphs as osmnx makes them: GraphML files, and NetworkX objects."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple
from xml.etree import ElementTree

from routingmo.errors import InputError
from routingmo.formats.attributes import Attributes
from routingmo.formats.osm import ATTRIBUTION
from routingmo.formats.text import Document, node_named, point
from routingmo.formats.xml_text import as_utf8
from routingmo.model.network import Node, Point, node_id
from routingmo.streets.layout import Layout, Way, require_known_system
from routingmo.streets.options import MapOptions

Record = Mapping[str, Any]


class Graph(NamedTuple):
    facts: Record
    nodes: Mapping[Node, Record]
    edges: Sequence[tuple[Node, Node, Record]]
    directed: bool


def read(document: Document, options: MapOptions) -> Layout:
    try:
        root = ElementTree.fromstring(as_utf8(document))
    except ElementTree.ParseError as error:
        raise InputError(f"this is no GraphML: {error}", document.path, error.position[0]) from None
    if (graph := root.find("{*}graph")) is None:
        raise InputError("the GraphML has no graph")
    names = {key.get("id"): key.get("attr.name", "") for key in root.iterfind("{*}key")}

    def record(element: ElementTree.Element) -> Record:
        return {names.get(data.get("key"), ""): _value(data.text or "") for data in element.iterfind("{*}data")}

    nodes = {node_named(node.get("id", "")): record(node) for node in graph.iterfind("{*}node")}
    edges = [
        (node_named(e.get("source", "")), node_named(e.get("target", "")), record(e)) for e in graph.iterfind("{*}edge")
    ]
    return _layout(Graph(record(graph), nodes, edges, graph.get("edgedefault") == "directed"), options)


def from_object(graph: Any, options: MapOptions) -> Layout:
    if not all(hasattr(graph, name) for name in ("graph", "nodes", "edges", "is_directed")):
        raise InputError(f"expected a NetworkX graph, not a {type(graph).__name__}")
    nodes = {node_id(node): record for node, record in graph.nodes(data=True)}
    edges = [(node_id(tail), node_id(head), record) for tail, head, record in graph.edges(data=True)]
    return _layout(Graph(graph.graph, nodes, edges, graph.is_directed()), options)


def _value(text: str) -> str | list[str]:
    """osmnx writes a list as Python prints it."""
    items = re.findall(r"'([^']*)'|\"([^\"]*)\"|([^\s,\[\]'\"]+)", text) if re.fullmatch(r"\[.*,.*\]", text) else []
    return ["".join(item) for item in items] or text.strip()


def _layout(graph: Graph, options: MapOptions) -> Layout:
    attributes = Attributes({key: None for _, _, record in graph.edges for key in record}, options.columns)
    attributes.require_mapped()
    has_points = bool(graph.nodes) and all("x" in record and "y" in record for record in graph.nodes.values())
    points = {node: point(str(each["x"]), str(each["y"])) for node, each in graph.nodes.items() if has_points}
    system = str(graph.facts.get("crs", "")).lower()
    layout = Layout(points=points, geographic="4326" in system or "longlat" in system, in_metres=bool(system))
    if system:
        require_known_system(layout)
    layout.attribution = ATTRIBUTION if any("osmid" in record for _, _, record in graph.edges) else ""
    for tail, head, record in graph.edges:
        try:
            if tail not in graph.nodes or head not in graph.nodes:
                raise InputError("one of its nodes is not listed")
            layout.ways.append(_way(tail, head, record, attributes, points))
        except InputError as error:
            raise InputError(f"the edge from {tail} to {head}: {error.cause}") from None
    if graph.directed:
        layout.ways = _paired(layout.ways, "direction" in attributes.keys)
    return layout


def _way(tail: Node, head: Node, record: Record, attributes: Attributes, points: Mapping[Node, Point]) -> Way:
    # osmnx keeps the true direction of an undirected edge in these two.
    is_turned = (str(record.get("from")), str(record.get("to"))) == (str(head), str(tail))
    way = attributes.way(record, [head, tail] if is_turned else [tail, head])
    if way.length is None and way.cost is None and not points:
        raise InputError("it has no length or cost, and its nodes have no coordinates")
    if points and (line := record.get("geometry")) is not None:
        pairs = [(str(x), str(y)) for x, y, *_ in line.coords] if hasattr(line, "coords") else _pairs_in(str(line))
        shape = [point(*pair) for pair in pairs]
        is_backward = len(shape) > 1 and shape[-1] == points[way.nodes[0]] != shape[0]
        way.bends = shape[-2:0:-1] if is_backward else shape[1:-1]
    return way


def _pairs_in(text: str) -> list[tuple[str, str]]:
    return re.findall(r"[(,]\s*([^\s,()]+)\s+([^\s,()]+)", text)


def _paired(arcs: list[Way], says_direction: bool) -> list[Way]:
    """A directed graph holds a two-way street twice. Any other arc is one-way."""

    def key(arc: Way, step: int) -> object:
        figures = (round(arc.length or 0, 2), arc.cost, arc.demand, arc.required, arc.frequency)
        return tuple(arc.nodes)[::step], tuple(arc.bends)[::step], figures

    ways, waiting, paired = [], dict[object, list[Way]](), set()
    for arc in arcs:
        may_pair = not says_direction or (arc.forward and arc.backward)
        if may_pair and waiting.get(key(arc, -1)):
            paired.add(id(waiting[key(arc, -1)].pop()))
            continue
        ways.append(arc)
        if may_pair:
            waiting.setdefault(key(arc, 1), []).append(arc)
    for way in ways:
        way.forward, way.backward = True, id(way) in paired
    return ways
