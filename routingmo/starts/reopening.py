"""From a saved front back to the problem that it was made for."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from routingmo.errors import InputError
from routingmo.evaluation.checking import check
from routingmo.formats.common.files import digest
from routingmo.formats.common.text import Document
from routingmo.formats.reading import read_with_original
from routingmo.formats.settings import LIMITS
from routingmo.maps.options import FIRST_EDITION
from routingmo.model import notices
from routingmo.model.front import Front
from routingmo.model.problem import Problem, replaced_by
from routingmo.patrol.model import Patrol


def problem_of(front: Front, path: str | os.PathLike[str] | None = None) -> Problem | Patrol:
    """Read the input of `front` again, with the settings of its run. Give `path` if the input has moved."""
    problem, _ = read_as_solved(front, _input_of(front) if path is None else path, {})
    if problem.source and not (front.source and front.source.sha256 == problem.source.sha256):
        for fault in check(problem, front)[:1]:
            cause = f"the front no longer suits {problem.source.path} ({fault}); give the original with --input"
            raise InputError(f"{cause}, or bring the routes up to date with solve --start", front.saved_at)
    return problem


def read_as_solved(
    front: Front, path: str | os.PathLike[str], changes: Mapping[str, Any]
) -> tuple[Problem | Patrol, Problem | Patrol | None]:
    """The problem under a front's settings and these changes, and as the file has it, if that holds a whole one."""
    limits, reading = recorded_settings(front, changes)
    if reading:
        reading = {"edition": FIRST_EDITION, "cut_for": (), **reading}  # where a front records none
    settings = {**reading, **limits, **changes}
    try:
        with notices.collected():  # they were given when the front was made
            problem, original = read_with_original(Document(path), settings)
    except InputError as error:
        if error.path and not reading:
            raise
        raise InputError(f"its settings do not suit {os.fspath(path)}: {error.cause}", front.saved_at) from None
    if front.source and problem.source and front.source.sha256 != problem.source.sha256:
        notices.notify(f"the front was made from {front.source.path}, whose contents differ from {os.fspath(path)}")
    return problem, original


def recorded_settings(front: Front, changes: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """A front's limits, without those that the changes replace, and its map options."""
    if not isinstance(options := front.settings.get("map", {}), dict):
        raise InputError("'map' in its settings must be an object", front.saved_at)
    return {name: front.settings[name] for name in limits_left_by(changes) if name in front.settings}, options


def limits_left_by(changes: Mapping[str, Any]) -> list[str]:
    """The names of the limits that these changes do not replace. New vehicle types are a new fleet."""
    replaced = replaced_by(changes) | ({"vehicles"} if changes.get("vehicle_types") else set())
    return [name for name in LIMITS if name not in replaced]


def _input_of(front: Front) -> str:
    """The path of a front's input, which may have moved along with the front. An unchanged copy goes first."""
    if front.source is None:
        raise InputError("the front does not name its input; give it with --input", front.saved_at)
    recorded, folder = front.source, os.path.dirname(front.saved_at or "")
    nearby = (recorded.from_front or recorded.path, recorded.path, os.path.basename(recorded.path))
    found = [path for path in (recorded.path, *(os.path.join(folder, each) for each in nearby)) if os.path.isfile(path)]
    if not found:
        raise InputError(f"its input {recorded.path} is not to be found; give it with --input", front.saved_at)
    return next((path for path in found if digest(path) == recorded.sha256), found[0])
