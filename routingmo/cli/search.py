"""From the flags of the search to the keywords of solve()."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

import routingmo
from routingmo.errors import InputError

if TYPE_CHECKING:
    from routingmo.formats.common.text import Document
    from routingmo.model.front import Front
    from routingmo.model.problem import Problem
    from routingmo.patrol.model import Patrol

_PASSED_ON = [
    *("objectives", "algorithm", "seconds", "iterations", "seed", "threads", "preset"),
    *("allow_detours", "keep_vehicles"),
]


def start_in(arguments: argparse.Namespace) -> Front | Document | None:
    from routingmo.starts.settings import opened

    return None if arguments.start is None else opened(arguments.start)


def search_in(
    arguments: argparse.Namespace, problem: Problem | Patrol, start: Front | Document | None
) -> dict[str, Any]:
    """The keywords of solve() that the flags give. `start` is what start_in() gave."""
    from routingmo.starts.settings import search_like

    given = {name: value for name in _PASSED_ON if (value := getattr(arguments, name)) is not None}
    given |= {"start": start, "options": dict(arguments.option)}
    if not isinstance(start, routingmo.Front):
        if arguments.plan is not None:
            raise InputError("--plan chooses from the front in --start, and there is none")
        return given
    if arguments.plan is not None:
        given["start"] = start.pick(arguments.plan)
    return given | (search_like(start, problem) if arguments.objectives is None else {})
