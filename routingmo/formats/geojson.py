"""GeoJSON: lines as streets, and polygons as areas."""

from __future__ import annotations

import math
import os
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import groupby, product
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.attributes import Attributes
from routingmo.formats.json_text import line_of, parse
from routingmo.formats.text import Document
from routingmo.model.network import Node, Point
from routingmo.streets import geometry
from routingmo.streets.layout import Layout, Way, require_known_system
from routingmo.streets.options import MapOptions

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
    features = _features(data)
    attributes = Attributes({key: None for _, properties in features for key in properties}, options.columns)
    attributes.require_mapped()
    layout = Layout(geographic=not _is_projected(data))
    vertices = _Vertices(layout, options.snap)
    for index, (shape, properties) in enumerate(features):
        try:
            lines = [[_point(each, layout.geographic) for each in line] for line in _parts(shape, "LineString")]
            runs = [[node for node, _ in groupby(map(vertices.node_at, line))] for line in lines]
            layout.ways += _ways([run for run in runs if len(run) > 1], attributes, properties, layout)
        except InputError as error:
            line = line_of(document.text, ["features", index]) if data["type"] == "FeatureCollection" else None
            raise InputError(f"feature {index + 1}: {error.cause}", document.path, line) from None
    require_known_system(layout)
    return layout


def _ways(runs: list[list[Node]], attributes: Attributes, properties: Mapping[str, Any], layout: Layout) -> list[Way]:
    """The lines of one feature share its figures by their lengths."""
    if not runs:
        layout.ignored["non-line feature"] += 1
    ways = [attributes.way(properties, run) for run in runs]
    lengths = [geometry.length([layout.points[node] for node in run], layout.geographic) for run in runs]
    for (way, length), name in product(zip(ways, lengths, strict=True), ("length", "cost", "demand")):
        if getattr(way, name) is not None and len(ways) > 1:
            setattr(way, name, getattr(way, name) * length / (sum(lengths) or 1))
    return ways


def polygons_in(area: Any) -> list[geometry.Polygon]:
    """From a file's path, from GeoJSON's objects, or from a list of polygons' rings."""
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
        raise InputError(f"{numbers} is no longitude and latitude; save the file in WGS 84 (EPSG:4326)")
    return float(numbers[0]), float(numbers[1])


def _is_projected(data: Mapping[str, Any]) -> bool:
    """An older form of GeoJSON names its coordinate system. One that is not in degrees is taken to be in metres."""
    system = str(data.get("crs") or "CRS84")
    if "3857" in system or "900913" in system:
        raise InputError("lengths in Web Mercator are not metres; save the file in WGS 84 (EPSG:4326)")
    return not any(code in system for code in ("CRS84", "4326", "4258", "4269"))


class _Vertices:
    """Names each vertex by its coordinates, or by those of an earlier one within the tolerance."""

    def __init__(self, layout: Layout, tolerance: float) -> None:
        self._layout, self._tolerance = layout, tolerance
        self._cells: dict[tuple[int, int], list[Node]] = defaultdict(list)
        self._origin: Point | None = None

    def node_at(self, point: Point) -> Node:
        layout, self._origin = self._layout, self._origin or point
        name = f"{point[1]},{point[0]}" if layout.geographic else f"{point[0]},{point[1]}"
        if name in layout.points:
            return name
        place = geometry.offset(self._origin, point, layout.geographic) / (2 * self._tolerance + 1)
        column, row = math.floor(place.real), math.floor(place.imag)
        cells = product(range(column - 1, column + 2), range(row - 1, row + 2))
        near = [node for cell in cells for node in self._cells.get(cell, ())]
        gaps = {node: abs(geometry.offset(point, layout.points[node], layout.geographic)) for node in near}
        if gaps and min(gaps.values()) <= self._tolerance:
            return min(gaps, key=gaps.__getitem__)
        layout.points[name] = point
        self._cells[column, row].append(name)
        return name
