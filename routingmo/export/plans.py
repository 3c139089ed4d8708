"""One plan as a file, whose name says the format."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from routingmo.errors import InputError
from routingmo.export import features, geopackage, gpx, pictures, sheets, workbook
from routingmo.export.figures import KINDS
from routingmo.export.journeys import Journeys
from routingmo.formats.common.files import write_bytes, write_text
from routingmo.formats.plans import solution_file
from routingmo.model.plan import Plan, Route
from routingmo.model.problem import Problem
from routingmo.patrol.drawing import draw_patrol
from routingmo.patrol.model import Patrol

_TEXTS = {".geojson": features.text_of, ".csv": sheets.csv_of, ".html": sheets.page_of}
_TABLES = {".gpkg": geopackage.bytes_of, ".xlsx": workbook.bytes_of}
SUFFIXES = (".gpx", *_TEXTS, *_TABLES, ".sol", *KINDS, ".gif")


def export_plan(problem: Problem | Patrol, plan: Plan, path: str | os.PathLike[str], *, legs: bool = False) -> None:
    """Save a `plan` for `problem` at `path`, whose ending chooses the format.

    That is .gpx for tracks, .geojson, .csv or .html for direction sheets, .gpkg for a GIS, .xlsx, CVRPLIB's .sol, or
    .png, .svg or .pdf for a picture. With `legs`, each GPX track is cut into legs that do not cross themselves.
    """
    kind = Path(path).suffix.lower()
    if kind not in SUFFIXES:
        raise InputError(f"the name must end in one of {', '.join(SUFFIXES)}", os.fspath(path))
    if legs and kind != ".gpx":
        raise InputError("only GPX tracks are cut into legs")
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
        write_text(path, gpx.text_of(journeys, routes, legs) if kind == ".gpx" else _TEXTS[kind](journeys, routes))


def _solution(journeys: Journeys, routes: Sequence[Route]) -> str:
    assert isinstance(journeys.problem, Problem)
    return solution_file.text_of(
        journeys.problem, routes, [route for route in routes if journeys.has_dear_directions(route)]
    )
