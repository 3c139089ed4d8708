"""Recompute a saved front, or score given routes, and list what is wrong."""

from __future__ import annotations

import argparse
import dataclasses

import routingmo
from routingmo.cli.console import Status, printable, warn
from routingmo.cli.flags import settings_in
from routingmo.cli.inputs import add_input, read_problem
from routingmo.errors import InputError
from routingmo.notices import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument(
        "front", metavar="FRONT.json|ROUTES", help="a saved front, whose limits apply, or routes as CSV or .sol"
    )
    parser.add_argument(
        "--objectives", metavar="A,B", default="", help="with compactness, given routes get that value too"
    )
    parser.add_argument("--allow-detours", action="store_true", help="accept them in a front for balance")


def run(arguments: argparse.Namespace) -> Status:
    from routingmo.formats.routes_file import is_front
    from routingmo.formats.text import Document
    from routingmo.reopening import read_as_solved

    if not is_front(Document(arguments.front)):
        return _assess(arguments)
    front = routingmo.Front.load(arguments.front)
    problem = read_as_solved(front, arguments.input, settings_in(arguments))
    if "map" not in front.settings and not getattr(problem, "atlas", None):
        _tell_of_other_limits(problem, arguments)
    if arguments.allow_detours:
        front = dataclasses.replace(front, settings={**front.settings, "allow_detours": True})
    faults = routingmo.check(problem, front)
    print(
        "\n".join(map(printable, faults))
        or f"The front is right: {counted(len(front), 'feasible plan')}, with the stated values."
    )
    return Status.FAILED if faults else Status.DONE


def _assess(arguments: argparse.Namespace) -> Status:
    from routingmo.cli.front_table import routes_table

    if isinstance(problem := read_problem(arguments), routingmo.Patrol):
        raise InputError("a patrol is checked against a saved front", arguments.front)
    found = routingmo.assess(problem, arguments.front, compactness="compactness" in arguments.objectives)
    print(
        routes_table(problem, found.plan), "", *map(printable, found.faults or ["The routes break no rule."]), sep="\n"
    )
    return Status.FAILED if found.faults else Status.DONE


def _tell_of_other_limits(problem: routingmo.Problem | routingmo.Patrol, arguments: argparse.Namespace) -> None:
    as_read = routingmo.read(arguments.input)
    for name in ("vehicles", "capacity", "shift", "depot"):
        used, in_file = getattr(problem, name, None), getattr(as_read, name, None)
        if used != in_file and getattr(arguments, name) is None:
            warn(f"checking with the front's {name} ({_limit(used)}), not the file's ({_limit(in_file)})")


def _limit(value: float | str | None) -> str:
    if value is None or value == float("inf"):
        return "no limit"
    return f"{value:.12g}" if isinstance(value, float) else str(value)
