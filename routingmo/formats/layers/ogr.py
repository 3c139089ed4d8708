"""Shapefiles, GeoPackages and file geodatabases, through pyogrio.

GDAL picks a driver by what a file holds, and some drivers follow a file's links to other files and to the network. So
it sees only copies in a private folder, under names that are chosen here, whose first bytes are those of their format.
"""

from __future__ import annotations

import re
import sqlite3
import warnings
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.layers import wkb
from routingmo.formats.layers.features import KINDS, Feature, Kind, Layer, Listed
from routingmo.model.limits import MOST_NODES, require_at_most
from routingmo.model.notices import notify

SHAPEFILE, GEOPACKAGE = b"\x00\x00\x27\x0a", b"SQLite format 3\x00"
_TABLE_PART = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]")
_WORDS: Mapping[Kind, str] = {"points": "Point", "lines": "Line|Curve(?!P)", "polygons": "Polygon|Surface"}


def library() -> Any:
    try:
        import pyogrio.raw
    except ImportError:
        raise InputError('GIS files need pyogrio: pip install "routingmo[gis]"') from None
    return pyogrio


def shapefile(name: str, parts: Mapping[str, bytes], folder: Path) -> list[Listed]:
    """`parts` are by their suffixes."""
    if not parts[".shp"].startswith(SHAPEFILE):
        raise InputError(f"{name}.shp is no shapefile")
    for suffix in (suffix for suffix in (".shx", ".dbf") if suffix not in parts):
        raise InputError(f"a shapefile is several files, and {name}{suffix} is missing")
    for suffix in (".shp", ".shx"):  # GDAL would take the missing records for empty ones
        if len(parts[suffix]) < 2 * int.from_bytes(parts[suffix][24:28], "big"):
            raise InputError(f"{name}{suffix} is damaged or cut short")
    for suffix, data in parts.items():
        (folder / f"layer{suffix}").write_bytes(data)
    path = folder / "layer.shp"
    return [Listed(name, each.kinds, partial(_read_shapefile, path, name)) for each in _layers_in(path)]


def geopackage(data: bytes, folder: Path) -> list[Listed]:
    (path := folder / "layers.gpkg").write_bytes(data)
    try:
        with closing(sqlite3.connect(path)) as database, database:
            _keep_plain_tables(database)
    except sqlite3.Error as error:
        raise InputError(f"this is no GeoPackage, or it is damaged: {error}") from None
    return _layers_in(path)


def _keep_plain_tables(database: sqlite3.Connection) -> None:
    """Views, triggers and virtual tables are programs, which could run without end or open other sources."""
    database.execute("PRAGMA trusted_schema = OFF")
    database.execute("PRAGMA writable_schema = ON")
    for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'view'").fetchall():
        notify(f"{name} is a view, which is not read; to use it, save it as a layer")
    database.execute("DELETE FROM sqlite_master WHERE coalesce(rootpage, 0) = 0")
    database.commit()
    database.execute("PRAGMA writable_schema = RESET")
    database.execute("DELETE FROM gpkg_contents WHERE lower(table_name) NOT IN (SELECT lower(name) FROM sqlite_master)")


def geodatabase(files: Mapping[str, bytes], folder: Path) -> list[Listed]:
    (path := folder / "layers.gdb").mkdir()
    for name, data in files.items():
        if _TABLE_PART.fullmatch(name.lower()):
            (path / name.lower()).write_bytes(data)
    return _layers_in(path)


def _layers_in(path: Path) -> list[Listed]:
    with _gdal(path):
        layers = library().list_layers(path).tolist()
    return [Listed(name, _kinds(shape), partial(_read, path, name)) for name, shape in layers]


def _kinds(shape: str | None) -> list[Kind]:
    return [kind for kind in KINDS if re.search(_WORDS[kind], shape)] or list(KINDS) if shape else []


def _read_shapefile(path: Path, name: str) -> Layer:
    """Without a .cpg, a shapefile seldom says truly how its text is encoded."""
    encoding = None
    if not path.with_suffix(".cpg").exists():
        table = path.with_suffix(".dbf").read_bytes()
        encoding = "cp1252" if table[29:30] in (b"\x00", b"\x57") else None  # no code page, or "the computer's own"
        with suppress(UnicodeDecodeError):
            table[int.from_bytes(table[8:10], "little") :].decode("utf-8")
            encoding = "UTF-8"
    layer = _read(path, "layer", encoding)
    return Layer(name, layer.features, layer.columns, layer.crs)


def _read(path: Path, name: str, encoding: str | None = None) -> Layer:
    with _gdal(path):
        info = library().read_info(path, layer=name, encoding=encoding)
        require_at_most(info["features"], MOST_NODES, "features")
        meta, ids, shapes, columns = library().raw.read(
            path, layer=name, encoding=encoding, return_fids=True, datetime_as_string=True
        )
    types = dict(zip(meta["fields"].tolist(), map(str, meta["dtypes"]), strict=True))
    cells = [_cells(column, dtype) for column, dtype in zip(columns, types.values(), strict=True)]
    features = [
        Feature(id_, dict(zip(types, row, strict=True))) for id_, *row in zip(ids.tolist(), *cells, strict=True)
    ]
    for feature, shape in zip(features, () if shapes is None else shapes, strict=False):
        if shape:
            wkb.add_geometry(feature, shape)
    return Layer(name, features, types, meta["crs"] or "", info["fid_column"] or "fid")


def _cells(column: Any, dtype: str) -> list[Any]:
    """Plain values. pyogrio gives whole numbers as floats where one is missing."""
    if dtype.startswith("datetime") and column.dtype != object:
        return [None if text == "NaT" else text for text in column.astype(str).tolist()]
    if dtype == "float32":
        column = column.astype(str).astype(float)
    kind = bool if dtype == "bool" else int if dtype.startswith("int") else _plain
    return [
        None if cell is None or (isinstance(cell, float) and cell != cell) else kind(cell) for cell in column.tolist()
    ]


def _plain(cell: Any) -> Any:
    if isinstance(cell, str | int | float):
        return cell
    return cell.hex() if isinstance(cell, bytes) else cell.tolist() if hasattr(cell, "tolist") else str(cell)


@contextmanager
def _gdal(path: Path) -> Iterator[None]:
    """GDAL warns of what does no harm here, such as measures, and its errors name the private copy."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # pyogrio's errors have no common base
        cause = str(error).replace(str(path), "it").partition(";")[0]
        raise InputError(f"the file is damaged or cut short: {cause}") from None
