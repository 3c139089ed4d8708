"""GeoJSON: lines as streets, and polygons as areas."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.common.json_text import line_of, parse
from routingmo.formats.common.text import Document
from routingmo.formats.streets import first_edition
from routingmo.formats.streets.coordinates import SAVE_IN_DEGREES, System, are_on_globe, system_named
from routingmo.formats.streets.edges import Edge, EdgeError
from routingmo.formats.streets.tagged import mark_nodes
from routingmo.formats.streets.vertices import Vertices
from routingmo.formats.streets.ways import add_ways
from routingmo.maps import geometry
from routingmo.maps.layout import Layout, require_known_system
from routingmo.maps.options import MapOptions
from routingmo.model.network import Node, Point

TYPES = (
    "FeatureCollection",
    "Feature",
    "GeometryCollection",
    "LineString",
    "MultiLineString",
    "Polygon",
    "MultiPolygon",
)


def is_geojson(data: object) -> bool:
    return isinstance(data, dict) and data.get("type") in TYPES


def read(document: Document, data: dict[str, Any], options: MapOptions) -> Layout:
    system = first_edition.geojson_system(data) if options.is_first_edition else _system(data)
    layout = Layout(geographic=system.geographic)
    vertices, edges = Vertices(layout, options.snap), []
    try:
        for number, (shape, properties) in enumerate(_features(data), 1):
            edges.append(edge := Edge(properties, [], f"feature {number}"))
            try:
                lines = [[_point(each, layout.geographic) for each in line] for line in _parts(shape, "LineString")]
            except InputError as error:
                raise edge.error(error.cause) from None
            edge.lines = vertices.runs_along(lines)
        require_known_system(layout)
        add_ways(layout, edges, system, options, "lines")
    except EdgeError as error:
        index = next(index for index, edge in enumerate(edges) if edge is error.edge)
        line = line_of(document.text, ["features", index]) if data["type"] == "FeatureCollection" else None
        raise InputError(error.cause, document.path, line) from None
    mark_nodes(layout, _tagged_points(data, vertices), options)
    return layout


def _tagged_points(data: Mapping[str, Any], vertices: Vertices) -> Iterator[tuple[Node, Mapping[str, Any]]]:
    for shape, properties in _features(data):
        with suppress(InputError):  # a point is no street, so a bad one does no harm
            yield from ((vertices.name_of(_point(each, False)), properties) for each in _parts(shape, "Point"))


def polygons_in(area: Any) -> list[geometry.Polygon]:
    """The polygons in a file, in GeoJSON's objects, or in a list of polygons' rings."""
    if isinstance(area, str | os.PathLike):
        document = Document(area)
        with document.blamed():
            return polygons_in(parse(document, "GeoJSON") or {})
    area = getattr(area, "__geo_interface__", area)
    if isinstance(area, Mapping):
        area = [polygon for shape, _ in _features(area) for polygon in _parts(shape, "Polygon")]
    polygons = [[[_point(each, False) for each in _list(ring)] for ring in _list(rings)] for rings in _list(area)]
    if not polygons or any(len(ring) < 3 for rings in polygons for ring in rings):
        raise InputError("an area needs a polygon, whose rings have three corners or more")
    return list(polygons)


def _features(data: Mapping[str, Any]) -> list[tuple[Any, Mapping[str, Any]]]:
    """The geometry and the properties of each."""
    if data.get("type") not in ("FeatureCollection", "Feature"):
        return [(data, {})]
    features = _list(data.get("features")) if data["type"] == "FeatureCollection" else [data]
    if not all(isinstance(each, dict) and isinstance(each.get("properties") or {}, dict) for each in features):
        raise InputError("each feature, and its properties, must be an object")
    return [(feature.get("geometry"), feature.get("properties") or {}) for feature in features]


def _parts(shape: Any, kind: str) -> Iterator[list[Any]]:
    found = shape.get("type") if isinstance(shape, Mapping) else None
    if found == kind:
        yield _list(shape.get("coordinates"))
    elif found == f"Multi{kind}":
        yield from map(_list, _list(shape.get("coordinates")))
    elif found == "GeometryCollection":
        yield from (part for member in _list(shape.get("geometries")) for part in _parts(member, kind))


def _list(value: object) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise InputError(f"expected a list, found {str(value)[:40]}")
    return list(value)


def _point(value: object, geographic: bool) -> Point:
    numbers = _list(value)[:2]
    if len(numbers) < 2 or not all(type(each) in (int, float) and abs(each) < 1e12 for each in numbers):
        raise InputError(f"a position must be two numbers, not {str(value)[:40]}")
    if geographic and (abs(numbers[0]) > 180 or abs(numbers[1]) > 90):
        hint = "are they swapped?" if are_on_globe([(numbers[1], numbers[0])]) else SAVE_IN_DEGREES
        raise InputError(f"{numbers} is no longitude and latitude; {hint}")
    return float(numbers[0]), float(numbers[1])


def _system(data: Mapping[str, Any]) -> System:
    """An older form of GeoJSON names its coordinate system."""
    named = data.get("crs") or "CRS84"
    if isinstance(named, Mapping) and isinstance(properties := named.get("properties"), Mapping):
        named = f"EPSG:{properties['code']}" if "code" in properties else properties.get("name", named)
    system = system_named(str(named))
    if system.metres is None:
        raise InputError(f"lengths in Web Mercator and its like are not metres; {SAVE_IN_DEGREES}")
    return system
