"""Make a street-like problem from a seed."""

from __future__ import annotations

import argparse

import routingmo
from routingmo.cli.console import Status, counted, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "kind",
        choices=["streets", "turns"],
        metavar="KIND",
        help="streets: a mixed network, as NEARP; turns: the same with turn costs and bans",
    )
    parser.add_argument("--out", required=True, metavar="FILE")
    parser.add_argument("--size", type=int, default=60, metavar="N", help="about this many junctions (default: 60)")
    parser.add_argument("--vehicles", type=int, default=5, metavar="N", help="work for this many (default: 5)")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="of the random numbers (default: 1)")


def run(arguments: argparse.Namespace) -> Status:
    from routingmo.formats import files, nearp, nearp_turns

    turns = arguments.kind == "turns"
    problem = routingmo.generate_streets(
        size=arguments.size, vehicles=arguments.vehicles, turns=turns, seed=arguments.seed
    )
    files.write_text(arguments.out, nearp_turns.text_of(problem) if turns else nearp.text_of(problem))
    warn(f"wrote {counted(len(problem.tasks), 'task')} to {arguments.out}")
    return Status.DONE
