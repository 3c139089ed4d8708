"""Areas in the coordinates of the streets that they choose from."""

from __future__ import annotations

from collections.abc import Sequence

from routingmo.maps.geometry import Polygon, Ring
from routingmo.maps.layout import Layout
from routingmo.maps.systems import to_degrees


class Projected(list[Ring]):
    """A polygon in longitude and latitude, which was drawn in another system."""

    drawn: Polygon

    @classmethod
    def of(cls, drawn: Polygon, crs: str) -> Projected:
        polygon = cls(to_degrees(ring, crs) for ring in drawn)
        polygon.drawn = drawn
        return polygon


def area_on(layout: Layout, polygons: Sequence[Polygon]) -> list[Polygon]:
    """Where either the streets or the area name no system, both are in the same."""
    if not layout.geographic:
        return [getattr(polygon, "drawn", polygon) for polygon in polygons]
    is_on_globe = all(abs(x) <= 180 and abs(y) <= 90 for rings in polygons for ring in rings for x, y in ring)
    if is_on_globe or not (layout.origin and layout.origin.crs):
        return list(polygons)
    return [[to_degrees(ring, layout.origin.crs) for ring in rings] for rings in polygons]
