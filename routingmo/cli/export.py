"""Draw a plan of a patrol, or animate it."""

from __future__ import annotations

import argparse
import os

import routingmo
from routingmo.cli.console import Status, warn
from routingmo.cli.limits import as_solved
from routingmo.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("front", metavar="FRONT.json")
    parser.add_argument("--plan", default="compromise", help="richest, widest, compromise (the default) or a number")
    parser.add_argument(
        "--out", required=True, metavar="FILE", help="a picture as .png, .svg or .pdf, or a film as .gif"
    )
    parser.add_argument("--input", metavar="INPUT", help="the patrol's file, if it is not where the front says")


def run(arguments: argparse.Namespace) -> Status:
    from routingmo.formats.files import require_writable

    front = routingmo.Front.load(arguments.front)
    plan = front.pick(arguments.plan)
    if not any(route.nodes for route in plan.routes):
        raise InputError("only the plans of patrols can be exported", arguments.front)
    require_writable(arguments.out)
    patrol = routingmo.read(path := arguments.input or _input_of(front, arguments.front))
    if not isinstance(patrol, routingmo.Patrol):
        raise InputError("this is no patrol", path)
    routingmo.draw_patrol(as_solved(patrol, front, arguments.front), plan, arguments.out)
    warn(f"drew plan {front.number_of(arguments.plan)} in {arguments.out}")
    return Status.DONE


def _input_of(front: routingmo.Front, saved_at: str) -> str:
    """A relative path may start from here, or from the front's folder."""
    recorded = [front.source.path] if front.source else []
    for path in (*recorded, *(os.path.join(os.path.dirname(saved_at), path) for path in recorded)):
        if os.path.isfile(path):
            return path
    raise InputError(f"its input {' '.join(recorded) or 'file'} is not to be found; give it with --input", saved_at)
