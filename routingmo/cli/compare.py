"""Measure saved fronts against each other."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

import routingmo
from routingmo.cli.console import Status, aligned, printable, warn
from routingmo.errors import InputError

if TYPE_CHECKING:
    from routingmo.model.front import Front
    from routingmo.model.source import Source

SHARES = ("hypervolume share", "contribution", "spread")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("fronts", nargs="+", metavar="FRONT.json")
    parser.add_argument("--objectives", metavar="A,B", help="compare by these (default: those of the first front)")
    parser.add_argument("--reference", type=_point, metavar="X,Y", help="the hypervolume's reference point")
    parser.add_argument("--plot", metavar="FILE", help="draw the fronts together, as .png, .svg or .pdf")


def _point(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a number for each objective, with commas, not {text!r}") from None


def run(arguments: argparse.Namespace) -> Status:
    from routingmo import indicators

    fronts = _load(arguments.fronts, arguments.objectives)
    rows = indicators.compare(fronts, arguments.reference)
    labels = [f"{number}: {printable(path)}" for number, path in enumerate(arguments.fronts, 1)]
    table = [["", *labels]]
    for name in fronts[0].objectives:
        table.append([f"best {printable(name)}", *(_best(front, name, fronts[0]) for front in fronts)])
    table += [[name, *(_figure(name, row[name]) for row in rows)] for name in rows[0]]
    for number, other in enumerate(fronts, 1):
        shares = ("-" if front is other else f"{indicators.coverage(front, other):.1%}" for front in fronts)
        table.append([f"coverage of {number}", *shares])
    print("\n".join(aligned(table, text_column=0)))
    if arguments.plot:
        routingmo.plot_fronts(dict(zip(labels, fronts, strict=True)), arguments.plot)
    return Status.DONE


def _load(paths: list[str], objectives: str | None) -> list[Front]:
    fronts = [routingmo.Front.load(path) for path in paths]
    names, first = [name.strip() for name in objectives.split(",")] if objectives else fronts[0].objectives, fronts[0]
    for index, (path, front) in enumerate(zip(paths, fronts, strict=True)):
        if front.source and first.source and _inputs(front.source) != _inputs(first.source):
            warn(f"{path} and {paths[0]} were made from different inputs")
        if not objectives and set(front.objectives) != set(names):
            warn(f"{path} was made for {printable(', '.join(front.objectives))}")
        try:
            fronts[index] = front.by(names)
        except InputError as error:
            raise InputError(error.cause, path) from None
    return fronts


def _inputs(source: Source) -> set[str]:
    """Jobs and areas are settings, in which fronts are often compared."""
    return {each.sha256 for each in source.files if each.role not in ("job", "area")}


def _best(front: Front, name: str, first: Front) -> str:
    """In the unit of the `first` front, so that a row has one."""
    from routingmo.export.style import unit_on
    from routingmo.model.durations import spoken

    value = front.by([name]).values[0, 0]
    return spoken(value) if unit_on(first, name) == "time" else f"{value:.8g}"


def _figure(name: str, value: float) -> str:
    return f"{value:.1%}" if name in SHARES else f"{value:.6g}" if abs(value) > 1e-9 else "0"
