"""Save one plan of a front as a packet for the crews, tracks, tables or a picture."""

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
        help="the packet as .html, .gpx, .geojson, .gpkg, .xlsx, .csv, .sol, .png, .svg, .pdf, or a patrol's .gif",
    )
    parser.add_argument("--legs", action="store_true", help="cut GPX tracks into legs that do not cross themselves")
    parser.add_argument("--by-crew", action="store_true", help="also save an .html, .gpx or .csv for each crew")


def run(arguments: argparse.Namespace) -> Status:
    problem, front = read_saved_front(arguments)
    plan = front.pick(arguments.plan)
    routingmo.export_plan(problem, plan, arguments.out, legs=arguments.legs, by_crew=arguments.by_crew)
    beside = ", and each crew's part beside it" * arguments.by_crew
    warn(f"saved plan {front.number_of(arguments.plan)} in {arguments.out}{beside}")
    return Status.DONE
