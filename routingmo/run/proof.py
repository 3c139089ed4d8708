"""The bounds that solve() works out beside its search."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from routingmo.algorithms import DEFAULT_ALGORITHM
from routingmo.bounds.allowance import Allowance
from routingmo.bounds.running import BoundRun
from routingmo.bounds.total import seconds_to_start
from routingmo.errors import InfeasibleError
from routingmo.model.bounds import BOUNDED, Bounds
from routingmo.model.notices import notify
from routingmo.model.problem import Problem
from routingmo.parallel.budget import Budget
from routingmo.parallel.supervisor import Progress
from routingmo.run.settings import SearchSettings

SHARE = 0.1  # of the search's time, unasked
SECONDS_AN_ITERATION = 5e-6  # of the default search, roughly


class Proof:
    """A run by iterations counts the work on its bounds and never stops for them, so that it can be repeated."""

    def __init__(self, problem: object, objectives: tuple[str, ...], settings: SearchSettings, budget: Budget) -> None:
        self._settings, self._budget, self._is_asked = settings, budget, settings.bound_seconds is not None
        self._may_stop = objectives == ("cost",) and budget.is_timed
        self._run: BoundRun | None = None
        self.refutation = ""  # why there is no plan, if result() has found that proved
        if isinstance(problem, Problem) and (seconds := self._seconds(problem, objectives)):
            left = budget.deadline - budget.started
            allowance = Allowance(min(seconds, left)) if budget.is_timed else Allowance(left, work=seconds)
            self._run = BoundRun(problem, objectives, allowance)

    def _seconds(self, problem: Problem, objectives: tuple[str, ...]) -> float:
        settings, budget = self._settings, self._budget
        if settings.bound_seconds is not None:
            return settings.bound_seconds
        seconds = budget.deadline - budget.started
        if budget.iterations is not None:  # a generation of another algorithm may take any time
            seconds = budget.iterations * SECONDS_AN_ITERATION * (settings.algorithm == DEFAULT_ALGORITHM)
        is_worth_it = BOUNDED.intersection(objectives) and seconds_to_start(problem) <= SHARE * seconds
        return SHARE * seconds if is_worth_it else 0

    @contextmanager
    def beside(self) -> Iterator[None]:
        with self._run.started() if self._run else nullcontext():
            yield

    def watch(self, progress: Progress) -> bool:
        """The search's callback, which is the user's too."""
        is_stopped = bool(self._settings.callback and self._settings.callback(progress))
        best = self._run.bounder.best if self._run and self._may_stop else None
        return is_stopped or bool(best and not best.gap(progress.values.min(initial=math.inf)))

    def finish(self) -> bool:
        """Wait for bounds that were asked for, or that must be repeatable. True means that Ctrl-C came first."""
        try:
            if self._run and not self._budget.halt.is_set() and (self._is_asked or not self._budget.is_timed):
                self._run.wait()
        except KeyboardInterrupt:
            return True
        return False

    def result(self) -> Bounds | None:
        if not self._run:
            return None
        try:
            bounds = self._run.result()
        except InfeasibleError as error:
            self.refutation = str(error)
            return None
        except Exception as error:  # must not cost the user the plans
            notify(f"there are no lower bounds: {error!r}")
            return None
        return bounds if self._is_asked or self._run.bounder.has_solved else None
