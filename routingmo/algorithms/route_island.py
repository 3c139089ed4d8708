"""An island for a routing problem."""

from __future__ import annotations

from routingmo._kernels.route.directions import Directions
from routingmo._kernels.route.objectives import Measure, evaluate
from routingmo._kernels.route.two_opt import TwoOpt
from routingmo._kernels.route.unloading import Unloader
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import Floats, Ints, ints
from routingmo.parallel.island import Island, Job


class RouteIsland(Island):
    def __init__(self, job: Job, index: int, compiled: CompiledProblem) -> None:
        super().__init__(job, index)
        self.compiled, self.instance = compiled, compiled.instance
        self.measures = ints(Measure[name.upper()] for name in job.objectives)
        self._directions, self._two_opt = Directions(self.instance), TwoOpt(self.instance, self.halt)
        self.unloader = Unloader(self.instance) if self.instance.first_site < self.instance.first_type else None

    def score(self, plans: Ints) -> tuple[Floats, Floats]:
        if self.job.bans_detours:
            if self.unloader:  # a needless unloading is a detour too
                self.unloader.optimise(plans)
            self._two_opt.improve(plans)
        elif self.compiled.has_hidden_modes:
            self._directions.optimise(plans)
        return evaluate(self.instance, plans, self.measures)
