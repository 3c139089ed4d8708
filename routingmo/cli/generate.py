"""Write a job for an input, or make a street-like problem from a seed."""

from __future__ import annotations

import argparse

import routingmo
from routingmo.cli import generate_job
from routingmo.cli.console import Status, warn
from routingmo.cli.inputs import size_of
from routingmo.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "kind",
        choices=["town", "layer", "bins", "streets", "turns", "week", "patrol", "job"],
        metavar="KIND",
        help="job: a commented job for INPUT;"
        " town: an OpenStreetMap file; layer: its streets as .gpkg or .geojson; bins: its bins as .csv or .xlsx;"
        " streets: a mixed network; turns: the same with turn costs and bans;"
        " week: with a calendar; or patrol",
    )
    parser.add_argument("--out", required=True, metavar="FILE", help="a name that ends in .json gets the JSON format")
    parser.add_argument(
        "--size", type=int, metavar="N", help="about this many junctions (default: 60; town 200; patrol 30)"
    )
    parser.add_argument("--vehicles", type=int, metavar="N", help="work for this many (default: 5, in a patrol 3)")
    parser.add_argument("--seed", type=int, metavar="N", help="of the random numbers (default: 1)")
    parser.add_argument("--base", metavar="INPUT", help="the day that a week is made from (default: a town with turns)")
    parser.add_argument("--type", type=int, metavar="N", help="of a patrol, from 0 to 3 (default: 0)")
    generate_job.add_arguments(parser)


def run(arguments: argparse.Namespace) -> Status:
    from routingmo.formats.benchmarks import nearp, nearp_turns
    from routingmo.formats.common import files
    from routingmo.patrol import file as patrol

    if arguments.kind == "job":
        return generate_job.run(arguments)
    generate_job.refuse_arguments(arguments)
    for flag, kind in (("base", "week"), ("type", "patrol")):
        if getattr(arguments, flag) is not None and arguments.kind != kind:
            raise InputError(f"--{flag} is only for the kind {kind}")
    if arguments.base and (arguments.size or arguments.vehicles):
        warn("--size and --vehicles do nothing with --base")
    if arguments.kind in ("town", "layer", "bins"):
        return _write_town(arguments)
    problem = _generate(arguments)
    if arguments.base:
        files.require_other_file(arguments.out, arguments.base)
    if arguments.kind == "week" or arguments.out.lower().endswith(".json"):
        routingmo.write(problem, arguments.out)
    elif isinstance(problem, routingmo.Patrol):
        files.write_text(arguments.out, patrol.text_of(problem))
    else:
        files.write_text(arguments.out, (nearp_turns if arguments.kind == "turns" else nearp).text_of(problem))
    warn(f"wrote {size_of(problem)} to {arguments.out}")
    return Status.DONE


def _given(arguments: argparse.Namespace) -> dict[str, int]:
    return {name: value for name in ("size", "vehicles", "seed") if (value := getattr(arguments, name)) is not None}


def _write_town(arguments: argparse.Namespace) -> Status:
    from routingmo.formats.common.files import write_text
    from routingmo.generators import council

    if arguments.vehicles is not None:
        raise InputError("a map has no fleet; give --vehicles to solve")
    if arguments.kind != "town":
        write, noun = (council.write_layer, "streets") if arguments.kind == "layer" else (council.write_bins, "bins")
        warn(f"wrote the town's {write(arguments.out, **_given(arguments))} {noun} to {arguments.out}")
        return Status.DONE
    if arguments.out.lower().endswith(".json"):
        raise InputError("a town is OpenStreetMap XML; name it .osm, and `convert` that for JSON", arguments.out)
    write_text(arguments.out, text := routingmo.generate_town(**_given(arguments)))
    warn(f"wrote a map of {text.count('<way ')} streets to {arguments.out}")
    return Status.DONE


def _generate(arguments: argparse.Namespace) -> routingmo.Problem | routingmo.Patrol:
    given = _given(arguments)
    if arguments.kind == "patrol":
        return routingmo.generate_patrol(arguments.type or 0, **given)
    turns = arguments.kind != "streets"
    day = routingmo.read(arguments.base) if arguments.base else routingmo.generate_streets(turns=turns, **given)
    if isinstance(day, routingmo.Patrol):
        raise InputError("a week is made from a routing problem, and this is a patrol", arguments.base)
    return routingmo.generate_week(day, seed=given.get("seed", 1)) if arguments.kind == "week" else day
