"""Recognising the format of a file, and reading a problem from it."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from routingmo.errors import InputError, concerning
from routingmo.formats import problem_file
from routingmo.formats.benchmarks import bare_carp, carplib, mixed_carp, nearp, nearp_turns, periodic, solomon, vrplib
from routingmo.formats.common.files import write_text
from routingmo.formats.common.json_text import parse
from routingmo.formats.common.text import Document
from routingmo.formats.common.workbook import is_workbook
from routingmo.formats.common.xml_text import root_of
from routingmo.formats.flags import hint_at_units
from routingmo.formats.hints import hint_at_hours
from routingmo.formats.job.checking import load
from routingmo.formats.job.job import Job, is_job
from routingmo.formats.layers import geojson
from routingmo.formats.layers.reading import is_gis_file
from routingmo.formats.osm import extract as osm
from routingmo.formats.osm import overpass
from routingmo.formats.settings import Settings
from routingmo.formats.stops import matrix, stop_list
from routingmo.formats.stops.on_map import NO_POSITIONS, StopsFile
from routingmo.formats.stops.rows import holds_only_points
from routingmo.formats.streets import edge_list, graphs, layer
from routingmo.maps.assembly import assemble, types_in
from routingmo.maps.layout import Layout
from routingmo.maps.options import MapOptions
from routingmo.model.numbers import settle
from routingmo.model.problem import Problem, replaced_by
from routingmo.model.source import noted
from routingmo.model.stages import announce, collector_paused
from routingmo.patrol import file as patrol
from routingmo.patrol.model import Patrol

# A format is known by a line that only it has.
_READERS: list[tuple[str, Callable[[Document], Problem | Patrol]]] = [
    (periodic.MARKER, periodic.read),
    (mixed_carp.MARKER, mixed_carp.read),
    (carplib.MARKER, carplib.read),
    (nearp_turns.MARKER, nearp_turns.read),
    (nearp.MARKER, nearp.read),
    (vrplib.MARKER, vrplib.read),
    (solomon.MARKER, solomon.read),
]
# These have no keywords, and an edge list could be taken for them.
_BARE_READERS: list[tuple[str, Callable[[Document], Problem | Patrol]]] = [
    (patrol.MARKER, patrol.read),
    (bare_carp.MARKER, bare_carp.read),
]
_XML_READERS = {"osm": osm.read, "graphml": graphs.read}
_UNKNOWN = (
    "the format is none of OpenStreetMap, GeoJSON, shapefile, GeoPackage, file geodatabase, KML, GraphML, CARPLIB,"
    " NEARP, periodic CARP, VRPLIB, Solomon, patrol and JSON; for an edge list, name the columns of its ends, as in"
    " --columns from=A,to=B, and for stops, x=LON,y=LAT; a matrix must be square, and the name of a job ends in .toml"
)


def read(path: str | os.PathLike[str], **settings: Any) -> Problem | Patrol:
    """Read the problem at `path` in any format, which is recognised by its content, or the job in a .toml file.

    `settings` replace the file's limits (depot, vehicles, shift and so on), and say how street data is to be served.
    """
    return read_document(Document(path), **settings)


def read_document(document: Document, /, **settings: Any) -> Problem | Patrol:
    return read_with_original(document, settings)[0]


@collector_paused()
def read_with_original(
    document: Document, settings: Mapping[str, Any]
) -> tuple[Problem | Patrol, Problem | Patrol | None]:
    """The problem under these settings and, if the file holds a whole problem, that with its own limits."""
    with noted() as others:
        if is_job(document.path):
            problem, original = _read_job(load(document), settings)
        else:
            problem, original = _read(document, Settings(settings))
    if problem.source:
        settle(problem, source=replace(problem.source, others=tuple(each for each in others if each.role)))
    return problem, original


def _read_job(job: Job, given: Mapping[str, Any]) -> tuple[Problem | Patrol, Problem | Patrol | None]:
    path, settings = job.reading(given)
    with job.blamed(overridden=replaced_by(given)):
        with concerning("streets" if job.streets else "stops"):
            if is_job(path):
                raise InputError("a job cannot be the input of a job")
            document = Document(path)
        problem, original = _read(document, Settings(settings))
    hint_at_units({name: value for name, value in job.values.items() if name not in given}, problem)
    return problem, original


def _read(document: Document, given: Settings) -> tuple[Problem | Patrol, Problem | Patrol | None]:
    problem, original = _recognised(document, given)
    if original is None and isinstance(problem, Problem):
        hint_at_hours(problem)
    return problem, original


def _recognised(document: Document, given: Settings) -> tuple[Problem | Patrol, Problem | Patrol | None]:
    announce("reading the file")
    with document.blamed():
        stops = StopsFile(given.options) if given.options.stops else None
        contents = _contents(document, stops.for_map if stops else given.options)
        if contents is None:
            return _stops(document, given), None
        if isinstance(contents, Layout):
            limits = {**given.limits, "name": document.title, "source": document.source}
            return _assembled(contents, given, limits, stops), None
    return given.applied(contents), contents


@collector_paused()
def layout_in(document: Document, settings: Mapping[str, Any]) -> Layout | None:
    """The streets of a file, with all their tags. None if it is no street data."""
    with document.blamed():
        contents = _contents(document, Settings({**settings, "rules": [{}]}).options)
    return contents if isinstance(contents, Layout) else None


@collector_paused()
def from_graph(graph: Any, **settings: Any) -> Problem:
    """A problem from an osmnx or other NetworkX `graph`, with the `settings` of read()."""
    given = Settings(settings)
    stops = StopsFile(given.options) if given.options.stops else None
    return _assembled(graphs.from_object(graph, stops.for_map if stops else given.options), given, given.limits, stops)


def _assembled(layout: Layout, given: Settings, limits: Mapping[str, Any], stops: StopsFile | None) -> Problem:
    listed = stops.stop_list(layout, [each.name for each in types_in(limits)]) if stops else None
    return assemble(layout, given.options, limits, listed)


def write(problem: Problem | Patrol, path: str | os.PathLike[str]) -> None:
    """Save any `problem` at `path` in the project's JSON format, from which read() gives it back unchanged."""
    write_text(path, problem_file.text_of(problem))


