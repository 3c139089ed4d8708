"""Polygons, from a file of any format or from Python's objects."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.common.text import Document
from routingmo.formats.layers import geojson
from routingmo.formats.layers.reading import is_gis_file, opened, read_layer
from routingmo.maps.areas import Projected
from routingmo.maps.geometry import Polygon
from routingmo.maps.systems import is_on_earth, is_wgs84

USUAL_NAMES = ("area", "boundary", "district", "zone")
LAYER_MARK = "#"  # between a file and one of its layers


def polygons_in(area: Any) -> list[Polygon]:
    """The polygons in a file (FILE#LAYER chooses among several), in GeoJSON's objects, or in a list of their rings."""
    if isinstance(area, str | os.PathLike):
        return _in_file(os.fspath(area))
    area = getattr(area, "__geo_interface__", area)
    if isinstance(area, Mapping):
        polygons = [rings for feature in geojson.features_in(area, "polygons") for rings in feature.polygons]
        return _placed(polygons, geojson.system_of(area))
    return _placed(list(map(geojson.rings_in, geojson.list_in(area))), "")


def _in_file(given: str) -> list[Polygon]:
    path, mark, name = given.rpartition(LAYER_MARK)
    has_layer = mark and not os.path.exists(given) and os.path.exists(path)
    document = Document(path if has_layer else given, role="area")
    if is_gis_file(document):
        layer = read_layer(document, "polygons", name if has_layer else None, usual_names=USUAL_NAMES, prefix=None)
    else:
        with opened(document, "polygons") as (only,):
            layer = only.read()
    with document.blamed():
        return _placed([rings for feature in layer.features for rings in feature.polygons], layer.crs)


def _placed(given: list[Any], crs: str) -> list[Polygon]:
    polygons = [[[(each[0], each[1]) for each in ring] for ring in rings] for rings in given]
    if not polygons or any(len(ring) < 3 for rings in polygons for ring in rings):
        raise InputError("an area needs a polygon, whose rings have three corners or more")
    is_projected = crs and not is_wgs84(crs) and is_on_earth(crs)
    return [Projected.of(rings, crs) if is_projected else rings for rings in polygons]
