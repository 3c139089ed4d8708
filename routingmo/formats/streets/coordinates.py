"""Coordinate systems, and checks that coordinates are what they claim to be."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from routingmo.errors import InputError
from routingmo.maps.geometry import offsets
from routingmo.maps.systems import definition_of, is_wgs84
from routingmo.model.network import Point
from routingmo.model.notices import notify

SAVE_IN_DEGREES = "save the file in WGS 84 (EPSG:4326)"
STRAY_METRES = 100_000  # a stray place is at least this far from the middle of all
STRAY_FACTOR = 100  # and this many times as far as is usual


class System(NamedTuple):
    geographic: bool
    metres: float | None = 1  # in a unit of a plane; None where lengths on it are not those on the ground


DEGREES, UNKNOWN_PLANE = System(True), System(False, None)


def system_named(name: str) -> System:
    """The coordinate system of an authority's code, a PROJ string or well-known text."""
    if is_wgs84(name):
        return DEGREES
    try:
        system = definition_of(name)
    except InputError:
        notify(f"the coordinate system {name[:60]!r} is not known, so its coordinates are taken as metres")
        return System(False)
    if system.is_geographic:
        if system.axis_info[0].unit_name.lower().startswith(("grad", "radian")):
            raise InputError(f"the coordinates of {system.name} are not degrees; {SAVE_IN_DEGREES}")
        return DEGREES
    method = system.coordinate_operation.method_name if system.coordinate_operation else ""
    if method.startswith(("Mercator", "Popular Visualisation", "Equidistant Cylindrical")):
        return UNKNOWN_PLANE
    return System(False, system.axis_info[0].unit_conversion_factor if system.axis_info else 1)


def are_on_globe(points: Collection[Point]) -> bool:
    return all(abs(x) <= 180 and abs(y) <= 90 for x, y in points)


def are_misnamed_metres(points: Collection[Point]) -> bool:
    """Columns named for degrees often hold metres. Then most places are off the globe, whichever way they are read."""
    return 2 * sum(max(map(abs, each)) > 180 or min(map(abs, each)) > 90 for each in points) > len(points)


def check_degrees(points: Sequence[Point], error_at: Callable[[int, str], InputError]) -> None:
    """Refuse a place that is off the globe or swapped, and tell of a stray one. `error_at` takes a place's index."""
    table = np.array(points, dtype=np.float64).reshape(-1, 2)
    for index in np.flatnonzero((np.abs(table) > (180, 90)).any(axis=1))[:1].tolist():
        x, y = points[index]
        hint = "; are latitude and longitude swapped?" * are_on_globe([(y, x)])
        raise error_at(index, f"there is no place at latitude {y:.10g}, longitude {x:.10g}{hint}")
    if len(points) < 3:
        return
    x, y = np.quantile(table, 0.5, axis=0, method="lower").tolist()
    metres = np.abs(offsets((x, y), points, True))
    far = max(STRAY_METRES, STRAY_FACTOR * float(np.quantile(metres, 0.5, method="lower")))
    for index in np.flatnonzero(metres > far)[:1].tolist():
        stray = points[index]
        cause = f"latitude {stray[1]:.10g}, longitude {stray[0]:.10g} is {metres[index] / 1000:,.0f} km from the rest"
        if abs(offsets((x, y), [stray[::-1]], True)[0]) < STRAY_METRES:
            raise error_at(index, f"{cause}; are latitude and longitude swapped?")
        notify(str(error_at(index, cause)))
