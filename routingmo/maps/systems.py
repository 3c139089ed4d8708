"""Between a GIS's coordinate system and longitude and latitude, in which maps are held."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from routingmo.errors import InputError, quoted
from routingmo.model.arrays import Floats
from routingmo.model.network import Point

if TYPE_CHECKING:
    import pyproj

WGS84 = "EPSG:4326"
DECIMALS = 9  # of a degree: a tenth of a millimetre
_WGS84 = re.compile(r"(?:.*[:/])?(?:CRS:?84|4326)", re.IGNORECASE)


def is_wgs84(name: str) -> bool:
    return bool(_WGS84.fullmatch(name))


@lru_cache(maxsize=16)
def definition_of(name: str) -> pyproj.CRS:
    """Of an authority's code, a PROJ string or well-known text, without its heights."""
    import pyproj  # slow to load, and seldom needed

    try:
        return pyproj.CRS(re.sub(r"(?i)^\+init=(epsg:\d+)$", r"\1", name)).to_2d()
    except pyproj.exceptions.CRSError:
        raise InputError(f"the coordinate system {quoted(name)} is not known; give a code such as EPSG:27700") from None


def is_on_earth(name: str) -> bool:
    """A site's own grid is not, and nor is what a GeoPackage calls an undefined system."""
    if is_wgs84(name):
        return True
    try:
        system = definition_of(name)
    except InputError:
        return False
    return (system.is_geographic or system.is_projected) and not system.name.lower().startswith("undefined")


def to_degrees(points: Sequence[Point] | Floats, system: str) -> list[Point]:
    """Longitudes and latitudes. A point that the system cannot place is infinite."""
    return _transformed(points, system, inverse=False)


def from_degrees(points: Sequence[Point] | Floats, system: str) -> list[Point]:
    """Eastings and northings, in the order that a GIS stores them."""
    return _transformed(points, system, inverse=True)


def _transformed(points: Sequence[Point] | Floats, system: str, inverse: bool) -> list[Point]:
    x, y = np.array(points, dtype=np.float64).reshape(-1, 2).T.tolist()
    if not is_wgs84(system):
        with _offline():
            x, y = _transformer(system).transform(x, y, direction="INVERSE" if inverse else "FORWARD")
        if not inverse:
            x, y = np.round([x, y], DECIMALS).tolist()
    return list(zip(x, y, strict=True))


@lru_cache(maxsize=16)
def _transformer(system: str) -> pyproj.Transformer:
    import pyproj

    try:
        return pyproj.Transformer.from_crs(definition_of(system), WGS84, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(f"the coordinate system {quoted(system)} cannot be placed on the Earth") from None


@contextmanager
def _offline() -> Iterator[None]:
    """PROJ can be set to download the grids that a system names."""
    from pyproj import network

    was_enabled = network.is_network_enabled()  # type: ignore[attr-defined]
    network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        yield
    finally:
        network.set_network_enabled(was_enabled)  # type: ignore[attr-defined]
