"""Make one web page, which works offline, to explore a front."""

from __future__ import annotations

import argparse

import routingmo
from routingmo.cli.console import Status, warn
from routingmo.cli.inputs import add_saved_front, read_saved_front


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_saved_front(parser)
    parser.add_argument("--out", required=True, metavar="FILE.html")


def run(arguments: argparse.Namespace) -> Status:
    routingmo.write_report(*read_saved_front(arguments), arguments.out)
    warn(f"saved the report in {arguments.out}; open it in a browser")
    return Status.DONE
