"""From the flags of the search to the keywords of solve()."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import routingmo
from routingmo.errors import InputError, concerning
from routingmo.model import notices

if TYPE_CHECKING:
    from routingmo.formats.common.text import Document
    from routingmo.model.front import Front
    from routingmo.model.problem import Problem
    from routingmo.patrol.model import Patrol

_PASSED_ON = [
    "bound_seconds",
    *("objectives", "algorithm", "seconds", "iterations", "seed", "threads", "preset"),
    *("allow_detours", "keep_vehicles"),
]


@contextmanager
def under_job(arguments: argparse.Namespace, document: Document | None) -> Iterator[None]:
    """If the input is a job, its keys stand in for the flags of the search that are not given, and errors name them."""
    from routingmo.formats.job.checking import load
    from routingmo.formats.job.job import is_job

    if document is None or not is_job(document.path):
        yield
        return
    with notices.collected():  # reading the problem gives them again
        job = load(document)
    with job.blamed(overridden=job.values.keys() - job.fill(arguments)):
        yield


def start_in(arguments: argparse.Namespace) -> Front | Document | str | None:
    from routingmo.starts.settings import opened

    with concerning("start"):
        return None if arguments.start is None else opened(arguments.start)


def search_in(
    arguments: argparse.Namespace, problem: Problem | Patrol, start: Front | Document | str | None
) -> dict[str, Any]:
    """The keywords of solve() that the flags give. `start` is what start_in() gave."""
    from routingmo.starts.settings import search_like

    given = {name: value for name in _PASSED_ON if (value := getattr(arguments, name)) is not None}
    given |= {"start": start, "options": dict(arguments.option)}
    given |= {"districts": False} if arguments.no_districts else {}
    if not isinstance(start, routingmo.Front):
        if arguments.plan is not None:
            raise InputError("--plan chooses from the front in --start, and there is none")
        return given
    if arguments.plan is not None:
        given["start"] = start.pick(arguments.plan)
    return given | (search_like(start, problem) if arguments.objectives is None else {})
