"""Bounds on a thread of their own, so that the caller's stays free for the clock and for Ctrl-C."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager

from routingmo.bounds.allowance import Allowance
from routingmo.bounds.bounder import Bounder
from routingmo.errors import InputError, concerning
from routingmo.model.bounds import Bounds
from routingmo.model.numbers import amount
from routingmo.model.objectives import ROUTING_OBJECTIVES, objective_names
from routingmo.model.problem import Problem
from routingmo.model.stages import announce

DEFAULT_SECONDS = 60
LOOK_EVERY = 0.1


class BoundInterrupted(KeyboardInterrupt):
    """Ctrl-C during bound(). `bounds` holds the best so far."""

    def __init__(self, bounds: Bounds) -> None:
        super().__init__()
        self.bounds = bounds


def bound(problem: Problem, objectives: str | Iterable[str] | None = None, *, seconds: float | None = None) -> Bounds:
    """Prove values that no plan for a routing `problem` can beat.

    `objectives`: those of the fronts to be judged; by default cost and makespan. With missed, the cost leaves out the
        value of what is not served. Without makespan, no time goes into the front's line.
    `seconds`: the most wall time, by default 60. It ends sooner if the bounds stop rising.

    Raises InputError, InfeasibleError if it proves that there is no plan, and BoundInterrupted on Ctrl-C.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"there are bounds for routing problems, and none for a {type(problem).__name__}")
    with concerning("objectives"):
        names = objective_names("cost,makespan" if objectives is None else objectives, ROUTING_OBJECTIVES)
    seconds = DEFAULT_SECONDS if seconds is None else amount(seconds, "the number of seconds")
    if not problem.tasks:
        return Bounds(0, 0, 0, ((0, 0),))
    run = BoundRun(problem, names, Allowance(seconds))
    try:
        with run.started():
            run.wait()
    except KeyboardInterrupt:
        if run.bounder.best is None:
            raise
        raise BoundInterrupted(run.bounder.best) from None
    return run.result()


class BoundRun:
    def __init__(self, problem: Problem, objectives: Collection[str], allowance: Allowance) -> None:
        self.bounder, self._allowance = Bounder(problem, objectives), allowance

    @contextmanager
    def started(self) -> Iterator[None]:
        """At the end of the block it is halted, and has stopped."""
        with ThreadPoolExecutor(1) as pool:
            try:
                self._future = pool.submit(self.bounder.run, self._allowance)
                yield
            finally:
                self._allowance.halt.set()

    def wait(self) -> None:
        """Until it ends, or its seconds do."""
        whole = self._allowance.seconds_left
        while (left := self._allowance.seconds_left) and wait([self._future], min(left, LOOK_EVERY)).not_done:
            best = self.bounder.best
            announce(
                f"cost at least {best.cost:.7g}" if best else "bounding", 1 - left / whole if left < math.inf else 0
            )

    def result(self) -> Bounds:
        """After the end. Raises what the thread raised."""
        self._future.result()
        assert self.bounder.best is not None
        return self.bounder.best
