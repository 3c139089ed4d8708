"""Print the flags that compile a C program against the library, or where the samples are."""

from __future__ import annotations

import argparse
import shlex

from routingmo.cli import installation
from routingmo.cli.console import Status
from routingmo.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cflags", action="store_true", help="for the compiler")
    parser.add_argument("--libs", action="store_true", help="for the linker")
    parser.add_argument("--cmake-dir", action="store_true", help="the value of routingmo_DIR for find_package()")
    parser.add_argument("--samples", action="store_true", help="the folder of the sample instances")


def run(arguments: argparse.Namespace) -> Status:
    flags = [f"-I{installation.get_include()}"] * arguments.cflags
    if arguments.libs:
        flags += [f"-L{(folder := installation.library_folder())}", f"-Wl,-rpath,{folder}", "-lroutingmo"]
    lines = [shlex.join(flags)] * bool(flags) + [str(installation.sample())] * arguments.samples
    lines += [installation.library_folder()] if arguments.cmake_dir else []
    if not lines:
        raise InputError("give --cflags, --libs, --cmake-dir or --samples")
    print("\n".join(lines))
    return Status.DONE