def _contents(document: Document, options: MapOptions) -> Problem | Patrol | Layout | None:
    """Recognise and parse a file. None if it is neither street data nor a whole problem."""
    if osm.is_pbf(document):
        return osm.read(document, options)
    if is_gis_file(document):
        return _streets_of(document, lambda: layer.read(document, options))
    if is_workbook(document):
        return None if stop_list.is_asked_for(options) else edge_list.read(document, options)
    if (root := root_of(document)) in _XML_READERS:
        return _XML_READERS[root](document, options)
    if document.text.lstrip().startswith("{"):
        data = parse(document, "problem file or GeoJSON")
        if overpass.is_reply(data) and not geojson.is_geojson(data):
            return osm.read_json(document, data, options)
        if geojson.is_geojson(data):
            return _streets_of(document, lambda: layer.read_geojson(document, data, options))
        return problem_file.read(document, data)
    for marker, reader in _READERS:
        if re.search(rf"^[ \t;]*+(?:{marker})", document.text, re.IGNORECASE | re.MULTILINE):
            return reader(document)
    if stop_list.is_asked_for(options) or (not options.columns and matrix.is_square(document)):
        return None
    if layout := edge_list.read(document, options):
        return layout
    for marker, reader in _BARE_READERS:
        if re.match(marker, document.text, re.MULTILINE | re.ASCII):
            return reader(document)
    return None


def _streets_of(document: Document, read_lines: Callable[[], Layout]) -> Layout | None:
    """None for a layer of stops."""
    try:
        return read_lines()
    except InputError:
        if holds_only_points(document):
            return None
        raise


def _stops(document: Document, given: Settings) -> Problem:
    """Read a table of stops, which needs the settings to know which row is the depot."""
    is_text = not (is_workbook(document) or is_gis_file(document))
    if problem := (matrix.read(document, given) if is_text else None) or stop_list.read(document, given):
        return problem
    if not is_text:
        raise InputError(NO_POSITIONS)
    raise InputError(_UNKNOWN if document.text.strip() else "the file is empty")
