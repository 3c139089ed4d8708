"""What the council of the invented town would keep: a layer of its streets, and a sheet of its bins."""

from __future__ import annotations

import cmath
import csv
import io
import json
import math
import os
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from routingmo.errors import InputError
from routingmo.formats.common.files import write_bytes, write_text
from routingmo.formats.common.workbook import library as openpyxl
from routingmo.formats.layers import ogr, wkb
from routingmo.generators.town import degrees_of, streets_of_town
from routingmo.maps.systems import from_degrees
from routingmo.model.network import Point

PROJECTION = "EPSG:32627"  # the UTM zone of the town
DISTRICTS = ("East", "North", "West", "South")
WITH_BINS = 0.35  # the chance that a street has bins
MOST_BINS = 4  # in one street
KERB_METRES = 6
WASTE = {"household": (40, 120), "paper": (15, 45), "glass": (60, 180)}  # kg
_ONE_WAY = {"yes": "FT", "-1": "TF"}

Record = dict[str, str | int | float]


def write_layer(path: str | os.PathLike[str], *, size: int = 200, seed: int = 1) -> int:
    """Save the streets at `path`, as a GeoPackage in metres or as GeoJSON. Returns their number."""
    lines, records = zip(*_streets(size, seed), strict=True)
    if _kind(path, ".gpkg", ".geojson") == ".gpkg":
        write_bytes(path, _geopackage(lines, records))
        return len(lines)
    features = (
        json.dumps({"type": "Feature", "properties": record, "geometry": {"type": "LineString", "coordinates": line}})
        for line, record in zip(lines, records, strict=True)
    )
    write_text(path, '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n")
    return len(lines)


def write_bins(path: str | os.PathLike[str], *, size: int = 200, seed: int = 1) -> int:
    """Save the bins at `path`, as CSV or as a workbook. Returns their number."""
    records = list(_bins(size, seed))
    rows: list[Sequence[object]] = [list(records[0]), *(list(record.values()) for record in records)]
    if _kind(path, ".csv", ".xlsx") == ".csv":
        csv.writer(text := io.StringIO()).writerows(rows)
        write_text(path, text.getvalue())
        return len(records)
    book = openpyxl().Workbook()
    book.active.title, book.active.column_dimensions["B"].width = "Bins", 22
    for row in rows:
        book.active.append(row)
    book.save(data := io.BytesIO())
    write_bytes(path, data.getvalue())
    return len(records)


def _kind(path: str | os.PathLike[str], *suffixes: str) -> str:
    if (suffix := Path(path).suffix.lower()) not in suffixes:
        raise InputError(f"the name must end in {' or '.join(suffixes)}", os.fspath(path))
    return suffix


def _district(place: complex) -> str:
    return DISTRICTS[round(cmath.phase(place) / math.tau * len(DISTRICTS)) % len(DISTRICTS)]


def _streets(size: int, seed: int) -> Iterator[tuple[list[Point], Record]]:
    """Main roads have priority 1, and one-way streets 3."""
    for line, tags in streets_of_town(size, seed):
        is_ring, is_main = "junction" in tags, tags["highway"] == "secondary"
        record: Record = {
            "name": tags.get("name", "Roundabout"),
            "roadclass": tags["highway"],
            "oneway": "FT" if is_ring else _ONE_WAY.get(tags.get("oneway", ""), "B"),
            "priority": 1 if is_main else 3 if "oneway" in tags else 2,
            "district": _district(line[1]),
        }
        yield list(map(degrees_of, line)), record


def _bins(size: int, seed: int) -> Iterator[Record]:
    rng, houses, count = random.Random(seed), Counter[str](), 0
    for (start, bend, end), tags in (each for each in streets_of_town(size, seed) if "name" in each[1]):
        if count and rng.random() >= WITH_BINS:
            continue
        for share in sorted(rng.uniform(-0.8, 0.8) for _ in range(rng.randint(1, MOST_BINS))):
            step = bend - start if share < 0 else end - bend
            x, y = degrees_of(bend + share * step + rng.choice((1j, -1j)) * KERB_METRES * step / abs(step))
            waste, street, count = rng.choices(list(WASTE), (6, 2, 1))[0], tags["name"], count + 1
            houses[street] += rng.randint(1, 9)
            where: Record = {"id": f"B{count:03}", "address": f"{houses[street]} {street}", "lat": y, "lon": x}
            work: Record = {"kg": rng.randint(*WASTE[waste]), "service_min": 2 if waste == "glass" else 1}
            yield where | work | {"waste": waste, "district": _district(bend)}


def _geopackage(lines: Sequence[Sequence[Point]], records: Sequence[Record]) -> bytes:
    shapes = np.array([wkb.of_line(from_degrees(line, PROJECTION)) for line in lines], dtype=object)
    kinds = {name: object if isinstance(cell, str) else np.int32 for name, cell in records[0].items()}
    columns = [np.array([record[name] for record in records], dtype=kind) for name, kind in kinds.items()]
    with TemporaryDirectory(prefix="routingmo-") as folder:
        path, details = Path(folder) / "streets.gpkg", {"geometry_type": "LineString", "crs": PROJECTION}
        ogr.library().raw.write(path, shapes, columns, list(kinds), dataset_options={"VERSION": "1.2"}, **details)
        return path.read_bytes()
