"""A list of stops beside a map: its share of the columns, and its positions in the map's coordinates."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from routingmo.errors import InputError, concerning
from routingmo.formats.common.text import Document
from routingmo.formats.stops.columns import POSITION_ROLES, ROLES, role_named
from routingmo.formats.stops.entries import EntryReader
from routingmo.formats.stops.rows import Rows, rows_in
from routingmo.formats.streets.attributes import ROLES as STREET_ROLES
from routingmo.formats.streets.coordinates import are_misnamed_metres
from routingmo.maps.layout import Layout
from routingmo.maps.options import MapOptions
from routingmo.maps.segments import is_timed
from routingmo.maps.stops.entries import StopList
from routingmo.maps.systems import DECIMALS, WGS84, is_wgs84, to_degrees

NO_POSITIONS = (
    "no columns give the positions of the stops; name them, as in --columns x=LON,y=LAT or position=GPS"
    " (addresses are not looked up)"
)


class StopsFile:
    def __init__(self, options: MapOptions) -> None:
        """Read before the map, which takes longer, and which gets the columns that the stops do not have."""
        assert options.stops is not None
        with concerning("stops"):
            self._document, mapping = Document(options.stops, "stops"), options.columns or {}
        own = {role: name for role, name in mapping.items() if role_named(role) in ROLES}
        with self._document.blamed():
            if (rows := rows_in(self._document, replace(options, columns=own))) is None:
                raise InputError(NO_POSITIONS if self._document.data.strip() else "the file is empty")
            absent = {role: name for role, name in own.items() if name in rows.columns.missing}
        own = {role: name for role, name in own.items() if role not in absent}
        self._rows, self._options, self._absent = rows, replace(options, columns=own), absent
        self._require_columns([name for role, name in absent.items() if role not in STREET_ROLES])
        self.for_map = replace(options, columns={k: v for k, v in mapping.items() if k not in own} or None)

    def _require_columns(self, names: Iterable[str]) -> None:
        for name in names:
            cause = f"there is no column {name!r}; there are {', '.join(self._rows.header)}"
            with concerning("columns"):
                raise InputError(cause, self._document.path)

    def stop_list(self, layout: Layout, type_names: Sequence[str]) -> StopList:
        """Without a column for the demand each stop has 1, so that a capacity counts stops."""
        if layout.joins_ways and not layout.origin:  # OpenStreetMap, which has no columns
            self._require_columns(self._absent.values())
        with self._document.blamed():
            if not layout.points:
                raise InputError("stops need streets with coordinates")
            rows = (
                in_degrees(self._rows, layout.origin.crs if layout.origin else "") if layout.geographic else self._rows
            )
            reader = EntryReader(rows, self._options, type_names, is_timed(layout, self._options))
            reader.guess_ids()
            return replace(reader.stop_list(self._document.path, usual_demand=1), crs=rows.crs or "")


def in_degrees(rows: Rows, map_system: str = "") -> Rows:
    """Coordinates that are no degrees, and name no system, are in that of the map."""
    points = [row.point for row in rows.rows if row.point]
    system = rows.crs or WGS84
    if not rows.crs and are_misnamed_metres(points) and is_wgs84(system := map_system or WGS84):
        names = " and ".join(key for role, key in rows.columns.keys.items() if role in POSITION_ROLES)
        raise InputError(f"the values of {names} are no degrees; give their system, as in --stops-crs EPSG:27700")
    degrees = iter(to_degrees(points, system))
    moved = []
    for row in rows.rows:
        x, y = next(degrees) if row.point else (math.nan, math.nan)
        moved.append(row._replace(point=(round(x, DECIMALS), round(y, DECIMALS)) if math.isfinite(x + y) else None))
    return rows._replace(rows=moved)
