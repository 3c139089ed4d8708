"""Well-known binary, in which GDAL takes and gives geometry. It has made curves straight and dropped measures."""

from __future__ import annotations

import struct
from collections.abc import Sequence

import numpy as np

from routingmo.formats.layers.features import Feature, Position
from routingmo.model.network import Point

POINT, LINE, POLYGON, TRIANGLE = 1, 2, 3, 17
_HAS_Z = 0x80000000  # or, in the ISO form, the thousands of the type say Z, M or both


def add_geometry(feature: Feature, data: bytes, start: int = 0) -> int:
    """Add the parts of the geometry at `start` to the feature. Returns where the geometry ends."""
    order = "<" if data[start] else ">"
    (code,) = struct.unpack_from(f"{order}I", data, start + 1)
    extras, kind = divmod(code & 0xFFFF, 1000)
    kept = 2 + bool(code & _HAS_Z or extras % 2)
    width, cursor = kept + (extras > 1), start + 5

    def count() -> int:
        nonlocal cursor
        cursor += 4
        return int(struct.unpack_from(f"{order}I", data, cursor - 4)[0])

    def positions(size: int) -> list[Position]:
        nonlocal cursor
        table = np.frombuffer(data, f"{order}f8", size * width, cursor).reshape(size, width)
        cursor += table.nbytes
        return [tuple(row) for row in table[:, :kept].tolist() if abs(row[0]) + abs(row[1]) < 1e12]  # NaN is empty

    if kind == POINT:
        feature.points += positions(1)
    elif kind == LINE:
        feature.lines += filter(None, [positions(count())])
    elif kind in (POLYGON, TRIANGLE):
        feature.polygons += filter(None, [[positions(count()) for _ in range(count())]])
    else:
        for _ in range(count()):
            cursor = add_geometry(feature, data, cursor)
    return cursor


def of_point(point: Point) -> bytes:
    return struct.pack("<BI2d", 1, POINT, *point)


def of_line(line: Sequence[Point]) -> bytes:
    return struct.pack("<BII", 1, LINE, len(line)) + np.array(line, dtype="<f8").tobytes()
