"""The lines of a GIS layer, or of GeoJSON, as streets."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.common.text import Document
from routingmo.formats.layers.features import Feature, Layer
from routingmo.formats.layers.reading import geojson_layer, line_of_feature, placed, read_layer
from routingmo.formats.streets import first_edition, tagged
from routingmo.formats.streets.coordinates import DEGREES, System, are_on_globe, system_named
from routingmo.formats.streets.edges import Edge, EdgeError
from routingmo.formats.streets.layer_columns import LayerColumns
from routingmo.formats.streets.levels import LevelReader
from routingmo.formats.streets.vertices import Vertices
from routingmo.formats.streets.ways import add_ways, lists_arcs
from routingmo.maps import geometry, systems
from routingmo.maps.drawing import Drawing, Line
from routingmo.maps.layout import Layout, require_known_system
from routingmo.maps.options import MapOptions
from routingmo.maps.repairs import repair
from routingmo.model.atlas import Origin

USUAL_NAMES = ("street", "road", "centreline", "centerline", "strasse", "straße", "voirie", "calle", "wegvak")
NAME_THE_SYSTEM = "give the layer's coordinate system, as in --crs EPSG:27700"


def read(document: Document, options: MapOptions) -> Layout:
    layer = read_layer(document, "lines", options.layer, options.crs, usual_names=USUAL_NAMES)
    return _layout(layer, options)


def read_geojson(document: Document, data: dict[str, Any], options: MapOptions) -> Layout:
    layer = geojson_layer(document, data, "lines").read()
    try:
        if options.is_first_edition:
            return _first_layout(layer, first_edition.geojson_system(data), options)
        return _layout(layer if options.crs is None else placed(layer, options.crs, "--crs"), options)
    except EdgeError as error:
        index = int(error.edge.label.removeprefix("feature ")) - 1
        raise InputError(error.cause, document.path, line_of_feature(document, data, index)) from None


def _first_layout(layer: Layer, system: System, options: MapOptions) -> Layout:
    """Lines meet only at their vertices, and keep their coordinates."""
    layout, edges = Layout(geographic=system.geographic), _edges(layer, system)
    vertices = Vertices(layout, options.snap)
    for edge, feature in zip(edges, layer.features, strict=True):
        edge.lines = vertices.runs_along([(each[0], each[1]) for each in line] for line in feature.lines)
    require_known_system(layout)
    return add_ways(layout, edges, system, options, "lines")


def _layout(layer: Layer, options: MapOptions) -> Layout:
    crs = layer.crs
    layer, system = _measurable(layer)
    layout, edges = Layout(geographic=system.geographic), _edges(layer, system)
    columns, vertices = LayerColumns(layer, options, crs), Vertices(layout, options.snap / (system.metres or 1))
    for edge, own_id in zip(edges, columns.ids, strict=True):
        edge.feature = own_id
    drawing = Drawing([], layout.points, vertices.name_of, system.geographic, system.metres or 1)
    lines = _draw(drawing, layer.features, edges, vertices, columns)
    require_known_system(layout)
    if not (tagged.is_export(layer.columns) or lists_arcs(layer.columns)):  # these have their junctions
        repair(drawing, options)
    for edge, its_lines in zip(edges, lines, strict=True):
        edge.lines = [line.nodes for line in its_lines]
    edges = [edge for edge, feature in zip(edges, layer.features, strict=True) if any(feature.positions())]
    if n_empty := len(layer.features) - len(edges):
        layout.ignored["empty record"] += n_empty
    add_ways(layout, edges, system, options, "lines", columns.attributes_of)
    points = ((vertices.name_of((x, y)), each.record) for each in layer.features for x, y, *_ in each.points)
    tagged.mark_nodes(layout, points, options)
    if not layout.geographic and systems.is_on_earth(crs):
        _to_degrees(layout, crs)
    records = {own_id: each.record for own_id, each in zip(columns.ids, layer.features, strict=True)}
    layout.origin = Origin(crs if layout.geographic else "", columns.id_column, layer.columns, records)
    return layout


def _measurable(layer: Layer) -> tuple[Layer, System]:
    """A plane whose lengths are those on the ground stays for now, so that lengths are what the GIS says."""
    if not systems.is_on_earth(layer.crs):
        return layer, system_named(layer.crs)
    if systems.is_wgs84(layer.crs):
        return layer, DEGREES
    definition = systems.definition_of(layer.crs)
    if definition.is_projected and (system := system_named(layer.crs)).metres:
        return layer, system
    if definition.is_geographic and definition.axis_info[0].unit_name.lower().startswith("degree"):
        _edges(layer, DEGREES)  # which checks the coordinates while they are the user's
    return layer.in_degrees(), DEGREES


def _edges(layer: Layer, system: System) -> list[Edge]:
    """GeoJSON's features are counted from 1, whatever their ids."""
    edges = []
    for number, feature in enumerate(layer.features, 1):
        edges.append(edge := Edge(feature.record, [], f"feature {feature.id if layer.is_typed else number}"))
        for x, y, *_ in (each for line in feature.lines for each in line) if system.geographic else ():
            if abs(x) > 180 or abs(y) > 90:
                hint = "are they swapped?" if are_on_globe([(y, x)]) else NAME_THE_SYSTEM
                raise edge.error(f"[{x:.15g}, {y:.15g}] is no longitude and latitude; {hint}")
    return edges


def _draw(
    drawing: Drawing, features: Sequence[Feature], edges: Sequence[Edge], vertices: Vertices, columns: LayerColumns
) -> list[list[Line]]:
    """Fill the drawing. Returns the lines of each feature."""
    levels = LevelReader(features, columns.attributes, drawing.unit)
    drawing.levels, by_feature = levels.meaning, []
    for feature, edge in zip(features, edges, strict=True):
        name, lines = " / ".join(columns.attributes.items(feature.record, "name")) or edge.label, []
        for positions, its_levels in zip(feature.lines, levels.of(feature, edge), strict=True):
            nodes = [vertices.node_at((each[0], each[1])) for each in positions]
            kept = [next(run) for _, run in groupby(zip(nodes, its_levels, strict=True), key=lambda each: each[0])]
            if len(kept) > 1:
                lines.append(Line([node for node, _ in kept], [level for _, level in kept], name))
        by_feature.append(lines)
        drawing.lines += lines
    return by_feature


def _to_degrees(layout: Layout, crs: str) -> None:
    for way in layout.ways:
        if way.length is None:
            way.length = geometry.length([layout.points[node] for node in way.nodes], False)
    degrees = systems.to_degrees(list(layout.points.values()), crs)
    if not are_on_globe(degrees):
        raise InputError(f"the coordinates are not those of {systems.definition_of(crs).name}; {NAME_THE_SYSTEM}")
    layout.points, layout.geographic = dict(zip(layout.points, degrees, strict=True)), True
