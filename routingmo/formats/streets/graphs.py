"""Street graphs as osmnx makes them: GraphML files, and NetworkX objects."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple
from xml.etree import ElementTree

from routingmo.errors import InputError
from routingmo.formats.common.text import Document, node_named, point
from routingmo.formats.common.xml_text import as_utf8
from routingmo.formats.osm.extract import ATTRIBUTION
from routingmo.formats.streets import first_edition
from routingmo.formats.streets.coordinates import DEGREES, UNKNOWN_PLANE, System, system_named
from routingmo.formats.streets.edges import Edge, Record
from routingmo.formats.streets.tagged import mark_nodes
from routingmo.formats.streets.ways import add_ways
from routingmo.maps.layout import Layout, require_known_system
from routingmo.maps.options import MapOptions
from routingmo.model.network import Node, Point, node_id

_AXES = [("x", "y"), ("lon", "lat"), ("lng", "lat"), ("longitude", "latitude")]


class Graph(NamedTuple):
    facts: Record
    nodes: Mapping[Node, Record]
    edges: Sequence[tuple[Node, Node, Record, bool]]  # the last says whether it is directed


def read(document: Document, options: MapOptions) -> Layout:
    try:
        root = ElementTree.fromstring(as_utf8(document))
    except ElementTree.ParseError as error:
        raise InputError(f"this is no GraphML: {error}", document.path, error.position[0]) from None
    if (graph := root.find("{*}graph")) is None:
        raise InputError("the GraphML has no graph")
    if options.is_first_edition:
        first_edition.strip_graphml(root)
    return _layout(
        _parsed(root, graph, first_edition.graphml_value if options.is_first_edition else str.strip), options
    )


def _parsed(root: ElementTree.Element, graph: ElementTree.Element, value_of: Callable[[str], Any]) -> Graph:
    keys = root.findall("{*}key")
    names = {key.get("id"): key.get("attr.name", "") for key in keys}
    defaults = [(key, value_of(each.text or "")) for key in keys for each in key.iterfind("{*}default")]

    def record(element: ElementTree.Element, domain: str) -> Record:
        usual = {names[key.get("id")]: value for key, value in defaults if key.get("for", "all") in (domain, "all")}
        return usual | {
            names.get(data.get("key"), ""): value_of(data.text or "") for data in element.iterfind("{*}data")
        }

    usually_directed = str(graph.get("edgedefault") == "directed")
    nodes = {node_named(node.get("id", "")): record(node, "node") for node in graph.iterfind("{*}node")}
    edges = [
        (
            node_named(edge.get("source", "")),
            node_named(edge.get("target", "")),
            record(edge, "edge"),
            edge.get("directed", usually_directed).strip().lower() in ("true", "1"),
        )
        for edge in graph.iterfind("{*}edge")
    ]
    return Graph(record(graph, "graph"), nodes, edges)


def from_object(graph: Any, options: MapOptions) -> Layout:
    if not all(hasattr(graph, name) for name in ("graph", "nodes", "edges", "is_directed")):
        raise InputError(f"expected a NetworkX graph, not a {type(graph).__name__}")
    # NetworkX keeps the defaults of a GraphML file apart.
    node_default, edge_default = (graph.graph.get(f"{each}_default", {}) for each in ("node", "edge"))
    nodes = {node_id(node): {**node_default, **record} for node, record in graph.nodes(data=True)}
    edges = [
        (node_id(tail), node_id(head), {**edge_default, **record}, graph.is_directed())
        for tail, head, record in graph.edges(data=True)
    ]
    return _layout(Graph(graph.graph, nodes, edges), options)


def _layout(graph: Graph, options: MapOptions) -> Layout:
    named = str(graph.facts.get("crs", "")).strip()
    if options.is_first_edition:
        points, system = _points(graph, "x", "y"), first_edition.graph_system(named)
    else:
        points, system = _placed(graph, named)
    layout = Layout(points=points, geographic=system.geographic, in_metres=bool(named) or system.geographic)
    if named:
        require_known_system(layout)
    layout.attribution = ATTRIBUTION if any("osmid" in record for _, _, record, _ in graph.edges) else ""
    add_ways(layout, [_edge(*edge, graph, points) for edge in graph.edges], system, options, "graph")
    mark_nodes(layout, graph.nodes.items(), options)
    return layout


def _placed(graph: Graph, named: str) -> tuple[dict[Node, Point], System]:
    axes, points = next(((axes, found) for axes in _AXES if (found := _points(graph, *axes))), (_AXES[0], {}))
    if named:
        return points, system_named(named)
    return points, UNKNOWN_PLANE if axes == _AXES[0] else DEGREES


def _points(graph: Graph, x: str, y: str) -> dict[Node, Point]:
    """The points of all nodes, or of none."""
    if not all(x in record and y in record for record in graph.nodes.values()):
        return {}
    return {node: point(str(record[x]), str(record[y])) for node, record in graph.nodes.items()}


def _edge(tail: Node, head: Node, record: Record, is_arc: bool, graph: Graph, points: Mapping[Node, Point]) -> Edge:
    # osmnx keeps the true direction of an undirected edge in these two.
    is_turned = (str(record.get("from")), str(record.get("to"))) == (str(head), str(tail))
    nodes = [head, tail] if is_turned else [tail, head]
    edge = Edge(record, [nodes], f"the edge from {tail} to {head}", is_arc=is_arc)
    if tail not in graph.nodes or head not in graph.nodes:
        raise edge.error("one of its nodes is not listed")
    if points and (line := record.get("geometry")) is not None:
        pairs = [(str(x), str(y)) for x, y, *_ in line.coords] if hasattr(line, "coords") else _pairs_in(str(line))
        try:
            shape = [point(*pair) for pair in pairs]
        except InputError as error:
            raise edge.error(error.cause) from None
        is_backward = len(shape) > 1 and shape[-1] == points[nodes[0]] != shape[0]
        edge.bends = shape[-2:0:-1] if is_backward else shape[1:-1]
    return edge


def _pairs_in(text: str) -> list[tuple[str, str]]:
    return re.findall(r"[(,]\s*([^\s,()]+)\s+([^\s,()]+)", text)
