"""GeoJSON, which needs no library."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.layers.features import Feature, Kind, Position

TYPES = (
    *("FeatureCollection", "Feature", "GeometryCollection"),
    *("LineString", "MultiLineString", "Polygon", "MultiPolygon", "Point", "MultiPoint"),
)


class FeatureError(InputError):
    def __init__(self, index: int, cause: str) -> None:
        super().__init__(f"feature {index + 1}: {cause}")
        self.index = index


def is_geojson(data: object) -> bool:
    return isinstance(data, dict) and data.get("type") in TYPES


def system_of(data: Mapping[str, Any]) -> str:
    """An older form of GeoJSON names its coordinate system."""
    named = data.get("crs") or "CRS84"
    if isinstance(named, Mapping) and isinstance(properties := named.get("properties"), Mapping):
        named = f"EPSG:{properties['code']}" if "code" in properties else properties.get("name", named)
    return str(named)


def features_in(data: Mapping[str, Any], wanted: Kind | None) -> list[Feature]:
    """Bad geometry does no harm unless it is of the wanted kind."""
    features = []
    for index, member in enumerate(_members(data)):
        own_id = member.get("id")
        features.append(Feature(own_id if type(own_id) in (int, str) else index + 1, member.get("properties") or {}))  # type: ignore[arg-type]
        for kind, (name, read) in _READERS.items():
            try:
                setattr(features[-1], kind, list(map(read, _parts(member.get("geometry"), name))))
            except InputError as error:
                if kind == wanted:
                    raise FeatureError(index, error.cause) from None
    return features


def _members(data: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    if data.get("type") not in ("FeatureCollection", "Feature"):
        return [{"geometry": data}]
    members = list_in(data.get("features")) if data["type"] == "FeatureCollection" else [data]
    if not all(isinstance(each, dict) and isinstance(each.get("properties") or {}, dict) for each in members):
        raise InputError("each feature, and its properties, must be an object")
    return members


def _parts(shape: Any, name: str) -> Iterator[list[Any]]:
    found = shape.get("type") if isinstance(shape, Mapping) else None
    if found == name:
        yield from filter(None, [list_in(shape.get("coordinates"))])
    elif found == f"Multi{name}":
        yield from map(list_in, list_in(shape.get("coordinates")))
    elif found == "GeometryCollection":
        yield from (part for member in list_in(shape.get("geometries")) for part in _parts(member, name))


def list_in(value: object) -> list[Any]:
    if not isinstance(value, list | tuple):
        raise InputError(f"expected a list, found {str(value)[:40]}")
    return list(value)


def _position(value: object) -> Position:
    numbers = list_in(value)[:3]
    is_number = [type(each) in (int, float) and abs(each) < 1e12 for each in numbers]
    if is_number[:2] != [True, True]:
        raise InputError(f"a position must be two numbers, not {str(value)[:40]}")
    return tuple(map(float, numbers[: sum(is_number)]))


def _line(value: object) -> list[Position]:
    return list(map(_position, list_in(value)))


def rings_in(value: object) -> list[list[Position]]:
    return list(map(_line, list_in(value)))


_READERS = {"points": ("Point", _position), "lines": ("LineString", _line), "polygons": ("Polygon", rings_in)}
