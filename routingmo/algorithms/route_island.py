"""An island for a routing problem."""

from __future__ import annotations

import numpy as np

from routingmo._kernels.pareto.archive import Archive
from routingmo._kernels.route.border import borders
from routingmo._kernels.route.directions import Directions
from routingmo._kernels.route.objectives import Measure, evaluate
from routingmo._kernels.route.two_opt import TwoOpt
from routingmo._kernels.route.unloading import Unloader
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import Floats, Ints, ints
from routingmo.parallel.island import Island, Job

ORDERING_SHARE = 0.07  # of the budget


class RouteIsland(Island):
    def __init__(self, job: Job, index: int, compiled: CompiledProblem) -> None:
        super().__init__(job, index)
        self.compiled, self.instance = compiled, compiled.instance
        self.measures = ints(Measure[name.upper()] for name in job.objectives)
        self._directions, self._two_opt = Directions(self.instance), TwoOpt(self.instance, self.halt)
        self.unloader = Unloader(self.instance) if self.instance.first_site < self.instance.first_type else None

    @property
    def has_districts(self) -> bool:
        return self.instance.contacts is not None

    def score(self, plans: Ints) -> tuple[Floats, Floats]:
        if self.job.bans_detours:
            if self.unloader:  # a needless unloading is a detour too
                self.unloader.optimise(plans)
            self._two_opt.improve(plans)
        elif self.compiled.has_hidden_modes:
            self._directions.optimise(plans)
        return evaluate(self.instance, plans, self.measures)


class DistrictIsland(RouteIsland):
    """Its scores count a plan's border as a part of its cost. What it shows the user has the true cost."""

    def __init__(self, job: Job, index: int, compiled: CompiledProblem) -> None:
        super().__init__(job, index, compiled)
        self._is_cost = np.append(self.measures == Measure.COST, True)
        self._is_time = np.append(np.isin(self.measures, [Measure.MAKESPAN, Measure.BALANCE, Measure.LATENCY]), False)
        self._borders: dict[bytes, tuple[float, float]] = {}  # by the score of a plan: its own, and that for each route

    @property
    def progress(self) -> float:
        """Of the search for districts, which leaves time to put their streets in order."""
        return min(super().progress / (1 - ORDERING_SHARE), 1)

    def score(self, plans: Ints) -> tuple[Floats, Floats]:
        scores, violations = super().score(plans)
        return scores + np.outer(borders(self.instance, plans), self._is_cost), violations

    def advance(self, iterations: int = 1) -> None:
        """Drop the plans that are sooner only by way of their borders: by true values they would beat the others."""
        kept, entries = Archive(len(self.measures), 1), np.arange(len(self.archive), dtype=np.int32)
        kept.offer(
            self.archive.scores() + np.outer(self._archived_borders()[:, 1], self._is_time), entries[:, np.newaxis]
        )
        self.archive.keep(kept.plans().ravel().tolist())
        super().advance(iterations)

    def shown_scores(self) -> Floats:
        return np.asarray(self.archive.scores() - np.outer(self._archived_borders()[:, 0], self._is_cost))

    def _archived_borders(self) -> Floats:
        keys = [score.tobytes() for score in self.archive.scores()]
        self._borders = {key: self._borders.get(key) or self._border_at(entry) for entry, key in enumerate(keys)}
        return np.reshape([self._borders[key] for key in keys], (-1, 2))

    def _border_at(self, entry: int) -> tuple[float, float]:
        plans = self.archive.plans([entry])
        border = float(borders(self.instance, plans)[0])
        return border, border / max(len(self.instance.types_of(plans[0])), 1)
