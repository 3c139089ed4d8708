"""Search for trade-off plans and print them."""

from __future__ import annotations

import argparse
import dataclasses
import math
import os
import shlex
import signal
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import routingmo
from routingmo.cli.console import Status, warn
from routingmo.cli.inputs import add_input, read_problem, require_no_input
from routingmo.cli.progress import progress_bar
from routingmo.cli.search import search_in, start_in, under_job
from routingmo.errors import InputError, RoutingError
from routingmo.formats.flags import add_output, add_search
from routingmo.model.notices import counted

if TYPE_CHECKING:
    from routingmo.model.front import Front
    from routingmo.model.problem import Problem
    from routingmo.parallel.communicator import Communicator
    from routingmo.parallel.supervisor import Callback
    from routingmo.patrol.model import Patrol

# For starting and leaving Python, which the command cannot time.
INTERPRETER_SECONDS = 0.08
LONGER = 4  # times the time taken, which is suggested where the search was still improving
RESCUE_FILE = "routingmo-interrupted{}.json"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_output(parser)
    add_search(parser)
    add_input(parser, is_optional=True)


def run(arguments: argparse.Namespace) -> Status:
    from routingmo.formats.common.text import Document
    from routingmo.formats.job.job import is_job

    with under_job(arguments, Document(arguments.input) if is_job(arguments.input or "") else None):
        return _run(arguments)


def _run(arguments: argparse.Namespace) -> Status:
    from routingmo.parallel.mpi import communicator_of

    communicator = communicator_of(arguments.mpi)
    if communicator.rank == 0:
        return _report(arguments, *_solve(arguments, communicator))
    # The first process speaks for all. Another's exit status would make the launcher end it before it has.
    with suppress(RoutingError, KeyboardInterrupt), warnings.catch_warnings(action="ignore"):
        _solve(arguments, communicator)
    return Status.DONE


def _solve(arguments: argparse.Namespace, communicator: Communicator) -> tuple[Problem | Patrol, Front, Status]:
    with sigterm_as_interrupt(), progress_bar(communicator.rank == 0) as callback:
        with communicator.together():
            problem = read_problem(arguments, start := start_in(arguments))
            given = search_in(arguments, problem, start)
            if communicator.rank == 0:
                _check_output(arguments, problem, start)
        try:
            return problem, _search(problem, arguments, given, callback), Status.DONE
        except routingmo.Interrupted as interruption:
            return problem, interruption.front, Status.INTERRUPTED


def _report(arguments: argparse.Namespace, problem: Problem | Patrol, front: Front, status: Status) -> Status:
    from routingmo.cli.front_table import front_table

    if not front.plans:
        warn("interrupted before a feasible plan was found")
        return status
    if arguments.seconds is not None:
        front = dataclasses.replace(front, settings={**front.settings, "seconds": arguments.seconds})
    out = arguments.out or (_unused_rescue_file() if status == Status.INTERRUPTED else None)
    try:
        if out:
            _save(front, out, status)
    finally:
        print(front_table(problem, front, every_plan=arguments.all))
    taken = time.monotonic() - arguments.started
    if arguments.seconds is not None and taken > arguments.seconds * 1.1 + 0.5:
        warn(
            f"took {taken:.1f} s: reading this input and making one plan need more than --seconds {arguments.seconds:g}"
        )
    if status == Status.DONE and front.settings.get("still_improving") and not _is_optimal(front):
        _suggest_going_on(out, taken)
    return status


def _is_optimal(front: Front) -> bool:
    return bool(front.bounds and front.objectives == ("cost",) and not front.bounds.gap(front.values.min()))


def _suggest_going_on(out: str | None, taken: float) -> None:
    from routingmo.formats.common.files import is_stream

    longer = f"--seconds {10 * math.ceil(taken * LONGER / 10)}"
    how = f"go on with --start {shlex.quote(out)} {longer}" if out and not is_stream(out) else f"try {longer}"
    warn(f"the plans were still getting cheaper when the search ended; {how}")


def _save(front: Front, out: str, status: Status) -> None:
    try:
        front.save(out)
    except InputError:  # its disk has filled up, or its folder has gone
        with suppress(InputError):
            front.save(rescue := _unused_rescue_file())
            warn(f"saved {counted(len(front), 'plan')} in {rescue} instead")
        raise
    warn(f"{'interrupted; ' * (status == Status.INTERRUPTED)}saved {counted(len(front), 'plan')} in {out}")


def _check_output(arguments: argparse.Namespace, problem: Problem | Patrol, start: object) -> None:
    from routingmo.formats.common.files import require_other_file, require_writable

    if arguments.out is not None:
        require_writable(arguments.out)
        require_no_input(arguments.out, problem)
        if arguments.start and os.path.isfile(arguments.start) and not isinstance(start, routingmo.Front):
            require_other_file(arguments.out, arguments.start)


def _search(
    problem: Problem | Patrol, arguments: argparse.Namespace, given: dict[str, Any], callback: Callback | None
) -> Front:
    from routingmo.formats.common.files import is_stream

    solve = routingmo.solve  # loads the library, which counts as time spent
    if arguments.out and not is_stream(arguments.out):
        given |= {"checkpoint": arguments.out}
        given |= {} if arguments.save_every is None else {"checkpoint_seconds": arguments.save_every}
    if "seconds" in given:
        given["seconds"] = seconds_left(given["seconds"], arguments.started)
    return solve(problem, mpi=arguments.mpi, callback=callback, **given)


def seconds_left(seconds: float, started: float) -> float:
    """Of those for the whole command. A number that is not valid stays, for the library to refuse."""
    return max(0, seconds - (time.monotonic() - started) - INTERPRETER_SECONDS) if seconds > 0 else seconds


@contextmanager
def sigterm_as_interrupt() -> Iterator[None]:
    """A job scheduler's request to stop saves the front, as Ctrl-C does."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def _unused_rescue_file() -> str:
    number = 1
    while os.path.exists(name := RESCUE_FILE.format(f"-{number}" if number > 1 else "")):
        number += 1
    return name
