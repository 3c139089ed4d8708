"""The nodes, ways and relations of OpenStreetMap, whichever encoding they came in."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from routingmo.errors import InputError
from routingmo.model.network import Node, Point

NODE, WAY, RELATION = "n", "w", "r"
KINDS = {"node": NODE, "way": WAY, "relation": RELATION}
DECIMALS = 7  # of a degree, as OpenStreetMap stores them


class Member(NamedTuple):
    role: str
    kind: str
    ref: int


class Element(NamedTuple):
    kind: str
    id: int
    tags: Mapping[str, str]
    version: int = 0
    is_deleted: bool = False
    nodes: Sequence[Node] = ()  # of a way
    points: Sequence[Point | None] = ()  # a node's own, or one for each node of a way that carries them
    members: Sequence[Member] = ()


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    def holds(self, point: Point) -> bool:
        """A box may span the date line."""
        is_within = self.east - self.west >= 360 or (point[0] - self.west) % 360 <= (self.east - self.west) % 360
        return is_within and self.south <= point[1] <= self.north


class Extract(NamedTuple):
    elements: list[Element]
    bounds: list[Box]  # within which it is complete; none if it does not say


def current(elements: Iterable[Element]) -> list[Element]:
    """The latest version of each, unless that deletes it."""
    latest: dict[tuple[str, int], Element] = {}
    for element in elements:
        known = latest.setdefault((element.kind, element.id), element)
        if known is element:
            continue
        if element.version == known.version or not (element.version and known.version):
            latest[element.kind, element.id] = _merged(known, element)
        elif element.version > known.version:
            latest[element.kind, element.id] = element
    return [element for element in latest.values() if not element.is_deleted]


def _merged(one: Element, other: Element) -> Element:
    """Overpass lists an element once for each `out` that finds it, with as much of it as that asks for."""
    line = max(one, other, key=lambda each: (bool(each.nodes), any(each.points)))
    return line._replace(
        tags=one.tags or other.tags,
        members=one.members or other.members,
        version=max(one.version, other.version),
        is_deleted=one.is_deleted or other.is_deleted,
    )


def point_in(fields: Mapping[str, object], lon: str = "lon", lat: str = "lat") -> Point | None:
    """The point in the attributes of an XML element or the keys of a JSON object."""
    if lon not in fields and lat not in fields:
        return None
    try:
        x, y = float(str(fields.get(lon))), float(str(fields.get(lat)))
        if abs(x) <= 180 and abs(y) <= 90:
            return round(x, DECIMALS), round(y, DECIMALS)
    except ValueError:
        pass
    raise InputError(f"latitude {fields.get(lat)} and longitude {fields.get(lon)} are no place on Earth")


def box_in(fields: Mapping[str, object]) -> list[Box]:
    low, high = point_in(fields, "minlon", "minlat"), point_in(fields, "maxlon", "maxlat")
    return [Box(*low, *high)] if low and high else []


def whole_in(fields: Mapping[str, object], key: str, default: int | None = None) -> int:
    try:
        return int(str(fields.get(key, default)))
    except ValueError:
        raise InputError(f"its {key} must be a whole number, not {fields.get(key)!r}") from None


def node_at(point: Point | None) -> Node:
    """The node at a point of a way that has coordinates and no ids, as `out tags geom` writes it."""
    return f"{point[1]:.7f},{point[0]:.7f}" if point else "unknown"
