"""The flags that change a problem's depot and limits."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, TypeVar, cast

import routingmo
from routingmo.cli.console import counted, printable, warn
from routingmo.errors import InputError

if TYPE_CHECKING:
    from routingmo.front import Front
    from routingmo.model.patrol import Patrol
    from routingmo.model.problem import Problem

Input = TypeVar("Input", bound="Problem | Patrol")

LIMITS = ("vehicles", "capacity", "shift", "depot")


def add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", help="a CARPLIB, NEARP, periodic CARP, VRPLIB, patrol or JSON file")
    group = parser.add_argument_group("in place of the file's values")
    group.add_argument("--vehicles", type=_fleet, metavar="N", help="most routes on a day, or 'free'")
    group.add_argument("--capacity", type=float, metavar="Q", help="most demand on a route")
    group.add_argument("--shift", type=float, metavar="T", help="longest duration of a route")
    group.add_argument("--depot", metavar="ID", help="the node where routes start and end")


def _fleet(text: str) -> int | str:
    if text != "free" and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"give a whole number or 'free', not {text!r}")
    return text if text == "free" else int(text)


def read_problem(arguments: argparse.Namespace) -> Problem | Patrol:
    return with_flags(routingmo.read(arguments.input), arguments)


def with_flags(problem: Problem | Patrol, arguments: argparse.Namespace) -> Problem | Patrol:
    changes = {name: getattr(arguments, name) for name in LIMITS if getattr(arguments, name) is not None}
    if changes.get("vehicles") == "free":
        changes["vehicles"] = None
    if "depot" in changes:
        nodes = problem.points if isinstance(problem, routingmo.Patrol) else problem.network.nodes
        changes["depot"] = {str(node): node for node in nodes}.get(arguments.depot, arguments.depot)
    return problem.replace(**changes)


def as_solved(problem: Input, front: Front, saved_at: str) -> Input:
    """With the limits that a saved front was made under."""
    path = problem.source.path if problem.source else "the input"
    if front.source and problem.source and front.source.sha256 != problem.source.sha256:
        warn(f"the front was made from {printable(front.source.path)}, whose contents differ from {path}")
    try:
        return cast(Input, problem.replace(**{name: front.settings[name] for name in LIMITS if name in front.settings}))
    except InputError as error:
        raise InputError(f"its settings do not suit {path}: {error.cause}", saved_at) from None


def size_of(problem: Problem | Patrol) -> str:
    if isinstance(problem, routingmo.Patrol):
        return f"{counted(problem.vehicles, 'vehicle')} on {counted(len(problem.points), 'node')}"
    return counted(len(problem.tasks), "task")
