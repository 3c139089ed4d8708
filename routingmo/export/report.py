"""The report: one HTML file with the whole front, which needs no network. Its parts are in page/."""

from __future__ import annotations

import json
import os
from importlib.resources import files
from string import Template

from routingmo.errors import InputError
from routingmo.export.markup import escaped
from routingmo.export.page_data import PageData
from routingmo.export.scripts import script_of
from routingmo.formats.common.files import write_text
from routingmo.model.front import Front
from routingmo.model.problem import Problem
from routingmo.patrol.model import Patrol


def write_report(problem: Problem | Patrol, front: Front, path: str | os.PathLike[str]) -> None:
    """Save at `path` a page on which the plans of a `front` for `problem` can be compared and played back."""
    if not front.plans:
        raise InputError("the front has no plan")
    page = files(__package__) / "page"
    text = Template((page / "report.html").read_text("utf-8")).substitute(
        title=escaped(problem.name or "Routes"),
        style=(page / "report.css").read_text("utf-8"),
        data=json.dumps(PageData(problem, front).data(), separators=(",", ":")).replace("<", "\\u003c"),
        script=script_of("report"),
    )
    write_text(path, text)
