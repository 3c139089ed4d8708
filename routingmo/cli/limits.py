"""The flags that change a problem's depot and limits."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

import routingmo

if TYPE_CHECKING:
    from routingmo.model.problem import Problem

LIMITS = ("vehicles", "capacity", "shift", "depot")


def add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", help="a CARPLIB, NEARP, periodic CARP, VRPLIB or JSON file")
    group = parser.add_argument_group("in place of the file's values")
    group.add_argument("--vehicles", type=_fleet, metavar="N", help="most routes on a day, or 'free'")
    group.add_argument("--capacity", type=float, metavar="Q", help="most demand on a route")
    group.add_argument("--shift", type=float, metavar="T", help="longest duration of a route")
    group.add_argument("--depot", metavar="ID", help="the node where routes start and end")


def _fleet(text: str) -> int | str:
    if text != "free" and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"give a whole number or 'free', not {text!r}")
    return text if text == "free" else int(text)


def read_problem(arguments: argparse.Namespace) -> Problem:
    return with_flags(routingmo.read(arguments.input), arguments)


def with_flags(problem: Problem, arguments: argparse.Namespace) -> Problem:
    changes = {name: getattr(arguments, name) for name in LIMITS if getattr(arguments, name) is not None}
    if changes.get("vehicles") == "free":
        changes["vehicles"] = None
    if "depot" in changes:
        changes["depot"] = {str(node): node for node in problem.network.nodes}.get(arguments.depot, arguments.depot)
    return problem.replace(**changes)
