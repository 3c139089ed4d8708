"""Make a street-like problem from a seed."""

from __future__ import annotations

import argparse

import routingmo
from routingmo.cli.console import Status, counted, warn
from routingmo.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "kind",
        choices=["streets", "turns", "week"],
        metavar="KIND",
        help="streets: a mixed network, as NEARP; turns: the same with turn costs and bans; week: as JSON",
    )
    parser.add_argument("--out", required=True, metavar="FILE", help="a name that ends in .json gets the JSON format")
    parser.add_argument("--base", metavar="INPUT", help="the day that a week is made from (default: a town with turns)")
    parser.add_argument("--size", type=int, default=60, metavar="N", help="about this many junctions (default: 60)")
    parser.add_argument("--vehicles", type=int, default=5, metavar="N", help="work for this many (default: 5)")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="of the random numbers (default: 1)")


def run(arguments: argparse.Namespace) -> Status:
    from routingmo.formats import files, nearp, nearp_turns

    if arguments.base is None:
        turns = arguments.kind != "streets"
        problem = routingmo.generate_streets(
            size=arguments.size, vehicles=arguments.vehicles, turns=turns, seed=arguments.seed
        )
    elif arguments.kind == "week":
        problem = routingmo.read(arguments.base)
        files.require_other_file(arguments.out, arguments.base)
    else:
        raise InputError("--base is only for the kind week")
    if arguments.kind == "week":
        routingmo.write(routingmo.generate_week(problem, seed=arguments.seed), arguments.out)
    elif arguments.out.lower().endswith(".json"):
        routingmo.write(problem, arguments.out)
    else:
        files.write_text(arguments.out, (nearp_turns if arguments.kind == "turns" else nearp).text_of(problem))
    warn(f"wrote {counted(len(problem.tasks), 'task')} to {arguments.out}")
    return Status.DONE
