"""`generate job`: a commented job for an input."""

from __future__ import annotations

import argparse
import os
import shlex

from routingmo.cli.console import Status, warn
from routingmo.errors import InputError
from routingmo.formats.flags import columns_in

_READING = ("stops", "layer", "crs", "columns")  # the flags that an input may not be read without


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for a job, as for solve")
    group.add_argument("input", nargs="?", metavar="INPUT", help="the map, layer or list of stops")
    for name in _READING:
        group.add_argument(f"--{name}", type=columns_in if name == "columns" else str)


def refuse_arguments(arguments: argparse.Namespace) -> None:
    for name in (name for name in ("input", *_READING) if getattr(arguments, name) is not None):
        raise InputError(f"{'an input' if name == 'input' else f'--{name}'} is only for the kind job")


def run(arguments: argparse.Namespace) -> Status:
    from routingmo.formats.common.files import is_stream, read_bytes, write_text
    from routingmo.formats.job.job import is_job
    from routingmo.generators.job import job_for

    out, settings = arguments.out, {name: value for name in _READING if (value := getattr(arguments, name))}
    if not (path := arguments.input or arguments.base or settings.pop("stops", None)):
        raise InputError("give the input, as in: routingmo generate job town.osm --out job.toml")
    if not (is_job(out) or is_stream(out)):
        raise InputError("the name of a job ends in .toml", out)
    text = job_for(path, "." if is_stream(out) else os.path.dirname(out), settings, arguments.vehicles or 3)
    if os.path.isfile(out) and read_bytes(out) not in (b"", text.encode("utf-8", "replace")):
        raise InputError("there is a job of this name already; remove it, or choose another name", out)
    write_text(out, text)
    warn(f"wrote {out}; edit it, then run routingmo solve {shlex.quote(out)} --out front.json")
    return Status.DONE
