"""A GeoPackage in the input's coordinate system, with the layers routes, streets, stops and halts."""

from __future__ import annotations

import json
import warnings
from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from routingmo.errors import InputError
from routingmo.export.journeys import Journey, Journeys
from routingmo.export.roster import Roster
from routingmo.formats.layers import ogr, wkb
from routingmo.maps.systems import WGS84, from_degrees, is_wgs84
from routingmo.model.atlas import Atlas, Origin
from routingmo.model.network import Point

# The ids of the input's features may be called fid, and stand on several rows.
_OWN_COLUMNS = {"FID": "row_id", "GEOMETRY_NAME": "geom"}
_ROUTES = {
    "crew": "object",
    "day": "int32",
    "vehicle": "object",
    "route": "int32",
    "starts": "object",
    "ends": "object",
    **dict.fromkeys(("metres", "cost", "duration", "load"), "float64"),
}
Table = tuple[Mapping[str, str], Sequence[Sequence[Any]]]


def bytes_of(journeys: Journeys, plan: Sequence[Journey]) -> bytes:
    roster = Roster(journeys, plan)
    if not journeys.has_points:
        raise InputError("a GeoPackage needs coordinates, and this problem has none")
    crs = _system(journeys.atlas, roster.origin) if journeys.atlas and journeys.atlas.geographic else None
    with TemporaryDirectory(prefix="routingmo-") as folder:
        path = Path(folder) / "plan.gpkg"
        routes = [_route(journeys, journey, crew) for journey, crew in zip(plan, roster.crews, strict=True)]
        _write(path, "routes", [journeys.line(journey.passages) for journey in plan], (_ROUTES, routes), crs)
        for name in ("streets", "stops", "halts"):
            if rows := [row for row in roster.rows if row.layer == name]:
                _write(path, name, [row.shape for row in rows], roster.table(rows, _OWN_COLUMNS.values()), crs)
        return path.read_bytes()


def _system(atlas: Atlas, origin: Origin) -> str:
    """That of the streets, or where they are in plain degrees that of the stops."""
    return next((crs for crs in (origin.crs, atlas.stops_crs) if crs and not is_wgs84(crs)), WGS84)


def _route(journeys: Journeys, journey: Journey, crew: str) -> list[Any]:
    route = journey.route
    hours = (
        journeys.time_of_day(round(at) if journeys.is_timed else at) for at in (route.leaves_at or 0, journey.ends_at)
    )
    metres = round(sum(each.street.metres for each in journey.passages), 1) if journeys.atlas else None
    who = (crew, route.day, route.vehicle or None, journey.number)
    return [*who, *hours, metres, route.cost, route.duration, route.load]


def _write(path: Path, name: str, shapes: Sequence[Sequence[Point]], table: Table, crs: str | None) -> None:
    columns, rows = table
    has_lines = name in ("routes", "streets")
    typed = [_column([row[index] for row in rows], dtype) for index, dtype in enumerate(columns.values())]
    with warnings.catch_warnings(action="ignore"):  # that a plane has no coordinate system
        ogr.library().raw.write(
            path,
            _geometries(shapes, has_lines, crs),
            [values for values, _ in typed],
            list(map(_text, columns)),
            field_mask=[is_empty for _, is_empty in typed],
            layer=name,
            driver="GPKG",
            geometry_type="LineString" if has_lines else "Point",
            crs=crs,
            dataset_options={"VERSION": "1.2"},  # older GIS warn of later ones
            # An index has triggers that only a GIS can run, so that other programs could not change a crew.
            layer_options={**_OWN_COLUMNS, "SPATIAL_INDEX": "NO"},
        )


def _geometries(shapes: Sequence[Sequence[Point]], has_lines: bool, crs: str | None) -> Any:
    points = iter(from_degrees([point for shape in shapes for point in shape], crs or WGS84))
    placed = (list(islice(points, len(shape))) for shape in shapes)
    if has_lines:
        return np.array([wkb.of_line(shape) if len(shape) > 1 else None for shape in placed], dtype=object)
    return np.array([wkb.of_point(shape[0]) if shape else None for shape in placed], dtype=object)


def _column(cells: Sequence[Any], dtype: str) -> tuple[Any, Any]:
    """The values, and which are empty. A column of no stated type takes that which holds all its cells."""
    is_empty, filled = np.array([cell is None for cell in cells]), [cell for cell in cells if cell is not None]
    kinds = set(map(type, filled))
    if not dtype and kinds <= {int, float} and kinds and all(abs(cell) < 2**53 for cell in filled):
        dtype = "int64" if kinds == {int} else "float64"
    elif not dtype and kinds == {bool}:
        dtype = "bool"
    if dtype.startswith("datetime") and all(
        len(cell) <= len("2000-01-01T00:00:00.000") and "Z" not in cell for cell in filled
    ):
        return np.array([cell or "NaT" for cell in cells], dtype=dtype), is_empty
    if dtype.startswith(("int", "float", "bool")):
        return np.array([cell or 0 for cell in cells], dtype=dtype), is_empty
    return np.array([None if cell is None else _text(cell) for cell in cells], dtype=object), is_empty


def _text(cell: object) -> str:
    text = cell if isinstance(cell, str) else json.dumps(cell, ensure_ascii=False)
    return text.replace("\0", "\ufffd").encode("utf-8", "replace").decode()
