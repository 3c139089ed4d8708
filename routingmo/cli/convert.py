"""Save any input in the project's own JSON problem format."""

from __future__ import annotations

import argparse

import routingmo
from routingmo.cli.console import Status, warn
from routingmo.cli.inputs import add_input, read_problem, require_no_input, size_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument("--out", required=True, metavar="PROBLEM.json")


def run(arguments: argparse.Namespace) -> Status:
    problem = read_problem(arguments)
    require_no_input(arguments.out, problem)
    routingmo.write(problem, arguments.out)
    warn(f"wrote {size_of(problem)} to {arguments.out}")
    return Status.DONE
