"""Lengths, headings and areas at the size of a town."""

from __future__ import annotations

import cmath
import math
from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from routingmo.model.metric import METRES_A_DEGREE as METRES_A_DEGREE
from routingmo.model.network import Point

# A driver sees where a street leads, not the kink in its first metres.
HEADING_METRES = 12  # of a line, over which its heading is measured

Ring = Sequence[Point]
Polygon = Sequence[Ring]  # its outline, then its holes


def look_like_degrees(points: Collection[Point]) -> bool:
    """Whether points are longitudes and latitudes: read as metres, they would span a town the size of a table."""
    table = np.array(list(points)).reshape(-1, 2)
    return bool(len(table) and (np.abs(table) <= (180, 90)).all() and np.ptp(table, axis=0).max() < 1)


def offset(start: Point, end: Point, geographic: bool) -> complex:
    """Metres to the east, and to the north as the imaginary part."""
    east, north = end[0] - start[0], end[1] - start[1]
    if not geographic:
        return complex(east, north)
    east = (east + 180) % 360 - 180
    return complex(east * math.cos(math.radians(start[1] + north / 2)), north) * METRES_A_DEGREE


def offsets(start: Point, ends: Sequence[Point] | NDArray[np.float64], geographic: bool) -> NDArray[np.complex128]:
    """The same for many points, on the plane that touches the Earth at `start`."""
    east, north = (np.array(ends, dtype=np.float64).reshape(-1, 2) - start).T
    if geographic:
        east = ((east + 180) % 360 - 180) * math.cos(math.radians(start[1])) * METRES_A_DEGREE
        north = north * METRES_A_DEGREE
    return np.asarray(east + 1j * north)


def length(shape: Sequence[Point], geographic: bool) -> float:
    return math.fsum([abs(offset(start, end, geographic)) for start, end in pairwise(shape)])


def heading(shape: Sequence[Point], geographic: bool) -> complex:
    """The direction in which a line leaves its first point."""
    direction = 0j
    for point in shape[1:]:
        if abs(direction := offset(shape[0], point, geographic)) >= HEADING_METRES:
            break
    return direction


def point_along(shape: Sequence[Point], metres: float, geographic: bool) -> Point:
    """The point so far along a line, or its last point if it is shorter."""
    for start, end in pairwise(shape):
        if metres < (step := abs(offset(start, end, geographic))):
            share = metres / step
            return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])
        metres -= step
    return shape[-1]


def turn_angle(way_back: complex, way_on: complex) -> float:
    """In degrees, positive to the left, from the headings of two streets as seen from their junction."""
    return math.degrees(cmath.phase(-way_on / way_back)) if way_back and way_on else 0.0


def is_inside(points: Sequence[Point], polygons: Sequence[Polygon]) -> NDArray[np.bool_]:
    """Whether a point lies in a polygon, in which case a ray from it crosses the rings an odd number of times."""
    x, y = np.array(points, dtype=np.float64).reshape(-1, 2).T
    inside = np.zeros(len(x), dtype=bool)
    for polygon in polygons:
        odd = np.zeros_like(inside)
        for (x1, y1), (x2, y2) in (side for ring in polygon for side in pairwise([*ring, ring[0]])):
            if y1 != y2:
                odd ^= ((y1 > y) != (y2 > y)) & (x < x1 + (y - y1) * (x2 - x1) / (y2 - y1))
        inside |= odd
    return inside


def middle(shape: Sequence[Point]) -> Point:
    (x1, y1), (x2, y2) = shape[(len(shape) - 1) // 2], shape[len(shape) // 2]
    return (x1 + x2) / 2, (y1 + y2) / 2
