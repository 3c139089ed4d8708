"""Recompute a saved front, or score given routes, and list what is wrong."""

from __future__ import annotations

import argparse
import dataclasses
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import routingmo
from routingmo.cli.console import Status, printable, warn
from routingmo.cli.inputs import add_input, input_in, read_problem
from routingmo.errors import InputError
from routingmo.formats.flags import hint_at_units, settings_in
from routingmo.model.notices import counted

if TYPE_CHECKING:
    from routingmo.formats.common.text import Document

_FLEET_AND_CLOCK = {"vehicle_types": "vehicle types", "starts_at": "start of the day", "opening_hours": "opening hours"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser, is_optional=True)
    parser.add_argument(
        "front",
        metavar="FRONT.json|ROUTES",
        help="a saved front, whose limits apply, a file of routes, or a column of districts",
    )
    parser.add_argument(
        "--objectives", metavar="A,B", default="", help="with compactness or latency, given routes get that value too"
    )
    parser.add_argument("--allow-detours", action="store_true", help="accept them in a front for balance")


def run(arguments: argparse.Namespace) -> Status:
    from routingmo.starts.reopening import read_as_solved
    from routingmo.starts.settings import opened

    if not isinstance(front := opened(arguments.front), routingmo.Front):
        return _assess(arguments, front)
    problem, original = read_as_solved(front, input_in(arguments, front), settings_in(arguments))
    hint_at_units(vars(arguments), problem)
    if original is not None and not getattr(problem, "atlas", None):
        _tell_of_other_limits(problem, original, arguments)
    if arguments.allow_detours:
        front = dataclasses.replace(front, settings={**front.settings, "allow_detours": True})
    faults = routingmo.check(problem, front)
    return _verdict(faults, f"The front is right: {counted(len(front), 'feasible plan')}, with the stated values.")


def _assess(arguments: argparse.Namespace, routes: Document | str) -> Status:
    from routingmo.cli.front_table import routes_table

    if isinstance(problem := read_problem(arguments), routingmo.Patrol):
        raise InputError("a patrol is checked against a saved front", arguments.front)
    found = routingmo.assess(
        problem,
        routes,
        objectives=[name for name in ("compactness", "latency", "missed") if name in arguments.objectives],
    )
    return _verdict(found.faults, "The routes break no rule.", routes_table(problem, found.plan), "")


def _verdict(faults: Sequence[str], if_right: str, *before: str) -> Status:
    with suppress(BrokenPipeError):  # a reader that stops early must not turn a failure into success
        print(*before, *map(printable, faults or [if_right]), sep="\n")
    return Status.FAILED if faults else Status.DONE


def _tell_of_other_limits(problem: object, original: object, arguments: argparse.Namespace) -> None:
    from routingmo.starts.reopening import limits_left_by

    for name in limits_left_by(settings_in(arguments)):
        used, in_file = getattr(problem, name, None), getattr(original, name, None)
        if used != in_file and name in _FLEET_AND_CLOCK:
            warn(f"checking with the front's {_FLEET_AND_CLOCK[name]}, not the file's")
        elif used != in_file:
            warn(f"checking with the front's {name} ({_limit(used)}), not the file's ({_limit(in_file)})")


def _limit(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(str(getattr(place, "node", place)) for place in value) or "none"
    if value is None or value == float("inf"):
        return "no limit"
    return f"{value:.12g}" if isinstance(value, float) else str(value)
