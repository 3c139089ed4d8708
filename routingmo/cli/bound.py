"""Prove how little a plan can cost, how soon it can finish, and how few vehicles it needs."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

import routingmo
from routingmo.cli.console import Status, printable, warn
from routingmo.cli.inputs import add_input, read_problem, require_no_input, size_of
from routingmo.cli.progress import progress_bar
from routingmo.cli.search import under_job
from routingmo.cli.solve import seconds_left, sigterm_as_interrupt

if TYPE_CHECKING:
    from routingmo.model.bounds import Bounds
    from routingmo.model.problem import Problem


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", metavar="BOUNDS.json", help="save the bounds")
    add("--seconds", type=float, metavar="S", help="the most wall time of the whole command (default: 60)")
    add("--objectives", metavar="A,B", help="those of the plans to be judged (default: cost,makespan)")
    add_input(parser)


def run(arguments: argparse.Namespace) -> Status:
    from routingmo.bounds.running import DEFAULT_SECONDS
    from routingmo.formats.common.files import require_writable
    from routingmo.formats.plans.bounds_file import write

    status = Status.DONE
    with sigterm_as_interrupt(), progress_bar(True):
        problem = read_problem(arguments)
        if not isinstance(problem, routingmo.Problem):
            raise routingmo.InputError("there are no bounds for a patrol")
        if arguments.out is not None:
            require_writable(arguments.out)
            require_no_input(arguments.out, problem)
        objectives = _objectives(arguments)
        seconds = DEFAULT_SECONDS if arguments.seconds is None else arguments.seconds
        try:
            bounds = routingmo.bound(problem, objectives, seconds=seconds_left(seconds, arguments.started))
        except routingmo.BoundInterrupted as interruption:
            bounds, status = interruption.bounds, Status.INTERRUPTED
    print(_text(problem, bounds))
    if arguments.out is not None:
        write(arguments.out, bounds)
    notes = ["interrupted"] * (status == Status.INTERRUPTED) + [f"saved the bounds in {arguments.out}"] * bool(
        arguments.out
    )
    if notes:
        warn("; ".join(notes))
    return status


def _objectives(arguments: argparse.Namespace) -> str | None:
    """A job gives its objectives. Its `seconds` and `out` are those of its search."""
    from routingmo.formats.common.text import Document
    from routingmo.formats.job.job import is_job

    own = argparse.Namespace(objectives=arguments.objectives)
    with under_job(own, Document(arguments.input) if is_job(arguments.input) else None):
        return None if own.objectives is None else str(own.objectives)


def _text(problem: Problem, bounds: Bounds) -> str:
    from routingmo.cli.console import aligned
    from routingmo.export.proofs import least

    values = {"cost": bounds.cost, "makespan": bounds.makespan, "vehicles": bounds.vehicles}
    lines = [f"{printable(problem.name) or 'The problem'}: {size_of(problem)}. No plan has less than:", ""]
    lines += [f"{name:<10}{least(problem, name, value)}" for name, value in values.items()]
    if len(bounds.front) > 1:
        rows = [
            [least(problem, "makespan", makespan), least(problem, "cost", cost)]
            for (_, makespan), (cost, _) in zip(bounds.front, bounds.front[1:], strict=False)
        ]
        lines += ["", *aligned([["makespan below", "cost at least"], *rows], -1)]
    return "\n".join(lines)
