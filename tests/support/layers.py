"""Small GIS files, drawn in metres east and north of one place."""

import json
import struct
import zipfile
from xml.sax.saxutils import escape

import numpy as np
import pyogrio.raw
import pyproj

import routingmo
from routingmo.model.notices import collected

UTM, FEET = "EPSG:32617", "EPSG:2246"
EAST, NORTH = 200_000, 4_230_000
DRIVERS = {".shp": "ESRI Shapefile", ".gpkg": "GPKG", ".gdb": "OpenFileGDB"}


def place(x, y, crs="EPSG:4326"):
    return pyproj.Transformer.from_crs(UTM, crs, always_xy=True).transform(EAST + np.array(x), NORTH + np.array(y))


def lat_lon(x, y):
    return tuple(map(float, place(x, y)[::-1]))


def _parts(shape, crs):
    """A shape is a line, a tuple of lines, or None."""
    lines = [np.array(line, dtype=float) for line in (shape if isinstance(shape, tuple) else [shape] if shape else [])]
    return [np.column_stack([*place(line[:, 0], line[:, 1], crs), line[:, 2:]]) for line in lines]


def _wkb(parts, is_ring):
    if not parts:
        return None
    extras = {2: 0, 3: 1000, 4: 3000}[parts[0].shape[1]]
    if is_ring:
        return struct.pack("<BIII", 1, 3, 1, len(parts[0])) + parts[0].tobytes()
    lines = b"".join(struct.pack("<BII", 1, 2 + extras, len(part)) + part.tobytes() for part in parts)
    return struct.pack("<BII", 1, 5 + extras, len(parts)) + lines


def save(path, features, crs=UTM, layer=None, names_crs=True, kind="MultiLineString"):
    """Features are pairs of a shape and its cells. The path's ending chooses the format."""
    shapes, records = [_parts(shape, crs) for shape, _ in features], [record for _, record in features]
    if path.suffix == ".geojson":
        path.write_text(_geojson(shapes, records, crs, kind))
    elif path.suffix == ".kml":
        path.write_text(_kml([_parts(shape, "EPSG:4326") for shape, _ in features], records), encoding="utf-8")
    else:
        names = list({name: None for record in records for name in record})
        columns = [[record.get(name) for record in records] for name in names]
        columns = [np.array(c, dtype=object if any(isinstance(v, str | None) for v in c) else None) for c in columns]
        kind += " Z" * any(part.shape[1] > 2 for parts in shapes for part in parts)
        geometry = np.array([_wkb(parts, kind == "Polygon") for parts in shapes], dtype=object)
        options = {"layer": layer, "driver": DRIVERS[path.suffix], "geometry_type": kind}
        pyogrio.raw.write(path, geometry, columns, names, crs=crs if names_crs else None, **options)
    return path


def _geojson(shapes, records, crs, kind):
    features = [
        {
            "type": "Feature",
            "properties": record,
            "geometry": {"type": kind, "coordinates": [p.tolist() for p in parts]},
        }
        for parts, record in zip(shapes, records, strict=True)
    ]
    system = {"type": "name", "properties": {"name": crs}}
    return json.dumps({"type": "FeatureCollection", "crs": system, "features": features})


def _kml(shapes, records):
    marks = []
    for parts, record in zip(shapes, records, strict=True):
        data = "".join(f'<Data name="{k}"><value>{escape(str(v or ""))}</value></Data>' for k, v in record.items())
        texts = (" ".join(",".join(map(repr, row[:3])) for row in part.tolist()) for part in parts)
        lines = "".join(f"<LineString><coordinates>{text}</coordinates></LineString>" for text in texts)
        marks.append(
            f"<Placemark><ExtendedData>{data}</ExtendedData><MultiGeometry>{lines}</MultiGeometry></Placemark>"
        )
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{"".join(marks)}</Document></kml>'


def zip_of(path):
    """With the files beside it of the same name, or those in it, in a folder."""
    with zipfile.ZipFile(target := path.with_name("packed.zip"), "w", zipfile.ZIP_DEFLATED) as archive:
        for file in list(path.iterdir() if path.is_dir() else path.parent.glob(f"{path.stem}.*")):
            archive.write(file, f"data/{file.relative_to(path.parent)}")
    return target


def read(path, **settings):
    """The problem, and its notices as one text."""
    with collected() as notices:
        problem = routingmo.read(path, **{"depot": lat_lon(0, 0), "vehicles": 1, **settings})
    return problem, "\n".join(notices)


def served(problem):
    """The name and the length of each task's street, to the nearest 10 m."""
    streets = (problem.atlas.streets[task.link] for task in problem.tasks)
    return sorted((street.name, round(street.metres, -1)) for street in streets)


def grid(size=4):
    """Streets that are not split at their junctions, 100 m apart, with ids from 501."""
    last = 100 * (size - 1)
    lines = [([(0, 100 * i), (last, 100 * i)], f"Row {i}") for i in range(size)]
    lines += [([(100 * i, 0), (100 * i, last)], f"Column {i}") for i in range(size)]
    return [
        (line, {"SEG_ID": 501 + i, "ST_NAME": name, "Zone": "North" if i % 2 else "South"})
        for i, (line, name) in enumerate(lines)
    ]
