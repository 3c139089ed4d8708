"""One plan as a file, whose name says the format."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from routingmo.errors import InputError
from routingmo.export import features, geopackage, gpx, pictures, sheets, workbook
from routingmo.export.figures import KINDS
from routingmo.export.journeys import Journey, Journeys, crew_names
from routingmo.export.packet.binding import Packet
from routingmo.export.roster import distinct
from routingmo.formats.common.files import is_stream, write_bytes, write_text
from routingmo.formats.plans import solution_file
from routingmo.model.plan import Plan, Route
from routingmo.model.problem import Problem
from routingmo.patrol.drawing import draw_patrol
from routingmo.patrol.model import Patrol

_TEXTS = {".geojson": features.text_of, ".csv": sheets.csv_of}
_TABLES = {".gpkg": geopackage.bytes_of, ".xlsx": workbook.bytes_of}
_BY_CREW = (".html", ".gpx", ".csv")
LONGEST_NAME = 40  # letters of a crew's name in that of a file
SUFFIXES = (".gpx", *_TEXTS, ".html", *_TABLES, ".sol", *KINDS, ".gif")


def export_plan(
    problem: Problem | Patrol, plan: Plan, path: str | os.PathLike[str], *, legs: bool = False, by_crew: bool = False
) -> None:
    """Save a `plan` for `problem` at `path`, whose ending chooses the format.

    That is .gpx for tracks, .geojson, .html for the crews' packet of maps and directions, .csv for the directions as a
    table, .gpkg for a GIS, .xlsx, CVRPLIB's .sol, or .png, .svg or .pdf for a picture. With `legs`, each GPX track is
    cut into legs that do not cross themselves. With `by_crew`, an .html, .gpx or .csv gets a file for each crew beside
    it, such as packet-crew-1.html.
    """
    kind = Path(path).suffix.lower()
    if kind not in SUFFIXES:
        raise InputError(f"the name must end in one of {', '.join(SUFFIXES)}", os.fspath(path))
    if legs and kind != ".gpx":
        raise InputError("only GPX tracks are cut into legs")
    if by_crew and (kind not in _BY_CREW or is_stream(path)):
        raise InputError(f"only a file that ends in {', '.join(_BY_CREW)} is saved by crew", os.fspath(path))
    if isinstance(problem, Patrol) and kind in (*KINDS, ".gif"):
        draw_patrol(problem, plan, path)
        return
    if kind == (".sol" if isinstance(problem, Patrol) else ".gif"):
        raise InputError("a .gif is only for a patrol, and a .sol only for other problems", os.fspath(path))
    if kind == ".sol" and len({route.day for route in plan.routes}) > 1:
        raise InputError("a .sol cannot hold days; use .csv", os.fspath(path))
    journeys = Journeys(problem)
    routes = journeys.of(plan)
    if kind in KINDS:
        pictures.draw(journeys, routes, plan.values, path)
    elif kind in _TABLES:
        write_bytes(path, _TABLES[kind](journeys, routes))
    elif kind == ".sol":
        write_text(path, _solution(journeys, [journey.route for journey in routes]))
    else:
        text_of = _writer(kind, journeys, routes, legs)
        write_text(path, text_of(None))
        for crew, own_path in _paths_by_crew(Path(path), crew_names(routes) if by_crew else ()).items():
            write_text(own_path, text_of(crew))


def _writer(kind: str, journeys: Journeys, routes: Sequence[Journey], legs: bool) -> Callable[[str | None], str]:
    """What gives the text for the crew of a name, or with None for all."""
    if kind == ".html":
        return Packet(journeys, routes).text

    def text_of(crew: str | None) -> str:
        own = [route for route, name in zip(routes, crew_names(routes), strict=True) if crew in (None, name)]
        return gpx.text_of(journeys, own, legs) if kind == ".gpx" else _TEXTS[kind](journeys, own)

    return text_of


def _paths_by_crew(path: Path, crews: Sequence[str]) -> dict[str, Path]:
    """Only the letters and figures of a crew's name go into that of its file."""
    crews = list(dict.fromkeys(crews))
    words = ("-".join(re.findall(r"[^\W_]+", crew.lower()))[:LONGEST_NAME] or "crew" for crew in crews)
    return {crew: path.with_stem(f"{path.stem}-{each}") for crew, each in zip(crews, distinct(words, ()), strict=True)}


def _solution(journeys: Journeys, routes: Sequence[Route]) -> str:
    assert isinstance(journeys.problem, Problem)
    return solution_file.text_of(
        journeys.problem, routes, [route for route in routes if journeys.has_dear_directions(route)]
    )
