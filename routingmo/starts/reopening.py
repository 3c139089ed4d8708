"""From a saved front back to the problem that it was made for."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from routingmo.errors import InputError
from routingmo.evaluation.checking import check
from routingmo.formats.common.files import digest
from routingmo.formats.common.text import Document
from routingmo.formats.job.checking import load
from routingmo.formats.job.job import is_job
from routingmo.formats.reading import read_with_original
from routingmo.formats.settings import FILES, LIMITS
from routingmo.maps.options import FIRST_EDITION
from routingmo.model import notices
from routingmo.model.front import Front
from routingmo.model.problem import Problem, replaced_by
from routingmo.model.source import Source, noted
from routingmo.patrol.model import Patrol


def problem_of(front: Front, path: str | os.PathLike[str] | None = None) -> Problem | Patrol:
    """Read the input of `front` again, with the settings of its run. Give `path` if the input has moved."""
    problem, _ = read_as_solved(front, input_of(front) if path is None else path, {})
    if changed := _changed_files(front, problem):
        for fault in check(problem, front)[:1]:
            cause = f"the front no longer suits {changed[0].path} ({fault}); give the original with --input"
            raise InputError(f"{cause}, or bring the routes up to date with solve --start", front.saved_at)
    return problem


def read_as_solved(
    front: Front, path: str | os.PathLike[str], changes: Mapping[str, Any]
) -> tuple[Problem | Patrol, Problem | Patrol | None]:
    """The problem under a front's settings and these changes, and as the file has it, if that holds a whole one."""
    limits, reading = recorded_settings(front, changes)
    if reading:
        reading = {"edition": FIRST_EDITION, "cut_for": (), **reading}  # where a front records none
    document = Document(path)
    if (files := further_inputs(front, document, changes)) is None:
        limits, reading, files = {}, {}, {}
    try:
        with notices.collected():  # they were given when the front was made
            problem, original = read_with_original(document, {**reading, **limits, **files, **changes})
    except InputError as error:
        if error.path and not reading:
            raise
        raise InputError(f"its settings do not suit {os.fspath(path)}: {error.cause}", front.saved_at) from None
    recorded = front.source.files if front.source else ()
    for file in _changed_files(front, problem) if recorded else ():
        if len(alike := [each.path for each in recorded if each.role == file.role]) == 1:
            notices.notify(f"the front was made from {alike[0]}, whose contents differ from {file.path}")
        else:
            notices.notify(f"the front was not made from {file.path} as it is now")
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


def further_inputs(front: Front, document: Document | None, changes: Mapping[str, Any]) -> dict[str, str] | None:
    """The settings that name a file which must be read again. The front itself holds what its job and areas said.

    None if the input is a job other than the front's, which then says everything. The front's settings count only
    with its own job, since they hold the flags that overrode that.
    """
    named: Mapping[str, Any] = {}
    if document and is_job(document.path):
        with notices.collected(), noted() as sources:
            named = load(document).values
        if not (front.source and all(map(front.source.holds, sources))):
            return None
    return {
        each.role: _found(front, each)
        for each in (front.source.others if front.source else ())
        if each.role in FILES and each.role not in changes
        if os.path.basename(named.get(each.role, "")) != os.path.basename(each.path)
    }


def input_of(front: Front) -> str:
    if front.source is None:
        raise InputError("the front does not name its input; give it with --input", front.saved_at)
    return _found(front, front.source)


def _found(front: Front, recorded: Source) -> str:
    """The path of a file, which may have moved along with the front. An unchanged copy goes first."""
    folder = os.path.dirname(front.saved_at or "")
    nearby = (recorded.from_front or recorded.path, recorded.path, os.path.basename(recorded.path))
    paths = (recorded.path, *(os.path.normpath(os.path.join(folder, each)) for each in nearby))
    if not (found := [path for path in paths if os.path.isfile(path) or os.path.isdir(path)]):
        advice = "put it beside the front" if recorded.role else "give it with --input"
        raise InputError(f"its {recorded.role or 'input'} {recorded.path} is not to be found; {advice}", front.saved_at)
    return next((path for path in found if digest(path) == recorded.sha256), found[0])


def _changed_files(front: Front, problem: Problem | Patrol) -> list[Source]:
    """Of those that the problem was just read from."""
    files = problem.source.files if problem.source else ()
    return [each for each in files if not (front.source and front.source.holds(each))]
