"""Save one plan of a front as tracks, direction sheets or a picture."""

from __future__ import annotations

import argparse

import routingmo
from routingmo.cli.console import Status, warn
from routingmo.cli.inputs import add_saved_front, read_saved_front


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_saved_front(parser)
    parser.add_argument(
        "--plan",
        default="compromise",
        help="cheapest, fastest, fairest, tightest, richest, widest, compromise (the default), or a number",
    )
    parser.add_argument(
        "--out",
        required=True,
        metavar="FILE",
        help=".gpx, .geojson, .gpkg, .xlsx, directions as .csv or .html, .sol, .png, .svg, .pdf, or a patrol's .gif",
    )
    parser.add_argument("--legs", action="store_true", help="cut GPX tracks into legs that do not cross themselves")


def run(arguments: argparse.Namespace) -> Status:
    problem, front = read_saved_front(arguments)
    routingmo.export_plan(problem, front.pick(arguments.plan), arguments.out, legs=arguments.legs)
    warn(f"saved plan {front.number_of(arguments.plan)} in {arguments.out}")
    return Status.DONE
