"""The input of a command, and the flags that become the settings of read()."""

from __future__ import annotations

import argparse
from functools import partial
from typing import TYPE_CHECKING

import routingmo
from routingmo.errors import InputError
from routingmo.formats.flags import add_settings, hint_at_units, settings_in
from routingmo.model.notices import counted

if TYPE_CHECKING:
    from routingmo.model.problem import Problem
    from routingmo.patrol.model import Patrol


def add_input(parser: argparse.ArgumentParser, *, is_optional: bool = False) -> None:
    kinds = "a job, a map, other street data, a benchmark file or a JSON problem"
    more = "; by default the one that the front was made from" * is_optional
    parser.add_argument("input", metavar="JOB.toml|INPUT", nargs="?" if is_optional else None, help=kinds + more)
    add_settings(parser)


def input_in(arguments: argparse.Namespace, front: object) -> str:
    """The command's input, or else that of the `front`, if it is one."""
    if arguments.input is not None:
        return str(arguments.input)
    if not isinstance(front, routingmo.Front):
        raise InputError("give the input, or a job; only a saved front knows its own")
    from routingmo.starts.reopening import input_of

    return input_of(front)


def read_problem(arguments: argparse.Namespace, start: object = None) -> Problem | Patrol:
    """Read the command's input, with the settings of `start` if that is a front."""
    from routingmo.formats.common.text import Document
    from routingmo.formats.reading import read_document

    read = partial(read_document, document := Document(input_in(arguments, start)))
    if isinstance(start, routingmo.Front):
        from routingmo.starts.settings import read_like

        problem = read_like(start, settings_in(arguments), read, document)
    else:
        problem = read(**settings_in(arguments))
    hint_at_units(vars(arguments), problem)
    return problem


def add_saved_front(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("front", metavar="FRONT.json", help="saved by solve --out")
    parser.add_argument("--input", metavar="INPUT", help="the file that was solved, if it has moved")


def read_saved_front(arguments: argparse.Namespace) -> tuple[Problem | Patrol, routingmo.Front]:
    """Load a front and its problem, and check that `arguments.out` can be written without harming either."""
    from routingmo.formats.common.files import require_other_file, require_writable

    front = routingmo.Front.load(arguments.front)
    require_writable(arguments.out)
    problem = routingmo.problem_of(front, arguments.input)
    require_other_file(arguments.out, arguments.front)
    require_no_input(arguments.out, problem, front)
    return problem, front


def require_no_input(out: str, *made: Problem | Patrol | routingmo.Front) -> None:
    """Refuse to overwrite a file that any of these was made from."""
    from routingmo.formats.common.files import require_other_file

    for file in (file for each in made if each.source for file in each.source.files):
        require_other_file(out, file.path)


def size_of(problem: Problem | Patrol) -> str:
    if isinstance(problem, routingmo.Patrol):
        return f"{counted(problem.vehicles, 'vehicle')} on {counted(len(problem.points), 'node')}"
    if problem.atlas and problem.atlas.streets and problem.atlas.bins:
        return f"{counted(len(problem.atlas.bins), 'stop')} in {counted(len(problem.tasks), 'task')}"
    if problem.atlas and problem.atlas.streets and problem.is_timed:
        from routingmo.model.atlas import Streets

        links = problem.task_columns.link
        metres = Streets.of(problem.atlas.streets).metres[links[links >= 0]].sum()
        return f"{counted(len(problem.tasks), 'task')} on {metres / 1000:.1f} km of street"
    return counted(len(problem.tasks), "task")
