"""The one way in for layers: recognising a file, choosing a layer in it, and settling its coordinate system."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.common.archives import Archive, is_zip
from routingmo.formats.common.files import SHAPEFILE_PARTS
from routingmo.formats.common.json_text import line_of, parse
from routingmo.formats.common.text import Document, squash
from routingmo.formats.common.xml_text import as_utf8, root_of
from routingmo.formats.layers import geojson, kml, ogr
from routingmo.formats.layers.features import Kind, Layer, Listed, listed
from routingmo.maps.systems import definition_of, is_on_earth, is_wgs84
from routingmo.model.notices import notify

_SUFFIXES = (".shp", ".gpkg", ".kml", ".geojson", ".json")  # of the files in an archive that may hold layers


def is_gis_file(document: Document) -> bool:
    """Whether it holds layers in a format other than GeoJSON. A workbook is a zip archive too, and does not."""
    if is_zip(document.data):
        with document.blamed():
            return not {"[Content_Types].xml", "mimetype"} & set(Archive(document.data).names)
    return document.data.startswith((ogr.GEOPACKAGE, ogr.SHAPEFILE)) or _is_kml(document)


def _is_kml(document: Document) -> bool:
    return b"<" in document.data[:100] and root_of(document) == "kml"


def read_layer(
    document: Document,
    kind: Kind,
    name: str | None = None,
    crs: str | None = None,
    *,
    usual_names: Collection[str] = (),
    prefix: str | None = "",
) -> Layer:
    """The layer of this `name` in a GIS file or GeoJSON, or else the one that holds this `kind` of geometry.

    Of several such, the one with one of the `usual_names` in its name is taken. `crs` replaces the file's coordinate
    system, and a layer that has none is refused. Messages name the flags --layer and --crs, with a `prefix` if any;
    it is None for a file that has no such flags.
    """
    with opened(document, kind) as layers:
        layer = _chosen(layers, kind, name, usual_names, "FILE#LAYER" if prefix is None else f"--{prefix}layer").read()
        if not any(getattr(feature, kind) for feature in layer.features):
            raise InputError(f"the layer {layer.name} has no {kind}")
        if prefix is None and not (layer.crs and is_on_earth(layer.crs)):
            raise InputError(f"the layer {layer.name} has no known coordinate system; save it with one")
        return placed(layer, crs, f"--{prefix}crs")


def placed(layer: Layer, crs: str | None, flag: str) -> Layer:
    """The layer with a coordinate system that is on the Earth."""
    if crs is None and not (layer.crs and is_on_earth(layer.crs)):
        raise InputError(
            f"the layer {layer.name} has no known coordinate system; give it, as in {flag} EPSG:27700,"
            f" or {flag} EPSG:4326 for longitude and latitude"
        )
    if crs is not None and not is_on_earth(crs):
        raise InputError(f"the coordinate system {definition_of(crs).name} cannot be placed on the Earth")
    if crs and layer.crs and not is_wgs84(layer.crs) and is_on_earth(layer.crs):
        own = definition_of(layer.crs)
        if not own.equals(definition_of(crs), ignore_axis_order=True):
            notify(f"the layer {layer.name} says that it is in {own.name}, and is read in {definition_of(crs).name}")
    return replace(layer, crs=crs or layer.crs)


@contextmanager
def opened(document: Document, kind: Kind | None = None) -> Iterator[list[Listed]]:
    """All layers of a file. They can be read while it is open, and errors name it."""
    with document.blamed(), TemporaryDirectory(prefix="routingmo-") as folder:
        yield list(_layers_in(document, kind, Path(folder)))


def geojson_layer(document: Document, data: Any, kind: Kind | None) -> Listed:
    if not geojson.is_geojson(data):
        raise InputError("this is no GeoJSON: it has no features or geometry")
    try:
        return listed(document.title, geojson.features_in(data, kind), geojson.system_of(data))
    except geojson.FeatureError as error:
        raise InputError(error.cause, document.path, line_of_feature(document, data, error.index)) from None


def line_of_feature(document: Document, data: Any, index: int) -> int | None:
    return line_of(document.text, ["features", index]) if data["type"] == "FeatureCollection" else None


def _layers_in(document: Document, kind: Kind | None, folder: Path) -> Iterator[Listed]:
    if is_zip(document.data):
        yield from _layers_in_archive(document, kind, folder)
    elif document.data.startswith(ogr.GEOPACKAGE):
        yield from ogr.geopackage(document.data, Path(mkdtemp(dir=folder)))
    elif document.data.startswith(ogr.SHAPEFILE):
        raise InputError("a shapefile is several files of one name; give the one that ends in .shp, or a zip of all")
    elif _is_kml(document):
        yield from kml.layers_in(as_utf8(document), document.title)
    else:
        yield geojson_layer(document, parse(document, "GeoJSON, shapefile, GeoPackage or KML"), kind)


def _layers_in_archive(document: Document, kind: Kind | None, folder: Path) -> Iterator[Listed]:
    archive = Archive(document.data)
    paths = {PurePosixPath(name): name for name in archive.names}
    by_lower_name = {name.lower(): name for name in archive.names}
    for path, name in paths.items():
        suffix = path.suffix.lower()
        if suffix == ".shp":
            names = {part: by_lower_name.get(name[:-4].lower() + part) for part in SHAPEFILE_PARTS}
            parts = {part: archive.read(each) for part, each in names.items() if each}
            title = path.stem if len(path.parts) > 1 or path.stem != "layer" else document.title
            yield from ogr.shapefile(title, parts, Path(mkdtemp(dir=folder)))
        elif path.name.lower() == "a00000001.gdbtable":  # a geodatabase's list of its tables
            files = {each.name: archive.read(paths[each]) for each in paths if each.parent == path.parent}
            yield from ogr.geodatabase(files, Path(mkdtemp(dir=folder)))
        elif suffix in _SUFFIXES:
            data = archive.read(name)
            if not is_zip(data) and (suffix != ".json" or b'"FeatureCollection"' in data):
                yield from _layers_in(document.member(name, data), kind, folder)


def _chosen(layers: Sequence[Listed], kind: Kind, name: str | None, usual_names: Collection[str], flag: str) -> Listed:
    if not layers:
        raise InputError("it holds no layer of a shapefile, GeoPackage, file geodatabase, KML or GeoJSON")
    everything = ", ".join(f"{each.name} ({' and '.join(each.kinds) or 'no geometry'})" for each in layers)
    if name is not None:
        named = [each for each in layers if each.name == name]
        named = named or [each for each in layers if each.name.casefold() == name.casefold()]
        if len(named) > 1:
            raise InputError(f"{len(named)} layers are named {name!r}; unpack the archive, and give one of them")
        if not named:
            raise InputError(f"there is no layer {name!r}; there are {everything}")
        return named[0]
    fitting = [each for each in layers if kind in each.kinds]
    if len(fitting) == 2 and fitting[1].name == kml.ALL:
        del fitting[1]
    if not fitting:
        raise InputError(f"no layer has {kind}; there are {everything}")
    usual = [each for each in fitting if any(squash(word) in squash(each.name) for word in usual_names)]
    names = ", ".join(each.name for each in fitting)
    if len(fitting) > 1 and len(usual) != 1:
        raise InputError(f"several layers have {kind}; choose one with {flag}: {names}")
    if len(fitting) > 1:
        notify(f"of the layers {names}, {usual[0].name} was read; choose another with {flag}")
    return (usual or fitting)[0]
